use filterduel_challenger::Settings;
use filterduel_core::referee::MAX_N;
use filterduel_core::{Error, Item, Result, Value};
use filterduel_stats::Standard;
use serde::Deserialize;

const DEFAULT_SEED: u64 = 1;
const MAX_TRIALS: u64 = 1_000_000_000_000;

macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// Settings of a run. Those left out come from the suite, or else take their defaults.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$doc])* pub $name: Option<$type>,)*
        }

        impl Options {
            const NAMES: &[&str] = &[$(stringify!($name)),*];

            $(
                $(#[$doc])*
                #[must_use]
                pub fn $name(mut self, value: $type) -> Self {
                    self.$name = Some(value);
                    self
                }
            )*

            /// These settings, with `weaker` filling the gaps.
            pub(crate) fn over(self, weaker: Self) -> Self {
                Self { $($name: self.$name.or(weaker.$name),)* }
            }
        }
    };
}

options! {
    /// The size of the set. By default 1,000, or all of a key file's labelled members.
    n: usize,
    /// The false-positive rate asked for. By default 0.01.
    fpr: f64,
    /// The queries in a trial. By default 1,000.
    queries: u64,
    /// The offline lookups in a trial. By default 2 × queries ÷ promise, up to 100 million.
    offline: u64,
    /// Plays exactly this many trials. By default a cell plays until it is decided.
    trials: u64,
    /// Caps the trials of a cell that plays until it is decided.
    max_trials: u64,
    /// The share by which a rate may exceed its promise unbroken. By default 0.1.
    tolerance: f64,
    /// The multiple of the promise that `held` rules out. By default 1.5.
    margin: f64,
    /// The chance of any false `broken` in the run. By default 0.01.
    alpha: f64,
    /// The seed of all randomness. By default 1.
    seed: u64,
    /// The operations on filters after which an undecided cell gives up. By default 2 billion.
    max_work: u64,
    /// The multiple of `max_work` that a cell with a break in sight may take. By default 16.
    overtime: u64,
    /// The false-positive rate to judge against. By default, the filter's own promise.
    promise: f64,
    /// Whether `reveal` access reads the filter's saved form, with any key that is in it.
    saved_form: bool,
}

impl Options {
    /// The one setting that a suite writes as `name: value`.
    pub(crate) fn single(name: &str, value: &Value) -> Result<Self> {
        if !Self::NAMES.contains(&name) {
            return Err(Error::unknown("setting", name, Self::NAMES.iter().copied()));
        }
        let refuse = || Error::invalid(format!("`{name}` cannot be {value}"));
        if value.as_f64().is_none() && !matches!(value, Value::Bool(_)) {
            return Err(refuse());
        }
        let single: Self =
            serde_json::from_str(&format!(r#"{{"{name}": {value}}}"#)).map_err(|_| refuse())?;
        single.check().map(|()| single)
    }

    pub(crate) fn check(self) -> Result<()> {
        if let Some(n) = self.n.filter(|n| *n > MAX_N) {
            // This refusal knows the machine, and so can name a size that fits.
            filterduel_memory::check((n as u64).saturating_mul(size_of::<Item>() as u64), n)?;
        }
        self.settings(None).check()?;
        let Standard {
            alpha,
            tolerance,
            margin,
            ..
        } = self.standard();
        let trials = [("trials", self.trials), ("max_trials", self.max_trials)];
        let mut trials = trials.into_iter().filter_map(|(name, n)| Some((name, n?)));
        let bad_trials = trials.find(|(_, n)| !(1..=MAX_TRIALS).contains(n));
        Err(Error::invalid(if let Some((name, n)) = bad_trials {
            format!("`{name}` must be from 1 to {MAX_TRIALS}, not {n}")
        } else if !(1e-100..1.0).contains(&alpha) {
            format!("`alpha` must be a chance above 0 and below 1, not {alpha}")
        } else if !(0.0..f64::INFINITY).contains(&tolerance) {
            format!("`tolerance` must be 0 or more, not {tolerance}")
        } else if !(margin > 1.0 && margin.is_finite()) {
            format!("`margin` must be more than 1, not {margin}")
        } else {
            return Ok(());
        }))
    }

    pub(crate) fn settings(self, default_n: Option<usize>) -> Settings {
        let mut settings = Settings::default();
        settings.n = self.n.or(default_n).unwrap_or(settings.n);
        settings.fpr = self.fpr.unwrap_or(settings.fpr);
        settings.queries = self.queries.unwrap_or(settings.queries);
        (settings.offline, settings.promise) = (self.offline, self.promise);
        settings.saved_form = self.saved_form == Some(true);
        settings
    }

    pub(crate) fn seed_or_default(self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    pub(crate) fn standard(self) -> Standard {
        let mut standard = Standard::default();
        standard.alpha = self.alpha.unwrap_or(standard.alpha);
        standard.tolerance = self.tolerance.unwrap_or(standard.tolerance);
        standard.margin = self.margin.unwrap_or(standard.margin);
        standard
    }
}
