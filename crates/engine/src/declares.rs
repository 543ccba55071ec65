//! What a plug-in says of itself, in words.

use filterduel_challenger::{Game, Rules, Settings, guard};
use filterduel_core::{Ability, Adversary, Design, Goal, Registry, Result, Sizing, Spec};

/// A kind of plug-in that is matched by what it declares.
pub trait Declares {
    /// Each declaration, at the default size.
    fn declares(&self, registry: &Registry) -> Result<Vec<String>>;
}

impl Declares for dyn Design {
    fn declares(&self, registry: &Registry) -> Result<Vec<String>> {
        let Settings { n, fpr, .. } = Settings::default();
        let facts = self.plan(&Sizing::new(registry, n, fpr))?.facts();
        Ok(facts.abilities.iter().map(ToString::to_string).collect())
    }
}

impl Declares for dyn Adversary {
    fn declares(&self, _: &Registry) -> Result<Vec<String>> {
        let needs = self.needs();
        let access = format!("{} access", needs.access);
        Ok(with_own(access, &needs.goals, &needs.abilities))
    }
}

impl Declares for dyn Game {
    fn declares(&self, _: &Registry) -> Result<Vec<String>> {
        let rules = self.rules(Settings::default().queries);
        let family = format!("{} family", rules.family);
        Ok(with_own(family, &[rules.goal], &rules.abilities))
    }
}

/// A game's rules at the default budget.
pub(crate) fn rules(registry: &Registry, game: &Spec) -> Result<Rules> {
    guard(|| Ok((registry.make::<dyn Game>(game)?.plugin).rules(Settings::default().queries)))
}

/// The manual has the built-in goals and abilities, so only a plug-in's own are spelled out.
fn with_own(first: String, goals: &[Goal], abilities: &[Ability]) -> Vec<String> {
    let goals = goals.iter().filter(|goal| matches!(goal, Goal::Custom(_)));
    let abilities = (abilities.iter()).filter(|ability| matches!(ability, Ability::Custom(_)));
    let goals = goals.map(|goal| format!("goal {goal}"));
    let abilities = abilities.map(|ability| format!("needs {ability}"));
    [first].into_iter().chain(goals).chain(abilities).collect()
}
