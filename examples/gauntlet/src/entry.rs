//! How a filter of the gauntlet joins the catalogue.

use filterduel::audit::Closures;
use filterduel::{Design, Entry};

pub(crate) fn of<F: 'static>(name: &str, closures: Closures<F>) -> Entry<dyn Design> {
    let make = move || Box::new(closures.clone()) as Box<dyn Design>;
    Entry::from_fn(name, "A filter of the gauntlet", make)
}
