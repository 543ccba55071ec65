//! One cell of a battery, with what it is for.
//!
//! Trials are fixed in number, but for a study of copies. A cell that stopped at its first break
//! would have too wide an interval to tell a fault from the excess of an ideal filter.

use filterduel_core::{Ability, Result, Spec};
use filterduel_engine::{Options, Pairing};

use crate::Cause;
use crate::region::{Question, Region};

/// A capacity, a rate, the queries in a trial, and the trials.
pub(crate) type Size = (usize, f64, u64, u64);

/// How a cell is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// Random items, which are the control of every other rate at their capacity and rate.
    #[default]
    Random,
    /// Honest items of another kind, or another way to come by the members.
    Traffic,
    /// The rate far past the capacity.
    Growth,
    /// Items that an attacker derives from the members.
    Attack,
    /// An attacker's search, which ends in one bet.
    Search,
    /// An attacker's study of many copies. It ends after one trial of about this much work, unless
    /// that finds something.
    Study(u64),
    /// An attacker's finds on a copy.
    Replica,
    /// Any one wrong answer breaks it.
    Exact,
    /// The same, with a few items in a table of any size.
    Sparse,
    /// A look at one size, which proves no rate and only says where to follow up.
    Survey,
    /// Fresh trials at a size whose rate looked too high.
    Proof,
    /// Fresh trials at a size that refused items.
    Refusals,
    /// A measurement that tells the causes of a region's excess apart.
    Rival(Region, Question),
    /// One of two measurements that show whether the rate asked for matters.
    Heed,
    /// A hard use that is judged by itself, of about this much work.
    Strain(u64),
    /// Whole builds on one side of a step in the table's size.
    Step(Side),
    /// More of them, to tell a fault of that step from one of any size.
    Contrast(Side),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Under,
    Above,
}

/// The rounds of a battery, in order. The cheap and telling ones come first, so that an audit that
/// is cut short has lost the least. A cell's control comes no later than the cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Round {
    #[default]
    Operations,
    SmallCapacities,
    Versions,
    Damage,
    /// Alone, so that the threads find the cores free.
    Threads,
    SmallRates,
    SmallSurvey,
    Attacks,
    PlainRates,
    OtherTraffic,
    MiddlingSurvey,
    Searches,
    Keys,
    Steps,
    LargeCapacities,
    OwnRate,
    /// With its step among them.
    LargeSurvey(usize),
    Giant,
    HugeLosses,
    HugeRates,
}

#[derive(Clone, Default)]
pub(crate) struct Probe {
    pub(crate) role: Role,
    pub(crate) round: Round,
    pub(crate) adversary: String,
    pub(crate) game: String,
    pub(crate) size: Size,
    pub(crate) offline: Option<u64>,
    /// How many times over a trial handles its members, for the estimate of its work.
    pub(crate) passes: u64,
    /// What its rate shows, if that is too high and random items do not explain it.
    pub(crate) excess: Option<Cause>,
    /// What to note instead, where such a rate may be what the library means to do.
    pub(crate) note: Option<&'static str>,
    /// What a lost member shows, or a strain that is not borne.
    pub(crate) loss: Option<Cause>,
    /// What a fault shows that only its unusual input brings.
    pub(crate) edge: Option<Cause>,
    /// Its check, as the list of what was not tested names it.
    pub(crate) topic: Option<&'static str>,
    /// What it alone tries, as a finding words it.
    pub(crate) tries: String,
    /// The line that counts it if its rate is sound.
    pub(crate) sound: Option<String>,
    /// The line that lists it if it gave no wrong answer, and its name there.
    pub(crate) flawless: Option<(&'static str, &'static str)>,
    /// What a runner must declare for this strain to be played.
    pub(crate) needs: Option<Ability>,
    /// Whether it only builds on a whole set, so that any refusal is worth a note.
    pub(crate) only_builds: bool,
}

impl Probe {
    /// The adversary in `expected_count`, at no size yet.
    pub(crate) fn new(role: Role, round: Round, adversary: impl Into<String>) -> Self {
        let (adversary, game) = (adversary.into(), "expected_count".to_owned());
        Self {
            role,
            round,
            adversary,
            game,
            passes: 2,
            ..Self::default()
        }
    }

    /// Random items in a game that builds once.
    pub(crate) fn honest(role: Role, game: impl Into<String>, size: Size) -> Self {
        let (game, round) = (game.into(), Round::default());
        Self {
            game,
            size,
            passes: 1,
            ..Self::new(role, round, "random")
        }
    }

    /// One trial of `strain` with these parameters, whose fault shows this cause.
    pub(crate) fn strain(
        parameters: &str,
        (n, fpr, work): (usize, f64, u64),
        round: Round,
        cause: Cause,
        topic: &'static str,
    ) -> Self {
        Self {
            round,
            loss: Some(cause),
            topic: Some(topic),
            ..Self::honest(
                Role::Strain(work),
                format!("strain({parameters})"),
                (n, fpr, 1, 1),
            )
        }
    }

    pub(crate) fn needs(mut self, ability: Ability) -> Self {
        self.needs = Some(ability);
        self
    }

    /// Measures the rate on this many members, with the lookups spread over as many builds as are
    /// cheap, since small builds differ widely.
    pub(crate) fn measure(
        role: Role,
        (n, fpr): (usize, f64),
        members: usize,
        lookups: u64,
    ) -> Self {
        let builds = (lookups / (4 * members as u64).max(500)).clamp(1, 100);
        let game = match members == n {
            true => "fill(judge: nothing)".to_owned(),
            false => format!("fill(judge: nothing, members: {members})"),
        };
        Self::honest(role, game, (n, fpr, lookups.div_ceil(builds), builds))
    }

    /// Cells to open, and not to play, at sizes that hardly any filter refuses.
    pub(crate) fn ordinary() -> [Self; 2] {
        [100, 1000].map(|n| Self::honest(Role::Random, "expected_count", (n, 0.01, 1, 1)))
    }

    pub(crate) fn at(&self, size: Size) -> Self {
        Self {
            size,
            ..self.clone()
        }
    }

    /// At a size that only a thorough audit plays.
    pub(crate) fn huge(&self, size: Size) -> Self {
        let round = if self.is_statistical() {
            Round::HugeRates
        } else {
            Round::HugeLosses
        };
        Self {
            round,
            ..self.at(size)
        }
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        (self.role, self.size) == (other.role, other.size)
            && (&self.adversary, &self.game) == (&other.adversary, &other.game)
    }

    pub(crate) fn is_study(&self) -> bool {
        matches!(self.role, Role::Study(_))
    }

    /// Whether chance alone could break it.
    pub(crate) fn is_statistical(&self) -> bool {
        use Role::{Contrast, Exact, Heed, Rival, Sparse, Step, Strain, Survey};
        let is_strain = matches!(self.role, Strain(_) | Step(_) | Contrast(_));
        !is_strain && !matches!(self.role, Exact | Sparse | Survey | Rival(..) | Heed)
    }

    /// About how many operations on the filter it takes.
    pub(crate) fn work(&self) -> u64 {
        let (n, _, queries, trials) = self.size;
        match self.role {
            // A few items, in a table that is allocated, copied and saved.
            Role::Sparse => 1000 + n as u64 / 20,
            Role::Study(work) | Role::Strain(work) => work,
            Role::Rival(_, question) => trials * (question.members(n) as u64 + queries),
            _ => trials * (self.passes * n as u64 + queries),
        }
    }

    pub(crate) fn against(&self, filter: &Spec, tolerance: f64) -> Result<Pairing> {
        let (n, fpr, queries, trials) = self.size;
        let mut options = Options::default().n(n).fpr(fpr).queries(queries);
        options.offline = self.offline;
        let options = with_trials(options, trials, self.is_study());
        let players = [filter.clone(), self.adversary.parse()?, self.game.parse()?];
        Ok(Pairing(players, options.tolerance(tolerance)))
    }
}

/// Exactly so many trials, or for a study at most so many.
pub(crate) fn with_trials(options: Options, trials: u64, is_study: bool) -> Options {
    match is_study {
        true => options.max_trials(trials).max_work(1),
        false => options.trials(trials),
    }
}
