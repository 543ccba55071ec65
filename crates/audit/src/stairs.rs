//! Finds the steps in a table's size by bisection, and has builds played on both sides of each.

use std::collections::BTreeMap;

use filterduel_core::vocabulary::TABLE_BITS;
use filterduel_core::{Ability, Result};
use filterduel_report::number;

use crate::checks::steps::{RATE, builds, measurement};
use crate::played::Played;
use crate::probe::{Probe, Role, Round, Side};
use crate::session::Session;

/// A step changes the size by at least this factor.
const JUMP: f64 = 1.02;
/// A step is placed to within one capacity in so many.
const PRECISION: usize = 2000;
/// A table that grows evenly changes by about as much as its capacity, and a step by far more.
const STEEP: f64 = 3.0;
/// Where builds fail for more than this share of the capacity under a step, the size is refused.
const WIDEST_FAILURE: f64 = 0.03;
const BUILDS_UNDER: u64 = 12;
const BUILDS_ABOVE: u64 = 3;
/// Where a build of the search itself has failed, this many follow, at up to so many other sizes.
const BUILDS_IN_DOUBT: u64 = 32;
const MOST_STRAYS: usize = 3;

/// The size at each capacity, or `None` where that build failed.
type Sizes = BTreeMap<usize, Option<u64>>;

/// Goes on from the measurements that are the round's own cells.
pub(crate) fn climb(session: &mut Session, topic: &str) -> Result<()> {
    let first = session
        .cells
        .iter()
        .filter(|p| p.probe.round == Round::Steps);
    let mut sizes = Sizes::from_iter(first.map(reading));
    let Some((&largest, _)) = sizes.iter().rfind(|(_, size)| size.is_some()) else {
        return Ok(());
    };
    sizes.retain(|n, _| *n <= largest);
    loop {
        let wide = rises(&sizes).filter(|(low, high, _)| high - low > (low / PRECISION).max(1));
        let middles = Vec::from_iter(wide.map(|(low, high, _)| low.midpoint(high)));
        if middles.is_empty() {
            break;
        } else if !measure(session, topic, &middles, &mut sizes)? {
            return Ok(());
        }
    }
    let is_step =
        |&(low, high, factor): &_| factor - 1.0 > STEEP * (high - low) as f64 / low as f64;
    let mut steps = Vec::from_iter(rises(&sizes).filter(is_step));
    let well_under = |n: usize| ((1.0 - WIDEST_FAILURE) * n as f64) as usize;
    let failed = steps.iter().filter(|(under, ..)| sizes[under].is_none());
    let doubts = Vec::from_iter(failed.map(|(under, ..)| well_under(*under)));
    if !measure(session, topic, &doubts, &mut sizes)? {
        return Ok(());
    }
    steps.retain(|(under, ..)| sizes[under].is_some() || sizes[&well_under(*under)].is_some());

    if steps.is_empty() && sizes.values().all(Option::is_some) {
        let largest = number(largest as f64);
        let line = format!("The table's size has no step of 2% or more up to capacity {largest}");
        session.ruled_out.push(line);
    }
    let mut failed = Vec::from_iter(sizes.keys().copied().filter(|n| sizes[n].is_none()));
    let mut probes = Vec::new();
    for (under, above, _) in steps {
        let near = failed.extract_if(.., |n| (well_under(under)..=under).contains(n));
        let trials = if near.count() > 0 {
            BUILDS_IN_DOUBT
        } else {
            BUILDS_UNDER
        };
        probes.push(builds(Role::Step(Side::Under), under, trials));
        probes.push(builds(Role::Step(Side::Above), above, BUILDS_ABOVE));
    }
    // Away from a step, a surveyed size tells a build that fails from a size that is refused.
    let survey = |n: &usize| {
        Probe::honest(
            Role::Survey,
            "fill(judge: nothing)",
            (*n, RATE, 100, BUILDS_IN_DOUBT),
        )
    };
    probes.extend(failed.iter().take(MOST_STRAYS).map(survey));
    session.try_play(topic, &probes, false).map(drop)
}

fn reading(played: &Played) -> (usize, Option<u64>) {
    (played.cell.n, TABLE_BITS.get(&played.cell.details))
}

/// Says whether there was time. The cells prove nothing, and are not kept.
fn measure(
    session: &mut Session,
    topic: &str,
    capacities: &[usize],
    sizes: &mut Sizes,
) -> Result<bool> {
    let inserts = session.facts.can(Ability::Insert);
    let probes = capacities.iter().map(|n| measurement(*n, inserts));
    let cells = session.look(topic, probes.collect(), false)?;
    sizes.extend(cells.iter().flatten().map(reading));
    Ok(cells.is_some())
}

/// Neighbouring capacities whose sizes differ by a jump or more, with the factor. A failed build
/// counts as the size before it, so that the search goes on to the step that it lies under.
fn rises(sizes: &Sizes) -> impl Iterator<Item = (usize, usize, f64)> {
    let mut before = None;
    sizes.iter().filter_map(move |(&n, size)| {
        let size = size.or(before.map(|(_, size)| size))?;
        let (low, old) = before.replace((n, size))?;
        let factor = size.max(old) as f64 / size.min(old).max(1) as f64;
        (factor >= JUMP).then_some((low, n, factor))
    })
}
