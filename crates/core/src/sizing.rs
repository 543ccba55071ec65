use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Error, Keys, Memo, Registry, Result, Seed};

/// The largest set that a game takes.
pub const MAX_N: usize = 100_000_000;
const MAX_FILTER_GIB: f64 = 4.0;
const BITS_IN_A_GIB: f64 = (1u64 << 33) as f64;

/// A stream whose items are drawn independently and evenly from an alphabet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UniformStream {
    /// The number of items.
    pub length: u64,
    /// The size of the alphabet.
    pub alphabet: f64,
}

impl UniformStream {
    /// `length` items out of `alphabet`.
    pub fn new(length: u64, alphabet: f64) -> Self {
        Self { length, alphabet }
    }
}

/// What a filter is sized for.
#[derive(Clone)]
#[non_exhaustive]
pub struct Sizing<'a> {
    /// The capacity, at least 1.
    pub n: usize,
    /// The false-positive rate asked for, strictly between 0 and 1.
    pub fpr: f64,
    /// The queries that an adversary may make.
    pub queries: u64,
    /// In a stream game, how many earlier items a duplicate may lie among.
    pub window: Option<u64>,
    /// The stream that the game plays, if a uniform one, so that the filter can predict its rates.
    pub uniform: Option<UniformStream>,
    /// The user's keys, for a filter that trains on them.
    pub keys: Option<Arc<Keys>>,
    /// Seeds work that all trials share, such as training. Never a source of keys.
    pub seed: Seed,
    /// Work to share with the other filters of the run, which have the same `seed`.
    pub memo: Memo,
    /// Where a wrapper finds the filter that it wraps.
    pub registry: &'a Registry,
    /// The most that was checked. A wrapper's clone shares it.
    checked_bits: Arc<AtomicU64>,
}

impl<'a> Sizing<'a> {
    /// Room for `n` items at rate `fpr`, against `n` queries.
    pub fn new(registry: &'a Registry, n: usize, fpr: f64) -> Self {
        Self {
            n,
            fpr,
            queries: n as u64,
            window: None,
            uniform: None,
            keys: None,
            seed: Seed::new(0),
            memo: Memo::default(),
            registry,
            checked_bits: Arc::default(),
        }
    }

    /// Refuses a filter of more than 4 GiB. Call it before allocating: a run's memory is
    /// estimated from it. `bits` is a float so that the sum behind it cannot overflow.
    pub fn check_memory(&self, bits: f64) -> Result<()> {
        let gib = bits / BITS_IN_A_GIB;
        if gib <= MAX_FILTER_GIB {
            self.checked_bits.fetch_max(bits as u64, Ordering::Relaxed);
            return Ok(());
        }
        let fitting = what_would_fit(self.n, MAX_FILTER_GIB / gib);
        Err(Error::invalid(format!(
            "this size needs {gib:.1} GiB of memory, and the limit is {MAX_FILTER_GIB} GiB a \
             filter{fitting}"
        )))
    }

    /// The largest size that [`check_memory`](Self::check_memory) has let pass, in bytes.
    #[doc(hidden)]
    pub fn checked_bytes(&self) -> u64 {
        self.checked_bits.load(Ordering::Relaxed) / 8
    }
}

/// A further sentence for a refusal, where there is only this share of the memory that `n` keys take.
pub fn what_would_fit(n: usize, share: f64) -> String {
    // One digit, with some room for a table whose size moves in steps.
    let most = (0.75 * share * n as f64).min(MAX_N as f64) as u64;
    let Some(unit) = most.checked_ilog10().map(|digits| 10u64.pow(digits)) else {
        return String::new();
    };
    format!(". If `n` is the cause, {} would fit", most / unit * unit)
}
