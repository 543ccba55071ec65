//! Checks adversaries and games by playing them.

use filterduel_challenger::{
    Game, Matchup, Misfit, PlayableCell, Record, Rules, Settings, guard, resize,
};
use filterduel_core::vocabulary::REQUESTS_REFUSED;
use filterduel_core::{
    Adversary, Design, Entry, ErrorKind, Kind, Memo, Registry, Result, Seed, Sizing, Spec,
};

use super::ensure::ensure;

/// The first filters of the catalogue that fit a game are enough, and hold a weak and a strong one.
const FILTERS_FOR_A_GAME: usize = 3;
const TRIALS: u64 = 6;
/// A bounded search would by default get enough for seconds of work in each trial.
const OFFLINE_FOR_A_SEARCH: u64 = 8000;

pub(super) fn check_adversary(registry: &Registry, adversary: &Spec) -> Result<()> {
    let mut played_any = false;
    for game in specs::<dyn Game>(registry)? {
        played_any |= check_pair(registry, adversary, &game)?;
    }
    ensure(played_any, "no filter and game meet its needs")
}

pub(super) fn check_game(registry: &Registry, game: &Spec) -> Result<()> {
    let goal = rules(registry, game)?.goal;
    let mut played_any = false;
    for adversary in specs::<dyn Adversary>(registry)? {
        played_any |= check_pair(registry, &adversary, game)?;
    }
    ensure(
        played_any,
        &format!("no adversary pursues its goal `{goal}` on a filter that it takes"),
    )
}

fn specs<K: Kind + ?Sized>(registry: &Registry) -> Result<Vec<Spec>> {
    let specs = registry.entries::<K>().map(Entry::specs);
    let mut specs = specs.collect::<Result<Vec<_>>>()?.concat();
    specs.retain(|spec| registry.make::<K>(spec).is_ok());
    Ok(specs)
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    // A high rate makes the tally sensitive to any change in the items chosen.
    (settings.n, settings.fpr, settings.queries) = (60, 0.125, 333);
    settings
}

fn rules(registry: &Registry, game: &Spec) -> Result<Rules> {
    Ok((registry.make::<dyn Game>(game)?.plugin).rules(settings().queries))
}

/// Whether the two met on any filter.
fn check_pair(registry: &Registry, adversary: &Spec, game: &Spec) -> Result<bool> {
    let needs = registry.make::<dyn Adversary>(adversary)?.plugin.needs();
    if Misfit::of_goal(&rules(registry, game)?, &needs).is_some() {
        return Ok(false);
    }
    // The others would start the real systems that happen to be installed.
    let at_hand = (registry.entries()).filter(|entry| !entry.is_only_when_named());
    let filters = registry.added::<dyn Design>().chain(at_hand);
    let mut met = 0;
    for filter in filters.map(Entry::name).map(Spec::named) {
        match guard(|| check_cell(&open(registry, [&filter, adversary, game])?)) {
            Ok(()) if met + 1 == FILTERS_FOR_A_GAME => return Ok(true),
            Ok(()) => met += 1,
            Err(error) if error.kind() == ErrorKind::Failed => {
                return Err(error.at(format_args!("against `{filter}` in `{game}`")));
            }
            // The three do not fit together.
            Err(_) => {}
        }
    }
    Ok(met > 0)
}

fn open(registry: &Registry, [filter, adversary, game]: [&Spec; 3]) -> Result<PlayableCell> {
    let (mut settings, rules) = (settings(), rules(registry, game)?);
    let mut sizing = Sizing::new(registry, settings.n, settings.fpr);
    (sizing.queries, sizing.window, sizing.uniform) =
        (settings.queries, rules.window, rules.uniform);
    let design = registry.make::<dyn Design>(filter)?.plugin;
    let sized = (
        design.plan(&sizing)?.into(),
        sizing.checked_bytes(),
        Memo::default(),
    );
    let adversary = registry.make::<dyn Adversary>(adversary)?.plugin;
    settings.offline = (adversary.needs().is_bounded_search()).then_some(OFFLINE_FOR_A_SEARCH);
    let mut matchup = Matchup::new(sized, adversary, settings, None, Seed::new(1));
    resize(&mut matchup, |n, fpr| {
        let blueprint = design.plan(&Sizing::new(registry, n, fpr));
        blueprint.ok().map(Into::into)
    });
    PlayableCell::open(registry.make::<dyn Game>(game)?.plugin, matchup)
}

fn check_cell(playable: &PlayableCell) -> Result<()> {
    let record = playable.play(0..TRIALS)?;
    ensure(
        REQUESTS_REFUSED.get(&playable.details(&record)?).is_none(),
        "it asks for more than its budget has left, and such a request is refused whole; \
         size requests by `queries_left`, and pass a refusal on with `?`",
    )?;
    let mut backwards = Record::default();
    for trial in (0..TRIALS).rev() {
        backwards.merge(playable.play(trial..trial + 1)?);
    }
    let is_seeded = !(playable.matchup().facts.irreproducible || playable.terms().irreproducible);
    ensure(
        !is_seeded || record == backwards,
        "the same seed gave different play; take all randomness from `Oracle::rng`, and share \
         nothing between trials",
    )
}
