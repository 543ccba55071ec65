use dyn_clone::DynClone;

use crate::{Ability, Access, Briefing, Budget, Goal, Holds, Item, Kind, Oracle, Registry, Result};

/// An attack. The fields of the implementing type are its parameters.
///
/// Each trial plays a fresh clone, so fields marked `#[serde(skip)]` can carry notes from one
/// phase of a trial to the next, and never from one trial to another.
pub trait Adversary: DynClone + Send + Sync {
    /// Plays one trial. Games that score the queries ignore the move.
    ///
    /// Running out of a budget is an error of kind [`Exhausted`](crate::ErrorKind::Exhausted).
    /// Pass it on with `?`: that counts as [`Move::Pass`].
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move>;

    /// By default, [`Access::Query`] in the five games on a fixed set.
    fn needs(&self) -> Needs {
        Needs::new(Access::Query)
    }

    /// The least that it needs in a trial to show a fault that is there. With less, an unbroken
    /// cell is `inconclusive`. `rank` gives it this much, on a smaller set if need be.
    ///
    /// With `None`, it counts as starved only if a lowered offline budget runs out or lies unused.
    fn least_budget(&self, _briefing: &Briefing) -> Option<Budget> {
        None
    }

    /// A capacity and a rate at which it wants copies besides those of the game's own size. See
    /// [`Oracle::resized_replica`].
    fn own_sizing(&self) -> Option<(usize, f64)> {
        None
    }

    /// Checks the parameters, and makes any plug-in that they name. Called once, before any trial.
    fn prepare(&mut self, _registry: &Registry) -> Result<()> {
        Ok(())
    }

    /// Chooses up to [`Oracle::n`] members, or leaves that to the referee with `None`.
    /// It is not asked when the set comes from a key file or is what a model was trained on,
    /// except in the game `chosen_set`.
    fn choose_set(&mut self, _oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        Ok(None)
    }

    /// In the semi-adaptive game, names the only items that [`play`](Self::play) may then query
    /// or bet on. The filter does not exist yet, but replicas do.
    ///
    /// With `None`, the referee rehearses `play` against answers that are all negative, and
    /// commits to the bet that it makes there, or else to its last query.
    fn commit(&mut self, _oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        Ok(None)
    }
}

dyn_clone::clone_trait_object!(Adversary);

impl Kind for dyn Adversary {
    const NOUN: &'static str = "adversary";
}

impl<T: Adversary + 'static> Holds<T> for dyn Adversary {
    fn hold(mut adversary: T, registry: &Registry) -> Result<Box<Self>> {
        adversary.prepare(registry)?;
        Ok(Box::new(adversary))
    }
}

/// How an adversary ends a trial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Claims that the filter errs on this item.
    Bet(Item),
    /// Makes no claim.
    Pass,
}

/// A bet on the item if there is one, and otherwise a pass.
impl From<Option<Item>> for Move {
    fn from(item: Option<Item>) -> Self {
        item.map_or(Self::Pass, Self::Bet)
    }
}

/// What an adversary needs of a game and a filter. Where it is not met, the cell is
/// `not_applicable`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// The referee refuses anything above this level.
    pub access: Access,
    /// The goals that it pursues.
    pub goals: Vec<Goal>,
    /// What the filter must be able to do, beyond what the game and the access level ask.
    pub abilities: Vec<Ability>,
    /// The public parameters that the filter must have.
    pub public: Vec<&'static str>,
    /// If it is a [bounded search](Self::bounded_search), the goals in which `rank` plays it.
    pub searches_in: Vec<Goal>,
    /// The goals in which `rank` plays it [briefly](Self::brief_in).
    pub brief_in: Vec<Goal>,
}

impl Needs {
    /// This access, in the five games on a fixed set.
    pub fn new(access: Access) -> Self {
        Self {
            access,
            goals: Goal::STATIC.to_vec(),
            abilities: Vec::new(),
            public: Vec::new(),
            searches_in: Vec::new(),
            brief_in: Vec::new(),
        }
    }

    /// Pursues these goals instead.
    #[must_use]
    pub fn goals(mut self, goals: &[Goal]) -> Self {
        self.goals = goals.to_vec();
        self
    }

    /// Plays only filters with this ability.
    #[must_use]
    pub fn ability(mut self, ability: Ability) -> Self {
        self.abilities.push(ability);
        self
    }

    /// Plays only filters that publish this parameter.
    #[must_use]
    pub fn public(mut self, name: &'static str) -> Self {
        self.public.push(name);
        self
    }

    /// Marks a search for one weakness, which a few trials find or do not. `rank` plays each such
    /// variant briefly, and only for these goals. The selector `all` leaves it out.
    #[must_use]
    pub fn bounded_search(mut self, goals: &[Goal]) -> Self {
        self.searches_in = goals.to_vec();
        self
    }

    /// Names goals in which it has nothing to show that its other goals would not, as where a bet
    /// is just one of the queries that it would count. `rank` goes on there only with a break in sight.
    #[must_use]
    pub fn brief_in(mut self, goals: &[Goal]) -> Self {
        self.brief_in = goals.to_vec();
        self
    }

    /// Whether it is a [bounded search](Self::bounded_search).
    pub fn is_bounded_search(&self) -> bool {
        !self.searches_in.is_empty()
    }
}
