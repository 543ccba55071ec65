//! One cell on its way through the engine.

use filterduel_challenger::{Misfit, PlayableCell, Record};
use filterduel_core::{Adversary, Error, ErrorKind, Result, Seed, Spec};
use filterduel_results::Cell;
use filterduel_stats::Metric;

use crate::Options;

/// A filter, an adversary and a game, with the settings to play them at.
pub struct Pairing(pub [Spec; 3], pub Options);

impl Pairing {
    /// The players of a cell, at these settings.
    pub fn of(cell: &Cell, options: Options) -> Result<Self> {
        let (filter, adversary) = (cell.filter.parse()?, cell.adversary.parse()?);
        Ok(Self([filter, adversary, cell.game.parse()?], options))
    }
}

/// A cell that has been opened, with its trials so far.
#[derive(Clone)]
pub struct Job {
    /// The cell's names and settings, with nothing played yet.
    pub(crate) blank: Cell,
    /// With `alpha` set to the cell's own share.
    pub(crate) options: Options,
    /// What plays its trials, or why nothing can.
    pub playable: Result<PlayableCell>,
    /// The declaration that does not fit, if that is why.
    pub misfit: Option<Misfit>,
    /// Whether its end is one of the steps that [`Event::Started`](crate::Event::Started) counted.
    pub is_step: bool,
    /// Whether a player that calls its settings bad input is just untried, as where the user did
    /// not choose that player.
    pub(crate) is_optional: bool,
    pub(crate) record: Record,
    /// The name under which the store keeps its record, if it does.
    pub(crate) slot: Option<String>,
}

impl Job {
    /// A job that has not played.
    pub fn new(blank: Cell, options: Options, playable: Result<PlayableCell>) -> Self {
        Self {
            blank,
            options,
            playable,
            misfit: None,
            is_step: true,
            is_optional: false,
            record: Record::default(),
            slot: None,
        }
    }

    /// The same terms for another adversary with the same needs, on another seed.
    pub(crate) fn against(&self, adversary: Box<dyn Adversary>, seed: Seed) -> Self {
        let playable = self.open().map(|open| open.against(adversary, seed));
        Self::new(self.blank.clone(), self.options, playable)
    }

    pub(crate) fn open(&self) -> Result<&PlayableCell> {
        self.playable.as_ref().map_err(Error::clone)
    }

    /// Its playable cell, if that can be called broken.
    pub(crate) fn judged(&self) -> Option<&PlayableCell> {
        let has_promise = |open: &&PlayableCell| !matches!(open.terms().metric, Metric::Measured);
        self.playable.as_ref().ok().filter(has_promise)
    }

    /// What keeps it from playing, if that is of this kind.
    pub(crate) fn error(&self, kind: ErrorKind) -> Option<&Error> {
        (self.playable.as_ref().err()).filter(|error| error.kind() == kind)
    }

    /// Gives it this share of the error budget.
    pub(crate) fn allot(&mut self, alpha: f64) {
        (self.options.alpha, self.blank.alpha) = (Some(alpha), alpha);
    }

    pub(crate) fn trials(&self) -> u64 {
        self.record.tally.trials()
    }

    /// The cell as progress and messages name it.
    pub(crate) fn name(&self) -> String {
        let cell = &self.blank;
        format!("{} × {} × {}", cell.filter, cell.adversary, cell.game)
    }
}

impl AsMut<Self> for Job {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}
