use filterduel_challenger::{Game, guard};
use filterduel_core::{Access, Adversary, ErrorKind, Goal, Registry, Result, Spec, Value};

use super::{Group, Placed, Suite};
use crate::declares::rules;

impl Suite {
    /// Every attack on a filter: each adversary with each of its variants, in each of `games`, or
    /// in all games but `repeats` if none is given. With an `access`, only adversaries that need no more.
    pub fn attacks(
        registry: &Registry,
        filter: Spec,
        games: &[Spec],
        access: Option<Access>,
    ) -> Result<Self> {
        let mut adversaries = Vec::new();
        for entry in registry.entries::<dyn Adversary>() {
            let specs = entry.specs();
            adversaries.extend(specs.map_err(|error| error.at(entry.name()))?);
        }
        adversaries.retain(|spec| {
            match guard(|| Ok(registry.make::<dyn Adversary>(spec)?.plugin.needs())) {
                Ok(needs) => access.is_none_or(|level| level.grants(needs.access)),
                // One that has to be given parameters plays through its variants alone.
                Err(error) => error.kind() != ErrorKind::Invalid || spec.parameters().count() > 0,
            }
        });
        let games = match games {
            [] => vec![usual_games(registry)],
            given => given.to_vec(),
        };
        let placed = |specs: Vec<Spec>| specs.into_iter().map(Placed::from).collect();
        let mut suite = Self::new("search", "");
        suite.groups.push(Group {
            filters: placed(vec![filter]),
            adversaries: placed(adversaries),
            games: placed(games),
            ..Group::default()
        });
        Ok(suite)
    }
}

/// Any filter that never adapts loses to a repeat, which would hide every other weakness.
fn usual_games(registry: &Registry) -> Spec {
    let counts_repeats = |name: &Spec| rules(registry, name).is_ok_and(|r| r.goal == Goal::Repeat);
    let names = (registry.entries::<dyn Game>()).map(|entry| Spec::named(entry.name()));
    let except = names.filter(counts_repeats).map(Value::Spec).collect();
    Spec::named("all").with("except", Value::List(except))
}
