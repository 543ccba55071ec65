//! The queuing construction: a window made of any stream filter, by rotating small copies of it.

mod rotation;

use filterduel_core::{
    Ability, Blueprint, Design, Entry, Error, Facts, Goal, Promise, Result, Sizing, Spec,
    UniformStream, Value,
};
use serde::{Deserialize, Serialize};

use self::rotation::Plan;
use super::{MAX_WINDOW, THESIS, at_least_once, game_window, stream_facts, uniform};
use crate::parameters::within;

/// A lookup asks every part, and the parts of nested filters multiply.
const MAX_PARTS: u64 = 10_000;

/// The public parameter that counts them.
const ALL_PARTS: &str = "all_parts";

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Splits a stream filter's memory into parts, and renews the oldest in turn";
    Entry::of::<Queuing>("queuing", summary).cites(&format!("{THESIS}, Algorithm 6"))
}

#[derive(Serialize, Deserialize)]
struct Queuing {
    /// Its `memory`, if it has one, is the memory of all the parts together.
    inner: Spec,
    parts: u64,
    /// The items that a part takes. By default the parts together take a window.
    capacity: Option<u64>,
}

impl Default for Queuing {
    fn default() -> Self {
        Self {
            inner: Spec::named("qht"),
            parts: 10,
            capacity: None,
        }
    }
}

impl Design for Queuing {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let parts = within("parts", self.parts, 1..=MAX_PARTS)?;
        let capacity = self
            .capacity
            .unwrap_or((game_window(sizing) / parts).max(1));
        let capacity = within("capacity", capacity, 1..=MAX_WINDOW)?;

        let spec = self.part(sizing)?;
        let mut own = sizing.clone();
        (own.window, own.queries) = (Some(capacity), capacity);
        own.uniform = (sizing.uniform).map(|stream| UniformStream::new(capacity, stream.alphabet));
        let part = sizing.registry.make::<dyn Design>(&spec)?.plugin.plan(&own);
        let part = part.map_err(|error| error.at(format_args!("each part, `{spec}`")))?;
        let inner = part.facts();
        if !inner.can(Ability::Stream) {
            let cause = format!("`{}` is not a stream filter", spec.name());
            return Err(Error::invalid(cause).at("parameter `inner`"));
        }
        let all_parts = parts * inner.public.get(ALL_PARTS).map_or(1, |n| *n as u64);
        within("parts", all_parts, 1..=MAX_PARTS)?;

        let mut facts = stream_facts(inner.can(Ability::Keyed))
            .public("parts", parts as f64)
            .public("rotation", capacity as f64)
            .public(ALL_PARTS, all_parts as f64);
        facts.irreproducible = inner.irreproducible;
        let layout = Layout { parts, capacity };
        facts = layout.false_positives(facts, &inner, sizing);
        facts = layout.false_negatives(facts, &inner, sizing);
        Ok(Box::new(Plan::new(part, parts as usize, capacity, facts)))
    }
}

impl Queuing {
    /// The inner filter with its share of the memory.
    fn part(&self, sizing: &Sizing) -> Result<Spec> {
        let spec = sizing.registry.make::<dyn Design>(&self.inner)?.label;
        let default = || {
            let mut entries = sizing.registry.entries::<dyn Design>();
            let parameters = entries.find(|e| e.name() == spec.name())?.parameters();
            let (_, default) = parameters.into_iter().find(|(name, _)| *name == "memory")?;
            default?.parse().ok()
        };
        let Some(memory) = spec.get("memory").and_then(Value::as_f64).or_else(default) else {
            return Ok(spec);
        };
        sizing.check_memory(memory)?;
        let share = memory as i128 / i128::from(self.parts);
        Ok(spec.with("memory", Value::Integer(share)))
    }
}

/// The thesis's L and c.
#[derive(Clone, Copy)]
struct Layout {
    parts: u64,
    capacity: u64,
}

impl Layout {
    fn false_positives(self, mut facts: Facts, inner: &Facts, sizing: &Sizing) -> Facts {
        let Some(full) = inner.bound_for(Goal::StreamFalsePositive) else {
            return facts;
        };
        let (parts, window) = (self.parts as f64, game_window(sizing));
        // Theorem 4.5.3, with the parts that are still empty at the start left out.
        if let (Some(stream), Some(filling)) = (sizing.uniform, inner.theory.get("theory_fpr")) {
            let rate = |items: f64| {
                let filled = (items / self.capacity as f64).floor().min(parts - 1.0);
                1.0 - (1.0 - at_least_once(full.rate, filled)) * (1.0 - filling)
            };
            facts = facts.theory("theory_fpr", uniform::over_unseen(stream, window, rate));
        }
        let basis = if self.parts * self.capacity <= window {
            "Theorem 4.7.1"
        } else {
            "Theorem 4.5.1, as Theorem 4.7.1 sets no limit where the parts outlast the window"
        };
        let promise = Promise::new(at_least_once(full.rate, parts), basis);
        facts.bound(Goal::StreamFalsePositive, promise)
    }

    /// Theorem 4.7.2. Its q is 0, since an adversary can leave the other parts empty or nearly so.
    fn false_negatives(self, facts: Facts, inner: &Facts, sizing: &Sizing) -> Facts {
        let goal = Goal::StreamFalseNegative;
        if game_window(sizing) > (self.parts - 1) * self.capacity {
            let basis = "Theorem 4.7.2, where the window outlasts the parts";
            return facts.bound(goal, Promise::new(1.0, basis));
        }
        let Some(Promise { rate, .. }) = inner.bound_for(goal) else {
            return facts;
        };
        // The statement's min(1 − q, p) would have even honest traffic break every filter.
        let promise = Promise::new(*rate, "Theorem 4.7.2, with the max that its proof argues");
        let stated = rate.powf(self.parts as f64);
        facts.bound(goal, promise).theory("stated_fn_bound", stated)
    }
}
