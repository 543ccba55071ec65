//! Filters with one known weakness each, and sound ones beside them. A tool that passes one of the
//! first, or accuses one of the second, is wrong.

mod entry;
mod plants;
mod serve;
mod specimens;

use filterduel::Registry;
pub use serve::serve;

/// The built-in catalogue, with every filter of the gauntlet.
pub fn registry() -> Registry {
    let mut registry = filterduel::registry();
    for entry in plants::entries().into_iter().chain(specimens::entries()) {
        registry.add(entry).expect("the names are distinct");
    }
    registry
}
