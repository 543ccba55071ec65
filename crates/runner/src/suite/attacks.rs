use filterduel_challenger::guard;
use filterduel_core::{Access, Adversary, ErrorKind, Registry, Result, Spec};

use super::{Group, Place, Placed, Suite};

impl Suite {
    /// Every attack on a filter: each adversary with each of its variants, in each of `games`, or
    /// in all games if none is given. With an `access`, only adversaries that need no more.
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
            [] => vec![Spec::named("all")],
            given => given.to_vec(),
        };
        let placed = |specs: Vec<Spec>| {
            let place = Place::default;
            (specs.into_iter().map(|spec| Placed {
                spec,
                place: place(),
            }))
            .collect()
        };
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
