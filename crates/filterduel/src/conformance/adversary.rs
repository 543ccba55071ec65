use filterduel_challenger::Game;
use filterduel_core::{Adversary, Design, Entry, Error, ErrorKind, Registry, Result, Spec};
use filterduel_results::{Cell, Verdict};
use filterduel_runner::{Options, Run, Suite};

use super::ensure;

/// The first filters of the catalogue that fit a game are enough, and hold a weak and a strong one.
const FILTERS_FOR_A_GAME: usize = 3;

pub(super) fn check(registry: &Registry, adversary: &Spec) -> Result<()> {
    let needs = registry.make::<dyn Adversary>(adversary)?.plugin.needs();
    let mut played_any = false;
    let games = registry.entries::<dyn Game>().map(Entry::specs);
    for game in games.collect::<Result<Vec<_>>>()?.concat() {
        if registry
            .make::<dyn Game>(&game)?
            .plugin
            .rules(1)
            .admit(&needs)
            .is_err()
        {
            continue;
        }
        let filters = registry
            .entries::<dyn Design>()
            .map(Entry::name)
            .map(Spec::named);
        let checked = filters.filter_map(|filter| {
            let checked = check_cell(registry, [&filter, adversary, &game]).transpose()?;
            Some(checked.map_err(|error| error.at(format_args!("against `{filter}` in `{game}`"))))
        });
        for checked in checked.take(FILTERS_FOR_A_GAME) {
            checked?;
            played_any = true;
        }
    }
    ensure(played_any, "no built-in filter and game meet its needs")
}

/// `None` where the three do not fit together.
fn check_cell(registry: &Registry, specs: [&Spec; 3]) -> Result<Option<()>> {
    let cell = match play(registry, specs, 1) {
        Err(error) if error.kind() == ErrorKind::Invalid => return Ok(None),
        other => other?,
    };
    match cell.verdict {
        Verdict::NotApplicable => return Ok(None),
        Verdict::Error => return Err(Error::failed(cell.reason)),
        _ => {}
    }
    ensure(
        !cell.details.contains_key("requests_refused"),
        "it asks for more than its budget has left, and such a request is refused whole; \
         size requests by `queries_left`, and pass a refusal on with `?`",
    )?;
    ensure(
        !cell.reproducible || cell == play(registry, specs, 2)?,
        "the same seed gave different play; take all randomness from `Oracle::rng`, and share \
         nothing between trials",
    )?;
    Ok(Some(()))
}

fn play(registry: &Registry, specs: [&Spec; 3], threads: usize) -> Result<Cell> {
    // A high rate makes the tally sensitive to any change in the items chosen.
    let options = Options::default().n(60).fpr(0.125).queries(333).trials(6);
    let [filter, adversary, game] = specs.map(Spec::clone);
    let suite = Suite::new("conformance", "").cell(filter, adversary, game, options);
    Ok(Run::new(registry, suite)
        .jobs(threads)
        .play()?
        .cells
        .swap_remove(0))
}
