//! The one filter that a ranking comes to.

use filterduel_core::Offer;

use crate::reading::parts_unplayed;
use crate::{Cost, Recommendation, Results, Standing};

/// Below this score, a filter errs far more often than was asked.
pub const SOUND: f64 = 85.0;
/// Filters within this multiple of the least memory count as equally small.
const AS_SMALL: f64 = 1.25;
/// Sums of scores that are this close owe their order to chance.
const NOISE: f64 = 5.0;

/// A filter that can be installed, and is settled high.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    entry: &'a Standing,
    cost: &'a Cost,
    offer: &'a Offer,
    /// The sum of its settled scores against the other threats.
    elsewhere: f64,
}

pub(crate) fn of(results: &Results) -> Option<Recommendation> {
    let (ranking, costs, threat) = (&results.ranking, &results.costs, results.threat.as_deref()?);
    let settled = || ranking.iter().filter(|entry| entry.settled);
    let high = settled().filter(|entry| entry.threat == threat && entry.score >= SOUND);
    let mut candidates = Vec::from_iter(high.filter_map(|entry| {
        let cost = costs.iter().find(|cost| cost.filter == entry.filter)?;
        let others = settled().filter(|own| own.filter == entry.filter && own.threat != threat);
        Some(Candidate {
            entry,
            cost,
            offer: cost.offer.as_ref()?,
            elsewhere: others.map(|own| own.score).sum(),
        })
    }));
    let (
        Candidate {
            entry, cost, offer, ..
        },
        steps,
    ) = best(candidates.clone())?;
    candidates.retain(|other| offer.is_ours && !other.offer.is_ours);

    let mut why = format!(
        "Of the filters that can be installed, it has the top settled score against {threat}, {}{}.",
        entry.score.floor(),
        steps.concat()
    );
    let easier = |part| format!(" It was played without {part}, which is an easier test.");
    why.extend(parts_unplayed(results, entry).into_iter().map(easier));
    why.extend(offer.is_ours.then_some(" It is filterduel's own."));
    why.extend(
        offer
            .known_bug
            .iter()
            .map(|bug| format!(" It has a known bug. {bug}")),
    );
    Some(Recommendation {
        filter: entry.filter.clone(),
        threat: threat.to_owned(),
        why,
        install: offer.install.clone(),
        key: offer.key.clone(),
        watch: watch(cost),
        known_bug: offer.known_bug.clone(),
        third_party: best(candidates).map(|(other, _)| other.entry.filter.clone()),
    })
}

/// The rule's choice, with words for each step after the first that put a rival out.
fn best(mut rivals: Vec<Candidate<'_>>) -> Option<(Candidate<'_>, Vec<&'static str>)> {
    type Measure = fn(&Candidate) -> f64;
    // Less is better, and what was not measured is worst.
    let steps: [(Measure, f64, &str); 4] = [
        (|own| -own.entry.score.floor(), 0.0, ""),
        (
            |own| own.cost.whole_bits_per_key().map_or(f64::MAX, f64::ln),
            AS_SMALL.ln(),
            "; among those it is within 25% of the least memory",
        ),
        (
            |own| -own.elsewhere,
            NOISE,
            "; among those it does best against the other threats played",
        ),
        (
            |own| own.cost.lookup_ns.unwrap_or(f64::MAX),
            0.0,
            "; among those it is the fastest",
        ),
    ];
    let mut decisive = Vec::new();
    for (measure, slack, words) in steps {
        let (least, before) = (rivals.iter().map(measure).reduce(f64::min)?, rivals.len());
        rivals.retain(|own| measure(own) <= least + slack);
        decisive.extend((rivals.len() < before).then_some(words));
    }
    Some((*rivals.first()?, decisive))
}

fn watch(cost: &Cost) -> String {
    let start = "The rate that you see, and the fill";
    match cost.rate_at_double {
        Some(rate) if rate >= 1e-3 => {
            format!("{start}: twice the keys give {:.1}%.", 100.0 * rate)
        }
        Some(_) => format!("{start}: its rate holds only up to its capacity."),
        None => format!("{start}: it takes no more keys than it has room for."),
    }
}
