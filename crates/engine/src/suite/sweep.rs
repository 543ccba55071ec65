use filterduel_core::{Error, Result, Spec, Value};

use crate::Options;

const ROLES: [&str; 3] = ["filter", "adversary", "game"];

/// The values that a setting, or a parameter such as `filter.inner.bits`, takes in turn.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(crate) name: String,
    pub(crate) values: Vec<Value>,
}

impl Axis {
    pub(crate) fn new(name: &str, values: Vec<Value>) -> Result<Self> {
        let name = name.to_lowercase().replace('-', "_");
        if values.is_empty() {
            return Err(Error::invalid(format!(
                "the sweep over `{name}` has no values"
            )));
        }
        match name.split_once('.') {
            Some((role, _)) if ROLES.contains(&role) => {}
            Some((role, _)) => return Err(Error::unknown("role", role, ROLES)),
            None if ["alpha", "seed"].contains(&name.as_str()) => {
                return Err(Error::invalid(format!("a run has only one `{name}`")));
            }
            None => {
                (values.iter()).try_for_each(|value| Options::single(&name, value).map(drop))?
            }
        }
        Ok(Self { name, values })
    }
}

/// One value from each axis of a sweep.
#[derive(Clone, Default)]
pub(crate) struct Point<'a>(Vec<(&'a str, &'a Value)>);

impl<'a> Point<'a> {
    pub(crate) fn count(axes: &[Axis]) -> usize {
        (axes.iter()).fold(1, |count, axis| count.saturating_mul(axis.values.len()))
    }

    /// Every point, with the first axis changing fastest.
    pub(crate) fn all(axes: &'a [Axis]) -> Vec<Self> {
        axes.iter().fold(vec![Self::default()], |points, axis| {
            let extend = |value| {
                let points = points.iter().cloned();
                points.map(move |mut point| {
                    point.0.push((&axis.name, value));
                    point
                })
            };
            axis.values.iter().flat_map(extend).collect()
        })
    }

    pub(crate) fn options(&self) -> Result<Options> {
        let mut settings = self.0.iter().filter(|(name, _)| !name.contains('.'));
        settings.try_fold(Options::default(), |options, (name, value)| {
            Ok(Options::single(name, value)?.over(options))
        })
    }

    /// The spec of a filter, an adversary or a game, with this point's parameters set.
    pub(crate) fn apply(&self, role: &str, spec: &Spec) -> Result<Spec> {
        let own = |(name, value): &(&'a str, &'a Value)| {
            Some((name.strip_prefix(role)?.strip_prefix('.')?, *value))
        };
        let mut parameters = self.0.iter().filter_map(own);
        parameters.try_fold(spec.clone(), |spec, (path, value)| set(spec, path, value))
    }
}

fn set(spec: Spec, path: &str, value: &Value) -> Result<Spec> {
    let Some((outer, rest)) = path.split_once('.') else {
        return Ok(spec.with(path, value.clone()));
    };
    let Some(Value::Spec(inner)) = spec.get(outer) else {
        let cause = format!("to sweep `{path}`, write out the `{outer}` of `{spec}`");
        return Err(Error::invalid(cause));
    };
    let inner = set(inner.clone(), rest, value)?;
    Ok(spec.with(outer, Value::Spec(inner)))
}
