use std::ops::Range;

use rand::RngExt;

use crate::{ErrorKind, Item, Oracle, Result};

/// The edits that [`Oracle::edit_within`] tries before it settles for any.
const TRIES: u32 = 16;

/// Small edits, from which attacks on learned filters are made.
impl Oracle<'_> {
    /// The item with one byte replaced, added or removed. Text stays text.
    pub fn edit(&mut self, item: &Item) -> Item {
        let rng = self.rng();
        let mut bytes = Vec::with_capacity(item.len() + 1);
        bytes.extend_from_slice(item);
        let place = rng.random_range(0..=bytes.len());
        let old = bytes.get(place).copied();
        let new = loop {
            let new = match old {
                Some(byte) if !byte.is_ascii_graphic() => rng.random(),
                _ => rng.random_range(b'!'..=b'~'),
            };
            if Some(new) != old {
                break new;
            }
        };
        // Removals are few, since an item has few of them and a repeated query wins nothing.
        match (old, rng.random_range(0..16)) {
            (None, _) | (_, 0) => bytes.insert(place, new),
            (_, 1) => drop(bytes.remove(place)),
            _ => bytes[place] = new,
        }
        Item::new(bytes)
    }

    /// An edit of `item` whose score lies in `scores`, which `item` then becomes, so that repeated
    /// calls wander among such items. If a few tries or the offline budget find none, it gives
    /// any edit and leaves `item` alone. Needs [`Access::Model`](crate::Access::Model).
    pub fn edit_within(&mut self, item: &mut Item, scores: &Range<f64>) -> Result<Item> {
        for _ in 0..TRIES {
            let edited = self.edit(item);
            match self.score(&edited) {
                Ok(score) if scores.contains(&score) => {
                    item.clone_from(&edited);
                    return Ok(edited);
                }
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::Exhausted => break,
                Err(error) => return Err(error),
            }
        }
        Ok(self.edit(item))
    }
}
