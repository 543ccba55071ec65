//! The interface that every filter in the set offers.

pub(super) trait Specimen: Sized + Send + 'static {
    const REMOVES: bool = false;
    const SAVES: bool = false;

    /// The seed is the filter's only source of randomness.
    fn new(capacity: usize, rate: f64, seed: [u8; 16]) -> Self;

    /// Returns false if the item was refused.
    fn insert(&mut self, item: &[u8]) -> bool;

    fn contains(&self, item: &[u8]) -> bool;

    /// Undoes one accepted insert of the item. Returns false if nothing was removed.
    fn remove(&mut self, _item: &[u8]) -> bool {
        unreachable!("this filter does not remove")
    }

    /// The saved form is as secret as the seed, since `load` has no other source for a key.
    fn save(&self) -> Vec<u8> {
        unreachable!("this filter does not save")
    }

    fn load(_bytes: &[u8]) -> Self {
        unreachable!("this filter does not load")
    }
}
