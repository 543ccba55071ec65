//! The filter as its users see it.

mod gauges;
mod items;
mod keys;
mod rates;
mod saved;
mod streams;
mod threads;

use filterduel_blocked::Key;

fn key(number: u64) -> Key {
    Key::from_bytes(u128::from(number).to_le_bytes())
}
