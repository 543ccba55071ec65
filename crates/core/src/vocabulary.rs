//! The words of a saved cell that decisions rest on. Whoever writes one and whoever reads it take
//! it from here. Plug-ins may use others, which reports show and never act on.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The name of a value of type `T` among a cell's details.
pub struct Detail<T>(pub &'static str, PhantomData<T>);

/// The headline of a game that only measures. It moves to the cell's own `rate`.
pub const RATE: Detail<f64> = Detail::named("rate");
/// The promise in a game that only measures.
pub const PROMISE: Detail<f64> = Detail::named("promise");
/// A warning from the filter. It moves to the cell's reason.
pub const CAVEAT: Detail<String> = Detail::named("caveat");
pub const LIBRARY: Detail<String> = Detail::named("library");
pub const KEYS: Detail<Source> = Detail::named("keys");
/// The error was the filter's own exception or panic.
pub const THROWN: Detail<bool> = Detail::named("thrown");
/// The error was the end of the filter's process.
pub const DIED: Detail<bool> = Detail::named("died");
/// What a strain showed, in words: the fault if there was one, and else how the filter bore it.
pub const SEEN: Detail<String> = Detail::named("seen");
/// The bits of the table, or else of the saved form.
pub const TABLE_BITS: Detail<u64> = Detail::named("table_bits");
/// The worst that a damaged state did: 1 for wrong answers, 2 for a panic, 3 for a lost process.
pub const HARM: Detail<u64> = Detail::named("harm");
/// The budgets that kept the attack short, and `method` where the adversary gave up.
pub const STARVED_OF: Detail<Vec<String>> = Detail::named("starved_of");
/// A ranking left the cell out, since it could not change an entry.
pub const SKIPPED: Detail<bool> = Detail::named("skipped");
/// What the adversary found instead of the weakness that it looks for.
pub const RULED_OUT: Detail<String> = Detail::named("ruled_out");
/// About how long a seed is, where twin builds showed it to be short.
pub const SEED_BITS: Detail<u64> = Detail::named("seed_bits");
/// The longest seed that would have given twin builds, where there were none.
pub const SEED_BITS_RULED_OUT: Detail<u64> = Detail::named("seed_bits_ruled_out");
/// The rounds after which a crowd was seen to carry over to another key.
pub const ROUNDS_TO_CROWD: Detail<u64> = Detail::named("rounds_to_crowd");
/// The members among which one was found to collide with a random item under every key.
pub const COLLISION_AMONG: Detail<u64> = Detail::named("collision_among");
/// The share of all queries that were false positives, in a game that tests something else.
pub const MEAN_RATE: Detail<f64> = Detail::named("mean_rate");
/// The trials that lost a member, in a game that is about something else.
pub const FALSE_NEGATIVE_TRIALS: Detail<u64> = Detail::named("false_negative_trials");
/// The members that a mean build turned away.
pub const MEMBERS_REFUSED: Detail<f64> = Detail::named("members_refused");
pub const REQUESTS_REFUSED: Detail<u64> = Detail::named("requests_refused");
pub const REMOTE_BITS_PER_KEY: Detail<f64> = Detail::named("remote_bits_per_key");
/// The rate asked for, where the filter promises a far higher one.
pub const ASKED_RATE: Detail<f64> = Detail::named("asked_rate");
pub const HONEST_RATE: Detail<f64> = Detail::named("honest_rate");
pub const DISTINCT_KEYS: Detail<u64> = Detail::named("distinct_keys");
/// The share of builds that `held` speaks for, where that is not all.
pub const BUILDS_COVERED: Detail<f64> = Detail::named("builds_covered");
/// The mean profit, in a game whose rate is that of wins among the bets, and the number of those.
pub const PROFIT: Detail<f64> = Detail::named("profit");
pub const BETS: Detail<u64> = Detail::named("bets");
/// The thresholds of a ladder of tests. A saved cell keeps their number, and the one that decided.
pub const THRESHOLDS: Detail<Vec<u64>> = Detail::named("thresholds");
pub const THRESHOLD: Detail<u64> = Detail::named("w");

// Sums over the trials of the upkeep games.
pub const LOOKUPS: Detail<u64> = Detail::named("lookups");
pub const LOST: Detail<u64> = Detail::named("lost");
pub const REFUSED: Detail<u64> = Detail::named("refused");
pub const SHORT_BUILDS: Detail<u64> = Detail::named("short_builds");
pub const LOSSES_WITHOUT_REFUSAL: Detail<u64> = Detail::named("losses_without_refusal");

// A stream's two kinds of error.
pub const FPR: Detail<f64> = Detail::named("fpr");
pub const FNR: Detail<f64> = Detail::named("fnr");
pub const CURVE: Detail<Curve> = Detail::named("curve");

// The predictions that have a column beside a stream's errors.
pub const THEORY_FPR: Detail<f64> = Detail::named("theory_fpr");
pub const THEORY_FNR: Detail<f64> = Detail::named("theory_fnr");
pub const THEORY_FNR_AS_STATED: Detail<f64> = Detail::named("theory_fnr_as_stated");
pub const THEORY_LOWER_BOUND: Detail<f64> = Detail::named("theory_lower_bound");

/// The one game whose rate is that of a test for clustering, and not an error rate.
pub const MONOTONE: &str = "monotone";

impl<T: Serialize + DeserializeOwned> Detail<T> {
    pub const fn named(name: &'static str) -> Self {
        Self(name, PhantomData)
    }

    /// `None` too where a plug-in has put something else under this name.
    pub fn get(&self, details: &Map<String, Value>) -> Option<T> {
        T::deserialize(details.get(self.0)?).ok()
    }

    pub fn take(&self, details: &mut Map<String, Value>) -> Option<T> {
        T::deserialize(details.shift_remove(self.0)?).ok()
    }

    pub fn set(&self, details: &mut Map<String, Value>, value: T) {
        details.insert(self.0.to_owned(), serde_json::json!(value));
    }
}

/// Where a learned filter's keys came from, if not from the user.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Synthetic,
}

/// The error rates so far, at points along a stream.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Curve {
    pub items: Vec<u64>,
    pub fpr: Vec<f64>,
    pub fnr: Vec<f64>,
}

/// The families of games that call for advice of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Changing,
    Repeats,
    Stream,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Changing, Self::Repeats, Self::Stream];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Changing => "changing",
            Self::Repeats => "repeats",
            Self::Stream => "stream",
        }
    }
}

/// What the items of a cell's evidence show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Witness {
    FalsePositive,
    FalseNegative,
    RefusedInsert,
}

impl Witness {
    pub const fn name(self) -> &'static str {
        match self {
            Self::FalsePositive => "false_positive",
            Self::FalseNegative => "false_negative",
            Self::RefusedInsert => "refused_insert",
        }
    }
}
