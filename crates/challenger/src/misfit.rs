use std::fmt;

use filterduel_core::{Ability, Access, Facts, Needs};

use crate::Rules;

/// The declaration that keeps a filter from meeting an adversary in a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// The adversary does not pursue the game's goal.
    Goal,
    /// The filter is for streams, and the game is not.
    StreamOnly,
    /// The filter holds no set, and the game needs none of its own abilities.
    NoSet,
    /// The game needs an ability that the filter lacks.
    Game(Ability),
    /// The adversary does.
    Adversary(Ability),
    /// The adversary needs a parameter that the filter does not publish.
    Public(&'static str),
}

impl Misfit {
    /// The most telling misfit among the three, if there is any.
    pub fn among(rules: &Rules, facts: &Facts, needs: &Needs) -> Option<Self> {
        let for_access = match needs.access {
            Access::Timing => Some(Ability::Timing),
            Access::Model => Some(Ability::Model),
            Access::Reveal => Some(Ability::Reveal),
            _ => None,
        };
        let lacks = |ability: &Ability| !facts.can(*ability);
        let stream_only = facts.can(Ability::Stream) && !rules.abilities.contains(&Ability::Stream);
        let is_custom = |ability: &Ability| matches!(ability, Ability::Custom(_) | Ability::NoSet);
        let no_set = facts.can(Ability::NoSet) && !rules.abilities.iter().any(is_custom);
        let by_game = rules.abilities.iter().copied().filter(lacks);
        let by_adversary = needs.abilities.iter().copied().chain(for_access);
        let unpublished = (needs.public.iter()).filter(|name| !facts.public.contains_key(**name));
        (Self::of_goal(rules, needs).into_iter())
            .chain(stream_only.then_some(Self::StreamOnly))
            .chain(no_set.then_some(Self::NoSet))
            .chain(by_game.map(Self::Game))
            .chain(by_adversary.filter(lacks).map(Self::Adversary))
            .chain(unpublished.copied().map(Self::Public))
            .min_by_key(|misfit| misfit.is_gap())
    }

    /// The one misfit that can be told before a filter is sized.
    pub fn of_goal(rules: &Rules, needs: &Needs) -> Option<Self> {
        (!needs.goals.contains(&rules.goal)).then_some(Self::Goal)
    }

    /// Whether the attack applies to the filter, and only its adapter keeps it from being tried.
    pub fn is_gap(self) -> bool {
        use Ability::{Locate, Reveal, Save, Timing};
        matches!(self, Self::Adversary(Timing | Reveal | Locate | Save))
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs = "needs a filter with the";
        match self {
            Self::Goal => f.write_str("the adversary does not play this game"),
            Self::StreamOnly => f.write_str("the filter plays stream games only"),
            Self::NoSet => f.write_str("the filter holds no set"),
            Self::Game(ability) => write!(f, "the game {needs} ability `{ability}`"),
            Self::Adversary(ability) => write!(f, "the adversary {needs} ability `{ability}`"),
            Self::Public(name) => write!(f, "the adversary {needs} public parameter `{name}`"),
        }
    }
}
