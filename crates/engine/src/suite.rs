mod attacks;
mod expect;
mod place;
mod read;
mod sweep;

use std::path::PathBuf;

pub(crate) use expect::Expect;
use filterduel_core::{Ability, Spec};
use filterduel_results::{Idle, Part};
pub(crate) use place::{Place, Placed};
pub(crate) use sweep::{Axis, Point};

use crate::{Options, Rank};

/// Groups of cells to play, with the verdicts expected of them.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    pub(crate) name: String,
    pub(crate) why: String,
    pub(crate) keys: Option<PathBuf>,
    pub(crate) options: Options,
    pub(crate) groups: Vec<Group>,
    /// A ranking, whose groups depend on the size that it is played at.
    pub(crate) rank: Option<Rank>,
    /// The filters that a ranking has passed over.
    pub(crate) left_out: Vec<Idle>,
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
    pub(crate) ranked: Option<Ranked>,
    pub(crate) is_aside: bool,
}

/// A group of a ranking, in which each attack has budgets of its own.
#[derive(Clone, Debug)]
pub(crate) struct Ranked {
    pub(crate) part: Part,
    /// In place of the group's adversaries and games.
    pub(crate) attacks: Vec<(Spec, Spec, Options)>,
    /// Filters without these abilities are left out.
    pub(crate) can: Vec<Ability>,
    /// Whether the user named the filters, so that one that cannot be sized is bad input.
    pub(crate) named: bool,
    pub(crate) assumes: Vec<String>,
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
        let only = |spec: Spec| vec![spec.into()];
        self.groups.push(Group {
            filters: only(filter),
            adversaries: only(adversary),
            games: only(game),
            options,
            ..Group::default()
        });
        self
    }

    /// The same attacks and games, on these filters in place of its own, and with no expectations.
    #[must_use]
    pub fn against(mut self, filters: &[Spec]) -> Self {
        for group in &mut self.groups {
            group.filters = filters.iter().cloned().map(Placed::from).collect();
            group.expect.clear();
        }
        self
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

impl From<Rank> for Suite {
    fn from(rank: Rank) -> Self {
        let mut suite = Self::new("rank", "");
        suite.rank = Some(rank);
        suite
    }
}
