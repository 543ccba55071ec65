#![doc = include_str!("../README.md")]

mod error;
mod filter;
mod item;
mod key;
mod saved;
mod shape;
mod table;

pub use crate::error::Error;
pub use crate::filter::KeyedBlocked;
pub use crate::item::Item;
pub use crate::key::Key;
#[doc(hidden)]
pub use crate::shape::Shape;
