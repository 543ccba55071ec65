//! What a saved cell says, as typed values. Nothing above reads its words for itself.

use filterduel_core::vocabulary::{
    ASKED_RATE, BETS, CURVE, DIED, DISTINCT_KEYS, Detail, FALSE_NEGATIVE_TRIALS, FNR, FPR, Family,
    MEMBERS_REFUSED, MONOTONE, PROFIT, THEORY_FNR, THEORY_FPR, THRESHOLDS, THROWN, Witness,
};

use crate::{Cell, Part, Results, Shard, Standing, Verdict};

/// The name of the suite that `play` makes of one cell.
pub const PLAY: &str = "play";

/// In the reason of a starved cell, what stands before its shortages.
pub const BEFORE_SHORTAGES: &str = ", but ";

/// A spec's name, without its parameters.
pub fn name(spec: &str) -> &str {
    spec.split_once('(').map_or(spec, |(name, _)| name)
}

/// The name of their suite, if they came from one.
pub fn suite_name(results: &Results) -> Option<&str> {
    Some(&*results.suite).filter(|name| !["", PLAY].contains(name))
}

/// Their shard, if it leaves out the cells of others.
pub fn partial_shard(results: &Results) -> Option<Shard> {
    results.shard.filter(|shard| shard.count() > 1)
}

/// Its family of games, if that calls for advice of its own.
pub fn family(cell: &Cell) -> Option<Family> {
    (Family::ALL.into_iter()).find(|family| family.name() == cell.family)
}

/// Whether its filter saw a stream, and so had no set.
pub fn is_stream(cell: &Cell) -> bool {
    family(cell) == Some(Family::Stream)
}

/// Whether its rate is that of a test for clustering, and not an error rate.
pub fn tests_clustering(cell: &Cell) -> bool {
    name(&cell.game) == MONOTONE
}

/// Whether its evidence is of this kind.
pub fn shows(cell: &Cell, witness: Witness) -> bool {
    (cell.evidence.as_ref()).is_some_and(|evidence| evidence.kind == witness.name())
}

/// Whether its game only measures. A cell with a vacuous promise is `measured` too, but has an
/// interval like the judged cells beside it.
pub fn is_measurement(cell: &Cell) -> bool {
    cell.verdict == Verdict::Measured && cell.low.is_none()
}

/// Its rate, and the independent samples that it is the mean of. Trials that outnumber the keys
/// they are played on are not such.
pub fn mean_and_samples(cell: &Cell) -> Option<(f64, u64)> {
    let samples = match PROFIT.get(&cell.details) {
        Some(_) => BETS.get(&cell.details)?,
        None => cell.trials,
    };
    let are_fresh = (DISTINCT_KEYS.get(&cell.details)).is_none_or(|keys| samples <= keys);
    Some((cell.rate?, samples)).filter(|_| are_fresh)
}

/// The tests among which the one behind its rate was picked.
pub fn tests_tried(cell: &Cell) -> f64 {
    cell.detail(THRESHOLDS.0).unwrap_or(1.0).max(1.0)
}

/// Whether it ended in the filter's own exception or panic.
pub fn threw(cell: &Cell) -> bool {
    THROWN.get(&cell.details).is_some()
}

/// Whether it ended with the filter's process.
pub fn died(cell: &Cell) -> bool {
    DIED.get(&cell.details).is_some()
}

/// What a starved attack lacked and how to supply it, in words.
pub fn shortages(cell: &Cell) -> Option<&str> {
    let after = cell.reason.split_once(BEFORE_SHORTAGES);
    cell.is_starved()
        .then(|| after.map_or(&*cell.reason, |(_, shortages)| shortages))
}

/// The trials in which a member read absent, in a game that is about something else.
pub fn lost_members(cell: &Cell) -> u64 {
    FALSE_NEGATIVE_TRIALS.get(&cell.details).unwrap_or(0)
}

/// Whether its builds turned members away, and so were measured on a smaller set.
pub fn refuses_members(cell: &Cell) -> bool {
    MEMBERS_REFUSED.get(&cell.details).is_some()
}

/// Whether the filter took the rate asked for as a hint, and promises a much higher one.
pub fn has_lax_promise(cell: &Cell) -> bool {
    ASKED_RATE.get(&cell.details).is_some()
}

/// Whether its filter has the memory of `full` for half of the set or less, as one of a fixed size
/// does.
pub fn underfills(cell: &Cell, full: &Cell) -> bool {
    let roomy = |bits: u64| full.bits.is_some_and(|full| bits >= full);
    cell.n <= full.n.div_ceil(2) && cell.n < full.n && cell.bits.is_some_and(roomy)
}

/// One of a stream's two kinds of error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mistake {
    /// A new item taken for a duplicate.
    FalsePositive,
    /// A duplicate taken for a new item.
    FalseNegative,
}

impl Mistake {
    /// Both kinds.
    pub const ALL: [Self; 2] = [Self::FalsePositive, Self::FalseNegative];

    /// The details that hold its rate, as measured and as predicted.
    fn details(self) -> [Detail<f64>; 2] {
        match self {
            Self::FalsePositive => [FPR, THEORY_FPR],
            Self::FalseNegative => [FNR, THEORY_FNR],
        }
    }

    /// Its rate over the cell's whole stream.
    pub fn rate(self, cell: &Cell) -> Option<f64> {
        self.details()[0].get(&cell.details)
    }

    /// What theory makes of that rate.
    pub fn predicted(self, cell: &Cell) -> Option<f64> {
        self.details()[1].get(&cell.details)
    }

    /// The items seen and its rate so far, at points along the stream.
    pub fn curve(self, cell: &Cell) -> Vec<(u64, f64)> {
        let curve = CURVE.get(&cell.details).unwrap_or_default();
        let rates = match self {
            Self::FalsePositive => curve.fpr,
            Self::FalseNegative => curve.fnr,
        };
        curve.items.into_iter().zip(rates).collect()
    }
}

/// A detail named `theory_*`, which is how any filter or game gets a prediction plotted.
pub struct Prediction {
    /// The rest of its name, such as `fnr as stated`.
    pub words: String,
    /// The error that those words start with, and the ones that follow.
    pub of: Option<(Mistake, String)>,
    /// What it predicts.
    pub value: f64,
}

/// Its predictions that are numbers.
pub fn predictions(cell: &Cell) -> impl Iterator<Item = Prediction> {
    cell.details.iter().filter_map(|(name, value)| {
        let words = name.strip_prefix("theory_")?.replace('_', " ");
        let (first, rest) = words.split_once(' ').unwrap_or((&words, ""));
        let of = (Mistake::ALL.into_iter()).find(|mistake| mistake.details()[0].0 == first);
        Some(Prediction {
            of: of.map(|mistake| (mistake, rest.to_owned())),
            words,
            value: value.as_f64()?,
        })
    })
}

/// The threats that this entry's own includes, and whose operation its filter lacks. Its score is
/// then that of an easier test.
pub fn parts_unplayed<'a>(results: &'a Results, entry: &Standing) -> Vec<&'a str> {
    let includes = results.groups.iter().find_map(|group| match &group.part {
        Some(Part::Counts {
            threat, includes, ..
        }) if *threat == entry.threat => Some(includes),
        _ => None,
    });
    let row = || (results.ranking.iter()).filter(|own| own.filter == entry.filter);
    let is_unplayed = |part: &&String| entry.score >= 1.0 && row().all(|own| own.threat != **part);
    let parts = includes.into_iter().flatten().filter(is_unplayed);
    parts.map(String::as_str).collect()
}
