//! Reports, made from saved results alone.

mod coordinates;
mod facts;
mod listing;
mod numbers;
mod overview;
mod ranking;
mod table;
mod terminal;
mod text;

pub use terminal::terminal;
pub use text::printable;
