use dyn_clone::DynClone;
use filterduel_core::{
    Ability, Goal, Holds, Kind, Operation, Promise, Registry, Result, UniformStream,
};
use filterduel_stats::Metric;

use crate::{KeyStream, Matchup, Record, Trial};

/// A cell's figures beyond those that every game has.
pub type Details = serde_json::Map<String, serde_json::Value>;

/// A security game. The fields of the implementing type are its parameters.
///
/// Each cell gets its own clone, so [`open`](Self::open) may keep what it works out in fields
/// marked `#[serde(skip)]`.
pub trait Game: DynClone + Send + Sync {
    /// Who can play, given the budget of queries.
    fn rules(&self, queries: u64) -> Rules;

    /// Says what is promised in this matchup and how outcomes are judged.
    fn open(&mut self, matchup: &Matchup) -> Result<Terms>;

    /// Plays one trial, and returns its outcome in the terms' [`Metric`].
    fn play(&self, trial: &mut Trial) -> Result<u64>;

    /// Checks the parameters, and makes any plug-in that they name.
    fn prepare(&mut self, _registry: &Registry) -> Result<()> {
        Ok(())
    }

    /// Adds to the cell's details. A game that is only measured gives its headline as `rate`.
    fn describe(&self, _matchup: &Matchup, _record: &Record, _details: &mut Details) {}
}

dyn_clone::clone_trait_object!(Game);

impl Kind for dyn Game {
    const NOUN: &'static str = "game";
}

impl<T: Game + 'static> Holds<T> for dyn Game {
    fn hold(mut game: T, registry: &Registry) -> Result<Box<Self>> {
        game.prepare(registry)?;
        Ok(Box::new(game))
    }
}

/// What a game asks of its players.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// The family of games that it is scored with, such as `static`.
    pub family: &'static str,
    /// What it pays the adversary for.
    pub goal: Goal,
    /// What the filter must be able to do.
    pub abilities: Vec<Ability>,
    /// In a stream game, how many earlier items a duplicate may lie among.
    pub window: Option<u64>,
    /// Whether the window is the whole stream, and so as long as a key file that is streamed.
    pub whole_stream: bool,
    /// The stream that it plays where there is no key file, if a uniform one.
    pub uniform: Option<UniformStream>,
    /// Whether it reads the key file in order, as [`Matchup::stream`], and not as a set.
    pub streams_keys: bool,
    /// The further filters and saved forms that the game keeps at once, for the estimate of memory.
    pub(crate) spare_filters: usize,
    /// How many times its capacity the game gives the filter, likewise.
    pub(crate) fill: usize,
}

impl Rules {
    /// A game of this family and goal, for any filter that holds a set.
    pub fn new(family: &'static str, goal: Goal) -> Self {
        Self {
            family,
            goal,
            abilities: Vec::new(),
            window: None,
            whole_stream: false,
            uniform: None,
            streams_keys: false,
            spare_filters: 0,
            fill: 1,
        }
    }

    /// Takes only filters with this ability.
    #[must_use]
    pub fn ability(mut self, ability: Ability) -> Self {
        self.abilities.push(ability);
        self
    }

    /// Puts a key file in the place of the game's own stream.
    #[doc(hidden)]
    pub fn follow(&mut self, file: &dyn KeyStream) {
        self.uniform = None;
        if self.whole_stream {
            self.window = Some(file.length().max(1));
        }
    }
}

/// What is promised in one cell, and what the adversary may spend in each trial.
#[derive(Clone)]
#[non_exhaustive]
pub struct Terms {
    /// What outcomes mean.
    pub metric: Metric,
    /// The rate that they should not exceed.
    pub promise: Promise,
    /// The queries allowed, where not those of the settings.
    pub queries: Option<u64>,
    /// The inserts allowed.
    pub inserts: u64,
    /// The removals allowed.
    pub removals: u64,
    /// Where the game has its own cap on the trials of an open-ended cell, that cap.
    pub max_trials: Option<u64>,
    /// Whether trials use something that no seed controls, such as the clock.
    pub irreproducible: bool,
    /// The calls allowed of each operation, by its name.
    pub(crate) calls: Vec<(&'static str, u64)>,
}

impl Terms {
    /// Queries only, judged by `metric` against `promise`.
    pub fn new(metric: Metric, promise: Promise) -> Self {
        Self {
            metric,
            promise,
            queries: None,
            inserts: 0,
            removals: 0,
            max_trials: None,
            irreproducible: false,
            calls: Vec::new(),
        }
    }

    /// Allows this many calls of the operation in each trial. No other can be called, since only
    /// the game knows what an operation may give away.
    #[must_use]
    pub fn allow<O: Operation>(mut self, calls: u64) -> Self {
        self.calls.retain(|(name, _)| *name != O::NAME);
        self.calls.push((O::NAME, calls));
        self
    }
}
