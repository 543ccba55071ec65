//! Reports and comparisons of made-up results, whose right reading is known.

mod compare;
mod hostile;
mod plots;
mod support;
mod tables;
