//! Reads saved Bloom filters, and works out their rates from their bits.
//!
//! Each reader in `formats` hands the bits that it finds to `table`, which measures them in one
//! pass. `judge` then gives each filter its warnings. Files come from strangers, so no length in
//! one is trusted: `input` serves bytes only as far as there are any.

mod advice;
mod checksum;
mod files;
mod formats;
mod found;
mod input;
mod inspect;
mod judge;
mod table;
mod writer;

pub use formats::format_names;
pub use inspect::Inspect;
