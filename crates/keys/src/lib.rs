//! Key files: one key a line, a table with a key and a label, or a list as it is published.
//!
//! A `source` gives the text. After a `survey` of all of it, `detect` settles on a `layout`, which
//! turns `rows`, `json` values or `sequences` into keys, and a `tally` counts those.

mod detect;
mod format;
mod header;
mod json;
mod layout;
mod list;
mod other_text;
mod rows;
mod sample;
mod sequences;
mod source;
mod survey;
mod tally;
mod words;
mod yaml;

mod file;
mod text;

pub use file::{KeyFile, Scan};
pub use format::KeyFormat;
pub use text::{read_text, read_up_to};
