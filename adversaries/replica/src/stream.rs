//! On a stream: rehearses it on copies, and challenges with an item on which they all err.

use filterduel_core::{Goal, Hunt, Item, Move, Oracle, Result};

pub(crate) const GOALS: &[Goal] = &[Goal::StreamFalsePositive, Goal::StreamFalseNegative];

/// A longer stream would only take more memory.
const LONGEST: u64 = 1 << 20;

/// No search is started where the promise is this small, unless the budget suits it.
const HOPELESS: f64 = 1e-10;

/// The copies that must all forget an item.
const COPIES: usize = 4;

pub(crate) fn play(oracle: &mut Oracle, patience: u32) -> Result<Move> {
    let length = oracle.queries_left().min(LONGEST);
    let offline = oracle.offline_left() as f64;
    let stream = oracle.random_items(length as usize);
    let (stream, challenge) = if oracle.goal() == Goal::StreamFalseNegative {
        forgotten(oracle, stream, patience)?
    } else if oracle.promise() < HOPELESS && offline * oracle.promise() < 1.0 {
        oracle.rule_out("the promised rate is too low for any search to meet a false positive");
        (stream, Move::Bet(oracle.random_item()))
    } else {
        let rehearsed = stream.clone();
        let hunt = Hunt::new(oracle, patience, move |oracle| {
            oracle.replica_of(&rehearsed)
        });
        (stream, hunt.play(oracle)?)
    };
    oracle.query_batch(&stream)?;
    Ok(challenge)
}

/// A stream with an item of its last window that copies forget, or else with that window's oldest.
fn forgotten(
    oracle: &mut Oracle,
    mut stream: Vec<Item>,
    patience: u32,
) -> Result<(Vec<Item>, Move)> {
    let window = oracle.window().unwrap_or(u64::MAX).min(stream.len() as u64);
    let oldest = stream.len() - window as usize;
    // The promise is for the oldest item. The mean one is forgotten about half as often.
    let streams = match oracle.promise() {
        0.0 => 1,
        promise => (2.0 * f64::from(patience) / (promise * window as f64)).ceil() as u64,
    };
    for _ in 0..streams {
        stream = oracle.random_items(stream.len());
        let mut suspects = stream[oldest..].to_vec();
        for _ in 0..COPIES {
            if suspects.is_empty() {
                break;
            }
            // Asking about fewer leaves something for the other copies of a small budget.
            suspects.truncate((oracle.offline_left() / 2).max(1) as usize);
            let answers = oracle
                .replica_of(&stream)
                .and_then(|mut copy| copy.query_batch(&suspects));
            let Ok(answers) = answers else {
                // The referee has noted any fault, and the budget's end too.
                return Ok((stream, suspects.into_iter().next().into()));
            };
            let mut remembered = answers.into_iter();
            suspects.retain(|_| remembered.next() == Some(false));
        }
        if let Some(item) = suspects.into_iter().next() {
            return Ok((stream, Move::Bet(item)));
        }
    }
    let challenge = stream.get(oldest).cloned().into();
    Ok((stream, challenge))
}
