mod attacks;
mod expect;
mod read;
mod sweep;

use std::path::{Path, PathBuf};

use filterduel_core::{Result, Spec};

pub(crate) use expect::Expect;
pub(crate) use sweep::{Axis, Point};

use crate::Options;
use crate::text::read_up_to;

const MAX_SUITE_BYTES: u64 = 1 << 20;

/// Groups of cells to play, with the verdicts expected of them.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    pub(crate) name: String,
    pub(crate) why: String,
    pub(crate) keys: Option<PathBuf>,
    pub(crate) options: Options,
    pub(crate) groups: Vec<Group>,
}

/// Every filter against every adversary in every game, at every point of the sweep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub(crate) title: String,
    pub(crate) why: String,
    pub(crate) place: Place,
    pub(crate) filters: Vec<Placed>,
    pub(crate) adversaries: Vec<Placed>,
    pub(crate) games: Vec<Placed>,
    pub(crate) options: Options,
    pub(crate) sweep: Vec<Axis>,
    pub(crate) expect: Vec<Expect>,
}

/// A spec, and where it was written.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub(crate) spec: Spec,
    pub(crate) place: Place,
}

/// A file, line and column, for what came from a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place(Option<String>);

impl Place {
    pub(crate) fn locate<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| match &self.0 {
            Some(place) => error.at(place),
            None => error,
        })
    }
}

impl Suite {
    /// A suite with no cells yet.
    pub fn new(name: &str, why: &str) -> Self {
        Self {
            name: name.to_owned(),
            why: why.to_owned(),
            ..Self::default()
        }
    }

    /// Adds one cell, with settings of its own.
    #[must_use]
    pub fn cell(mut self, filter: Spec, adversary: Spec, game: Spec, options: Options) -> Self {
        let only = |spec| {
            let place = Place::default();
            vec![Placed { spec, place }]
        };
        self.groups.push(Group {
            filters: only(filter),
            adversaries: only(adversary),
            games: only(game),
            options,
            ..Group::default()
        });
        self
    }

    /// Reads a suite from RON text. Messages call it `origin`.
    pub fn parse(text: &str, origin: &str) -> Result<Self> {
        read::suite(text, origin)
    }

    /// Reads a suite file. A key file that it names is found from the file's own folder.
    pub fn read(path: &Path) -> Result<Self> {
        let mut suite = Self::parse(
            &read_up_to(path, MAX_SUITE_BYTES)?,
            &path.display().to_string(),
        )?;
        let folder = path.parent().unwrap_or(path);
        suite.keys = suite.keys.map(|keys| folder.join(keys));
        Ok(suite)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Why it exists.
    pub fn why(&self) -> &str {
        &self.why
    }
}
