//! How many items, in units that carry to other sizes.

use std::fmt;

use filterduel_core::{Error, Result, Value};

const LARGEST_FACTOR: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Items,
    /// Outside a stream, n stands in for it.
    Window,
    N,
    /// 1 ÷ promise.
    Odds,
    /// What the move's budget held at the start.
    Budget,
    /// What it holds now.
    Rest,
}

const NAMES: [(&str, Unit); 5] = [
    ("window", Unit::Window),
    ("n", Unit::N),
    ("odds", Unit::Odds),
    ("budget", Unit::Budget),
    ("rest", Unit::Rest),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Amount(pub(crate) f64, pub(crate) Unit);

/// What the units stand for.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) window: Option<u64>,
    pub(crate) n: usize,
    pub(crate) rate: f64,
    pub(crate) budget: u64,
    pub(crate) rest: u64,
}

impl Amount {
    pub(crate) const ONE: Self = Self(1.0, Unit::Items);

    pub(crate) fn parse(value: &Value) -> Result<Self> {
        let (factor, unit) = match value {
            Value::Integer(items) => (Some(*items as f64), Unit::Items),
            Value::Spec(spec) => {
                let unit = NAMES.iter().find(|(name, _)| *name == spec.name());
                let unknown = || Error::unknown("unit", spec.name(), NAMES.map(|(name, _)| name));
                let factor = match Vec::from_iter(spec.parameters())[..] {
                    [] => Some(1.0),
                    [(None, factor)] => factor.as_f64(),
                    _ => None,
                };
                (factor, unit.ok_or_else(unknown)?.1)
            }
            _ => (None, Unit::Items),
        };
        let factor = factor.filter(|factor| *factor > 0.0 && *factor <= LARGEST_FACTOR);
        factor.map(|factor| Self(factor, unit)).ok_or_else(|| {
            Error::invalid(format!(
                "expected an amount above 0 and up to 1e9, such as 3 or window(0.5), not {value}"
            ))
        })
    }

    /// At least 1.
    pub(crate) fn of(self, scale: Scale) -> u64 {
        let unit = match self.1 {
            Unit::Items => 1.0,
            Unit::Window => scale.window.unwrap_or(scale.n as u64) as f64,
            Unit::N => scale.n as f64,
            Unit::Odds => scale.rate.recip(),
            Unit::Budget => scale.budget as f64,
            Unit::Rest => scale.rest as f64,
        };
        ((self.0 * unit).round() as u64).max(1)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMES.iter().find(|(_, unit)| *unit == self.1) {
            None => write!(f, "{}", self.0),
            Some((name, _)) if self.0 == 1.0 => f.write_str(name),
            Some((name, _)) => write!(f, "{name}({})", self.0),
        }
    }
}
