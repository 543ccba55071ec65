//! Picks the cell that shows a cause best, and gathers its evidence once.

use std::collections::HashMap;

use filterduel_core::vocabulary::LOSSES_WITHOUT_REFUSAL;
use filterduel_core::{Access, Result};

use super::Evidence;
use super::shrink::LARGEST_TRIED;
use crate::diagnosis::Fault;
use crate::played::Symptom;
use crate::probe::Role;
use crate::{Audit, Cause};

/// Evidence by the index of its cell and its symptom. An audit reports after every round.
#[derive(Default)]
pub(crate) struct Locker(HashMap<(usize, String), Evidence>);

impl Locker {
    /// The clearest of the faults, and its evidence.
    pub(crate) fn evidence<'a>(
        &mut self,
        audit: &Audit,
        cause: Cause,
        faults: &[Fault<'a>],
    ) -> Result<(Fault<'a>, Evidence)> {
        let clearer =
            |a: Fault<'a>, b: &Fault<'a>| if obscurity(b) < obscurity(&a) { *b } else { a };
        let lead = faults.iter().fold(faults[0], clearer);
        let key = (lead.played.index, format!("{:?}", lead.symptom));
        if !self.0.contains_key(&key) {
            let evidence = Evidence::gather(&audit.registry, audit.seed, cause, lead)?;
            self.0.insert(key.clone(), evidence);
        }
        let mut evidence = self.0[&key].clone();
        // A follow-up may have named the cause anew.
        evidence.cause = cause;
        Ok((lead, evidence))
    }
}

/// The plainest traffic comes first. Then, for a rate, the cell furthest beyond doubt, and for
/// anything else the smallest one that looked for it.
fn obscurity(fault: &Fault) -> ([bool; 4], f64) {
    let Fault { played, folded, .. } = *fault;
    let attack = played.cell.access != Access::Honest;
    match fault.symptom {
        Symptom::Excess(limit) => {
            let searched = matches!(played.probe.role, Role::Search | Role::Study(_));
            (
                [folded, attack, searched, !played.is_plain()],
                limit / played.low(),
            )
        }
        Symptom::Twins(_) => ([false; 4], 0.0),
        // It has no case to show. The more builds it has, the surer a replay is to meet a failure.
        Symptom::Strain => ([folded, true, true, true], -(played.cell.trials as f64)),
        symptom => {
            let in_passing = symptom == Symptom::Loss && played.probe.role != Role::Exact;
            let provoked = LOSSES_WITHOUT_REFUSAL.get(&played.cell.details) == Some(0);
            let is_vast = (played.throw.iter()).any(|throw| throw.case.size() > LARGEST_TRIED);
            let is_long = is_vast || matches!(symptom, Symptom::Slips(_));
            (
                [folded, attack || in_passing, is_long, provoked],
                played.cell.n as f64,
            )
        }
    }
}
