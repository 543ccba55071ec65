//! The bytes of one file, in pieces of bounded size.

use std::io::{self, Read, Seek, SeekFrom};

use filterduel_core::{Error, Result};

use crate::checksum::Checksum;

/// The most bytes in one piece. It is a multiple of every block's size, and fits a near cache.
pub(crate) const PIECE: usize = 1 << 17;
const READ_AHEAD: usize = 1 << 13;

pub(crate) trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

/// What takes a run of bytes, piece by piece. All but the last have [`PIECE`] bytes.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u8]);

pub(crate) struct Input<'a> {
    source: &'a mut dyn Source,
    length: u64,
    /// The first `filled` bytes of it are the file's, from `offset` on.
    buffer: Vec<u8>,
    offset: u64,
    filled: usize,
    taken: usize,
    /// Of all the bytes before `offset`.
    checksum: Option<Box<dyn Checksum>>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(source: &'a mut dyn Source) -> Result<Self> {
        let length = source.seek(SeekFrom::End(0)).map_err(Error::invalid)?;
        Ok(Self {
            source,
            length,
            buffer: Vec::new(),
            offset: length,
            filled: 0,
            taken: 0,
            checksum: None,
        })
    }

    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    pub(crate) fn position(&self) -> u64 {
        self.offset + self.taken as u64
    }

    pub(crate) fn left(&self) -> u64 {
        self.length - self.position()
    }

    pub(crate) fn seek(&mut self, position: u64) -> Result<()> {
        if position > self.length {
            return Err(self.cut_off(position));
        }
        (self.source.seek(SeekFrom::Start(position))).map_err(Error::invalid)?;
        (self.offset, self.filled, self.taken, self.checksum) = (position, 0, 0, None);
        Ok(())
    }

    /// Goes back to the start, and sums all that is taken from there on.
    pub(crate) fn sum_with(&mut self, checksum: impl Checksum + 'static) -> Result<()> {
        self.seek(0)?;
        self.checksum = Some(Box::new(checksum));
        Ok(())
    }

    /// Ends the sum.
    pub(crate) fn sum(&mut self) -> Option<u128> {
        self.drop_taken();
        self.checksum.take().map(Checksum::finish)
    }

    /// Fails unless this many bytes are left.
    pub(crate) fn expect(&self, count: u64) -> Result<()> {
        match count <= self.left() {
            true => Ok(()),
            false => Err(self.cut_off(self.position().saturating_add(count))),
        }
    }

    /// Fails unless just this many are left.
    pub(crate) fn expect_only(&self, count: u64) -> Result<()> {
        self.expect(count)?;
        match self.left() - count {
            0 => Ok(()),
            more => Err(Error::invalid(format!(
                "it should end after {} bytes, and has {more} more",
                self.length - more
            ))),
        }
    }

    /// At most [`PIECE`] bytes.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) -> Result<&[u8]> {
        if self.filled - self.taken < count {
            self.fill(count)?;
        }
        self.taken += count;
        Ok(&self.buffer[self.taken - count..self.taken])
    }

    #[inline]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        Ok(self.take(N)?.as_chunks().0[0])
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub(crate) fn stream(&mut self, mut count: u64, sink: Sink) -> Result<()> {
        self.expect(count)?;
        while count > 0 {
            let piece = count.min(PIECE as u64);
            sink(self.take(piece as usize)?);
            count -= piece;
        }
        Ok(())
    }

    pub(crate) fn skip(&mut self, count: u64) -> Result<()> {
        self.stream(count, &mut |_| {})
    }

    /// Bad bytes, found just before the next one.
    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::invalid(format!("damaged before byte {}: {cause}", self.position()))
    }

    fn cut_off(&self, needed: u64) -> Error {
        Error::invalid(format!(
            "cut off or damaged: it has {} bytes, and needs at least {needed}",
            self.length
        ))
    }

    fn drop_taken(&mut self) {
        if let Some(checksum) = &mut self.checksum {
            checksum.update(&self.buffer[..self.taken]);
        }
        self.buffer.copy_within(self.taken..self.filled, 0);
        self.offset = self.position();
        (self.filled, self.taken) = (self.filled - self.taken, 0);
    }

    fn fill(&mut self, count: usize) -> Result<()> {
        self.expect(count as u64)?;
        self.drop_taken();
        let end = (count.max(READ_AHEAD) as u64).min(self.left()) as usize;
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        (self.source.read_exact(&mut self.buffer[self.filled..end])).map_err(Error::invalid)?;
        self.filled = end;
        Ok(())
    }
}

impl Read for Input<'_> {
    #[inline]
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = (into.len().min(PIECE) as u64).min(self.left()) as usize;
        into[..count].copy_from_slice(self.take(count).map_err(io::Error::other)?);
        Ok(count)
    }
}
