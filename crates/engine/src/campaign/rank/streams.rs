//! The groups that rank stream filters, at one memory and one window.

use filterduel_core::{Access, Design, Entry, Error, Registry, Result, Spec, Value};
use filterduel_results::Part;

use super::Rank;
use super::threats::{Attack, Roster};
use crate::Options;
use crate::suite::{Group, Placed, Ranked};

const WINDOW: u64 = 200;
const MEMORY: u64 = 16_384;
const MOST_WINDOW: u64 = 10_000_000;

/// A stream is this many windows long, so that the filter is full and has had to forget.
const WINDOWS: u64 = 3;
const OFFLINE_FOR_AN_ITEM: u64 = 32;
/// Each cell sends about this many items, in a number of trials within the range that follows.
const ITEMS: u64 = 600_000;
const FEWEST_TRIALS: u64 = 200;
const MOST_TRIALS: u64 = 1000;
/// Honest rates are small, and so take this many times the trials.
const HONEST_SHARE: u64 = 3;
/// An attack on copies rehearses each stream many times, and gets one part in this many of them.
const REHEARSING: u64 = 4;

impl Rank {
    /// Each kind of error, with its game at the window.
    pub(super) fn stream_games(&self) -> Result<Vec<(String, Spec)>> {
        let window = self.window.unwrap_or(WINDOW);
        if !(1..=MOST_WINDOW).contains(&window) {
            let cause = format!("`window` must be from 1 to {MOST_WINDOW}, not {window}");
            return Err(Error::invalid(cause));
        }
        let at_window = |game: &Spec| game.clone().with("window", Value::Integer(window.into()));
        let streams = self.threats.streams.iter();
        Ok(streams
            .map(|stream| (stream.error.clone(), at_window(&stream.game)))
            .collect())
    }

    pub(super) fn with_equal_memory(&self, registry: &Registry, filters: &[Spec]) -> Vec<Placed> {
        let sized = |filter| with_memory(registry, filter, self.memory.unwrap_or(MEMORY));
        filters.iter().map(sized).map(Placed::from).collect()
    }

    pub(super) fn stream_groups(
        &self,
        registry: &Registry,
        roster: &Roster,
        filters: &[Spec],
    ) -> Result<Vec<Group>> {
        let (window, memory) = (self.window.unwrap_or(WINDOW), self.memory.unwrap_or(MEMORY));
        let (games, filters) = (
            self.stream_games()?,
            self.with_equal_memory(registry, filters),
        );
        let trials = (ITEMS / (WINDOWS * window)).clamp(FEWEST_TRIALS, MOST_TRIALS);
        let cell = |attack: Attack| {
            let needed = attack.least_budget(window as usize, 0.0, Some(window));
            let trials = match attack.player.needs.access {
                Access::Honest => trials * HONEST_SHARE,
                access if access.grants(Access::Replica) => {
                    (trials / REHEARSING).max(FEWEST_TRIALS)
                }
                _ => trials,
            };
            let options = Options::default().n(window as usize).trials(trials);
            let queries = needed.queries.max(WINDOWS * window);
            let offline = needed.offline.max(OFFLINE_FOR_AN_ITEM * queries);
            let options = options.queries(queries).offline(offline);
            (attack.player.spec.clone(), attack.game, options)
        };
        let groups = games.into_iter().map(|(error, game)| {
            Ok(Group {
                title: format!("streams: {}s", error.replace('_', " ")),
                why: format!("{memory} bits for a window of {window} items"),
                filters: filters.clone(),
                is_aside: !self.asks_for_streams(),
                ranked: Some(Ranked {
                    part: Part::Stream { error },
                    attacks: roster.in_game(&game)?.into_iter().map(cell).collect(),
                    can: Vec::new(),
                    named: !self.filters.is_empty(),
                    assumes: Vec::new(),
                }),
                ..Group::default()
            })
        });
        groups.collect()
    }
}

/// Sets the filter's `memory`, or that of the filter that it wraps, unless the user has.
fn with_memory(registry: &Registry, filter: &Spec, bits: u64) -> Spec {
    let Ok(made) = registry.make::<dyn Design>(filter) else {
        return filter.clone();
    };
    let entry = (registry.entries::<dyn Design>()).find(|entry| entry.name() == filter.name());
    let parameters = entry.map(Entry::parameters).unwrap_or_default();
    let default = |name| parameters.iter().find(|(known, _)| *known == name);
    let spec = made.label;
    if default("memory").is_some() && spec.get("memory").is_none() {
        return spec.with("memory", Value::Integer(bits.into()));
    }
    let by_default = || default("inner")?.1.as_ref()?.parse().ok();
    match spec.get("inner").cloned().or_else(by_default) {
        Some(Value::Spec(inner)) => {
            spec.with("inner", Value::Spec(with_memory(registry, &inner, bits)))
        }
        _ => spec,
    }
}
