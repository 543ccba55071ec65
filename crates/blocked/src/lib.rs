#![doc = include_str!("../README.md")]

mod error;
mod filter;
mod gauges;
mod hashed;
mod item;
mod key;
mod keyed_hash;
mod saved;
#[cfg(feature = "serde")]
mod serialize;
mod shape;
mod shared;
mod table;
mod view;

pub use crate::error::Error;
pub use crate::filter::KeyedBlocked;
pub use crate::gauges::Gauges;
pub use crate::hashed::Hashed;
pub use crate::item::Item;
pub use crate::key::Key;
#[doc(hidden)]
pub use crate::shape::Shape;
pub use crate::shared::SharedBlocked;
pub use crate::view::BlockedView;
