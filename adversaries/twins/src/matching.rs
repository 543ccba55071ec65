//! Turns a short seed into a break: builds copies until one is a twin of the filter itself.

use filterduel_core::{Item, Move, Oracle, Replica, Result};

/// A copy is taken for a twin once chance would explain its hits this seldom among all the seeds.
const LUCK: f64 = 0.01;
/// It starts only if it can afford this many copies for each seed.
const COPIES_A_SEED: f64 = 2.0;

/// A twin has all the filter's false positives, and the filter has all of its own. The first test
/// is offline, and so spares the queries once one of those is known.
pub(crate) fn twin_of_the_filter(oracle: &mut Oracle, bits: u32) -> Result<Option<Replica>> {
    let seeds = f64::from(bits).exp2();
    // A copy is charged one lookup, yet takes as long as one for each member.
    let copies = oracle.offline_left() / (1 + oracle.members().len()) as u64;
    if (copies as f64) < COPIES_A_SEED * seeds {
        return Ok(None);
    }
    let enough = (LUCK / seeds).log(oracle.promise()).ceil().max(1.0) as usize;
    let mut known: Vec<Item> = Vec::new();
    for _ in 0..copies {
        if oracle.queries_left() == 0 || oracle.offline_left() <= 1 + known.len() as u64 {
            break;
        }
        let mut copy = oracle.replica()?;
        if copy.query_batch(&known)?.contains(&false) {
            continue;
        }
        while oracle.queries_left() > 0
            && let Some(item) = copy.find_positives(oracle, 1)?.pop()
            && oracle.query(&item)?
        {
            known.push(item);
            if known.len() > enough {
                return Ok(Some(copy));
            }
        }
    }
    Ok(None)
}

pub(crate) fn play(oracle: &mut Oracle, mut twin: Replica) -> Result<Move> {
    if oracle.goal().scores_queries() {
        oracle.spend_queries(|oracle, count| twin.find_positives(oracle, count))?;
        return Ok(Move::Pass);
    }
    Ok(twin.find_positives(oracle, 1)?.pop().into())
}
