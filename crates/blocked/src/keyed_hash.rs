//! From items to digests, under a filter's key.

use filterduel_mac::{Cpu, Digest, LongItems, Mac};

use crate::{Item, Key};

#[derive(Clone)]
pub(crate) struct KeyedHash {
    key: Key,
    /// Boxed, so that moving a filter leaves no copy of the expanded key behind.
    mac: Box<Mac>,
}

impl KeyedHash {
    pub(crate) fn new(key: &Key) -> Self {
        Self {
            key: key.clone(),
            mac: Box::new(Mac::new(Cpu::best(), key.bits(), LongItems::Nh)),
        }
    }

    pub(crate) fn key(&self) -> &Key {
        &self.key
    }

    #[inline(always)]
    pub(crate) fn mac(&self) -> &Mac {
        &self.mac
    }

    #[inline(always)]
    pub(crate) fn one(&self, item: impl Item) -> Digest {
        self.mac.one(item.encode())
    }

    /// An answer for each item. `answer` gets a batch of digests, and the answers from there on.
    pub(crate) fn answers<T: Item>(
        &self,
        items: &[T],
        mut answer: impl FnMut(&[Digest], &mut [bool]),
    ) -> Vec<bool> {
        let mut answers = vec![false; items.len()];
        self.mac.batches(items, T::encode, |start, digests| {
            answer(digests, &mut answers[start..]);
        });
        answers
    }
}
