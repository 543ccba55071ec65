//! Where a part of a suite was written, for its errors.

use filterduel_core::{Result, Spec};

/// A spec, and where it was written.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub(crate) spec: Spec,
    pub(crate) place: Place,
}

impl From<Spec> for Placed {
    fn from(spec: Spec) -> Self {
        let place = Place::default();
        Self { spec, place }
    }
}

/// A file, line and column, for what came from a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place(pub(super) Option<String>);

impl Place {
    pub(crate) fn locate<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| match &self.0 {
            Some(place) => error.at(place),
            None => error,
        })
    }
}
