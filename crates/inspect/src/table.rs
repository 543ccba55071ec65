//! Measures one table of bits, in one pass and in bounded memory.

mod blocks;
mod count;
mod evenness;
mod hashing;
mod measured;
mod probing;
mod store;
mod words;

pub(crate) use blocks::split_blocks;
pub(crate) use evenness::ln_mean;
pub(crate) use hashing::Hashing;
pub(crate) use measured::{Rate, Table};
pub(crate) use probing::Earlier;
pub(crate) use store::Order;
pub(crate) use words::Layout;
