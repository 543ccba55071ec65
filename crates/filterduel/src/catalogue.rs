use filterduel_core::{Error, Registry, Result, Spec};
use filterduel_engine::{Rank, Suite};
use filterduel_suites::{SUITES, THREATS};

/// The built-in filters, adversaries and games.
pub fn registry() -> Registry {
    let mut registry = Registry::new();
    register(&mut registry).expect("the built-in names are distinct");
    registry.seal();
    registry
}

fn register(registry: &mut Registry) -> Result<()> {
    filterduel_challenger::register(registry)?;
    filterduel_filters::register(registry)?;
    filterduel_adaptive::register(registry)?;
    filterduel_libraries::register(registry)?;

    // Adversaries on a fixed set
    registry.add(filterduel_random::entry())?;
    registry.add(filterduel_patterns::entry())?;
    registry.add(filterduel_aliases::entry())?;
    registry.add(filterduel_replica::entry())?;
    registry.add(filterduel_snowball::entry())?;
    registry.add(filterduel_twins::entry())?;
    registry.add(filterduel_forgery::entry())?;
    registry.add(filterduel_card_counter::entry())?;
    registry.add(filterduel_repeater::entry())?;
    registry.add(filterduel_survivors::entry())?;

    // Adversaries on filters that change
    registry.add(filterduel_pollution::entry())?;
    registry.add(filterduel_lookup_time::entry())?;
    registry.add(filterduel_delta_fpp::entry())?;
    registry.add(filterduel_coverage::entry())?;
    registry.add(filterduel_ghost_removal::entry())?;
    registry.add(filterduel_crowding::entry())?;

    // Adversaries on learned filters
    registry.add(filterduel_mutation::entry())?;
    registry.add(filterduel_model_mutation::entry())?;
    registry.add(filterduel_weak_backup::entry())?;
    registry.add(filterduel_lookalikes::entry())?;

    // Adversaries on streams
    registry.add(filterduel_flood::entry())?;
    registry.add(filterduel_two_pass::entry())?;
    registry.add(filterduel_stale_replay::entry())?;
    registry.add(filterduel_boundary::entry())?;

    // Separations, reductions and searches
    registry.add(filterduel_block_scan::entry())?;
    registry.add(filterduel_treasure_hunt::entry())?;
    registry.add(filterduel_pair_probe::entry())?;
    registry.add(filterduel_census::entry())?;
    registry.add(filterduel_inversion::entry())?;
    registry.add(filterduel_bandit::entry())?;
    filterduel_reductions::register(registry)?;
    filterduel_program::register(registry)?;

    Ok(())
}

/// A built-in suite, such as `standard`.
pub fn suite(name: &str) -> Result<Suite> {
    let wanted = Spec::named(name);
    match SUITES.iter().find(|(known, _)| *known == wanted.name()) {
        Some((name, text)) => Suite::parse(text, &format!("suite `{name}`")),
        None => Err(Error::unknown("suite", name, suite_names())),
    }
}

/// A ranking of these filters against the built-in threats, or of the practical ones if none is
/// given.
pub fn ranking(filters: &[Spec]) -> Rank {
    Rank::new(THREATS, filters).expect("the built-in threats are well formed")
}

pub(crate) fn suite_names() -> impl Iterator<Item = &'static str> {
    SUITES.iter().map(|(name, _)| *name)
}
