//! Reports, made from saved results alone.

mod figures;
mod terminal;

pub use figures::printable;
pub use terminal::terminal;
