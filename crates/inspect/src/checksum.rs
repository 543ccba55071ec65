//! Checksums that are worked out while a file is read.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use crc_fast::Digest;
use filterduel_mac::Stream;

/// Smaller batches would cost more in waking the other thread than it saves.
pub(crate) const BATCH: usize = 1 << 21;
const BATCHES: usize = 4;

pub(crate) trait Checksum {
    fn update(&mut self, bytes: &[u8]);
    fn finish(self: Box<Self>) -> u128;
}

impl Checksum for Digest {
    fn update(&mut self, bytes: &[u8]) {
        Digest::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> u128 {
        self.finalize().into()
    }
}

impl Checksum for Stream {
    fn update(&mut self, bytes: &[u8]) {
        Stream::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> u128 {
        Stream::finish(*self).bits()
    }
}

/// One that runs on a thread of its own, for where it costs as much as all else together.
pub(crate) struct Aside {
    batch: Vec<u8>,
    full: Sender<Vec<u8>>,
    spare: Receiver<Vec<u8>>,
    worker: JoinHandle<u128>,
}

impl Aside {
    pub(crate) fn start(mut checksum: Stream) -> std::io::Result<Self> {
        let ((full, queue), (used, spare)) = (channel::<Vec<u8>>(), channel());
        (1..BATCHES).for_each(|_| _ = used.send(Vec::new()));
        let worker = thread::Builder::new().spawn(move || {
            for mut batch in queue {
                checksum.update(&batch);
                batch.clear();
                _ = used.send(batch);
            }
            checksum.finish().bits()
        })?;
        let batch = Vec::new();
        Ok(Self {
            batch,
            full,
            spare,
            worker,
        })
    }
}

impl Checksum for Aside {
    fn update(&mut self, bytes: &[u8]) {
        self.batch.extend_from_slice(bytes);
        if self.batch.len() >= BATCH {
            // If the worker is gone, `finish` says why.
            _ = self.full.send(std::mem::take(&mut self.batch));
            self.batch = self.spare.recv().unwrap_or_default();
        }
    }

    fn finish(self: Box<Self>) -> u128 {
        _ = self.full.send(self.batch);
        drop(self.full);
        (self.worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
