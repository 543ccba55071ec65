//! A report before any format: what the view gives, and all that a renderer sees.

mod block;
pub(crate) mod curves;
mod depth;
mod plot;
mod table;
mod whole;

pub(crate) use block::{Block, Item, List, Look, Section, deep, facts, note, paragraph};
pub(crate) use depth::{Depth, Limit, OPEN_ROWS};
pub(crate) use plot::{Dot, Drawing, Plot};
pub(crate) use table::{Column, Entry, Exhibit, Kind, SHADES, Style, Terms, rows, shade};
pub(crate) use whole::Page;
