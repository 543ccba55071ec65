//! Full filters at many drawn sizes. A size that refuses members gets fresh builds here, and one
//! whose rate looks too high gets them in `follow_up`.

use filterduel_core::vocabulary::SHORT_BUILDS;

use crate::check::{Cause, Check, Draw, FollowUp, Meaning, Played, Probe, Role, Round};
use crate::sizes::THOROUGH_FACTOR;

pub(super) const CHECK: Check = Check {
    follow_up: Some(FollowUp {
        topic: "a follow-up on refused inserts",
        most: MOST_REFUSAL_PROOFS,
        next: |cells, found| Vec::from_iter(refusal_proof(cells, found)),
    }),
    ..Check::new(2, probes, MEANINGS)
};

/// The capacities at which one round of the survey ends and the next begins.
const STEPS: [usize; 5] = [200, 5000, 40_000, 100_000, 600_000];
/// A survey aims to see this many positives at the promised rate.
const POSITIVES: f64 = 200.0;

const LOW_OWN_RATE: f64 = 1e-3;
const DEEP_POSITIVES: f64 = 15.0;
const MOST_DEEP_LOOKUPS: f64 = 1e6;
const MOST_REFUSAL_PROOFS: usize = 4;

fn probes(draw: &Draw) -> Vec<Probe> {
    let survey = |round, (n, fpr), lookups| Probe {
        round,
        ..Probe::measure(Role::Survey, (n, fpr), n, lookups)
    };
    let factor = if draw.thorough { THOROUGH_FACTOR } else { 1 };
    let mut probes = Vec::from_iter(draw.full.iter().map(|&(n, fpr)| {
        let round = match STEPS.partition_point(|step| *step <= n) {
            0 => Round::SmallSurvey,
            1 => Round::MiddlingSurvey,
            step => Round::LargeSurvey(step),
        };
        // Lookups are cheap beside a large build, so that gets more of them.
        let most = match n {
            ..1000 => 8000.0,
            1000..100_000 => 20_000.0,
            _ => 80_000.0,
        };
        let lookups = (POSITIVES / fpr).min(most) as u64;
        survey(round, (n, fpr), factor * lookups.max(2000))
    }));
    // A survey spends its lookups by the rate asked for, which is too few for a lower one.
    if draw.own_rate < LOW_OWN_RATE {
        let lookups = (DEEP_POSITIVES / draw.own_rate).min(MOST_DEEP_LOOKUPS) as u64;
        probes.push(survey(Round::OwnRate, (2000, 0.01), lookups));
    }
    probes
}

/// Fresh builds at the size that fell short most often.
fn refusal_proof(cells: &[Played], found: &[Cause]) -> Option<Probe> {
    let proofs = cells
        .iter()
        .filter(|played| played.probe.role == Role::Refusals);
    if proofs.count() >= MOST_REFUSAL_PROOFS || found.contains(&Cause::InsertRefused) {
        return None;
    }
    let trials = |played: &Played| played.probe.size.3 as f64;
    let short = |played: &Played| played.count(SHORT_BUILDS) as f64 / trials(played);
    let tried = |played: &Played| played.namesake(cells, Role::Refusals).is_some();
    let is_full = |played: &Played| matches!(played.probe.role, Role::Survey | Role::Step(_));
    let suspects = (cells.iter()).filter(|p| is_full(p) && short(p) >= 0.5 && !tried(p));
    // A single build that fell short says less than many, and a small one is cheaper to repeat.
    let doubt = |played: &Played| 1.0 - short(played) + 1.0 / trials(played);
    let likeliest =
        suspects.min_by(|a, b| doubt(a).total_cmp(&doubt(b)).then(a.cell.n.cmp(&b.cell.n)));
    let cell = &likeliest?.cell;
    let size = (cell.n, cell.fpr, 1, if cell.n <= 5000 { 40 } else { 10 });
    Some(Probe::honest(Role::Refusals, "fill(judge: refusals)", size))
}

const MEANINGS: &[Meaning] = &[Meaning::new(
    Cause::InsertRefused,
    "An insert within the capacity is refused, or throws",
    "The check for a full filter is off by one, the table has no room to spare or is \
         capped, or the insert fails on some items, in the library or in the runner.",
    "Accept as many items as the capacity. If the docs allow a rare refusal, have the \
         runner answer false for it, and declare `refuse`.",
)
.told_from(&[Cause::OperationThrows])
.may_throw()];
