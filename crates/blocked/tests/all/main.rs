//! The filter as its users see it.

mod items;
mod rates;
mod saved;

use filterduel_blocked::Key;

fn key(number: u64) -> Key {
    Key::from_bytes(u128::from(number).to_le_bytes())
}
