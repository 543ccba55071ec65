//! The filters that a ranking plays.

use filterduel_core::{Ability, Error, Registry, Result, Spec};
use filterduel_results::{Idle, idle};

use super::Rank;
use crate::plan::select::{Catalogue, probe_one};

#[derive(Default)]
pub(super) struct Field {
    pub(super) of_sets: Vec<Spec>,
    pub(super) of_streams: Vec<Spec>,
    /// Those that lack what the user needs.
    pub(super) left_out: Vec<Idle>,
}

impl Rank {
    pub(super) fn asks_for_streams(&self) -> bool {
        !self.filters.is_empty() || self.window.or(self.memory).is_some()
    }

    pub(super) fn field(
        &self,
        registry: &Registry,
        catalogue: &Catalogue,
        has_keys: bool,
    ) -> Result<Field> {
        let mut filters = catalogue.spelled_out(&self.filters, Catalogue::filters)?;
        if filters.is_empty() {
            // Whoever brings keys, a threat or a need has a set in mind.
            let has_set = has_keys || !self.only.is_empty() || !self.needs.is_empty();
            filters = catalogue.filters(&match has_set && !self.asks_for_streams() {
                true => "all(practical: true, lacks: [stream])".parse()?,
                false => "all(practical: true)".parse()?,
            })?;
        }
        let mut field = Field::default();
        for filter in filters {
            // One that cannot be probed says why when it is sized.
            let facts = probe_one(registry, &filter).ok();
            let lacks = |need: &&Ability| facts.as_ref().is_some_and(|facts| !facts.can(**need));
            if let Some(need) = self.needs.iter().find(lacks) {
                let reason = format!("left out for lack of `{need}`");
                field.left_out.push(idle("filter", filter, reason));
            } else if facts.is_some_and(|facts| facts.can(Ability::Stream)) {
                field.of_streams.push(filter);
            } else {
                field.of_sets.push(filter);
            }
        }
        match field.left_out.first() {
            Some(Idle { name, reason, .. })
                if field.of_sets.is_empty() && field.of_streams.is_empty() =>
            {
                Err(Error::invalid(format!(
                    "no filter has all that `needs` asks for; `{name}` is {reason}"
                )))
            }
            _ => Ok(field),
        }
    }
}
