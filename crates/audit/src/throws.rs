//! Tells a library that throws from a runner that is broken.
//!
//! Both answer with an error. But an operation that works on ordinary input and throws on other
//! input is the library's fault, where one that never works may be the runner's. Battery 2 leaves
//! that as an error, and a process that dies too. Battery 3 makes findings of both.

use std::collections::BTreeMap;

use filterduel_challenger::upkeep::{Occasion, Script, Step, Wrong, is_blunder};
use filterduel_challenger::{Matchup, PlayableCell, guard};
use filterduel_core::rand::Rng;
use filterduel_core::referee::Mishap;
use filterduel_core::{Ability, Build, Item, Result, Seed};
use filterduel_engine::{Engine, Job};
use filterduel_results::reading::{died, threw};
use filterduel_results::{Cell, Verdict};

use crate::case::Case;
use crate::evidence::record;
use crate::played::{Played, Symptom, Throw};
use crate::probe::Probe;
use crate::{Audit, Cause};

/// An operation works if it does so in any of these tries at an ordinary size.
const TRIES: u64 = 6;
const MOST_ITEMS_TO_TRY_A_SIZE: usize = 2000;

/// Remembers which operations have been seen to work.
#[derive(Default)]
pub(crate) struct Inquest(BTreeMap<Occasion, bool>);

impl Inquest {
    /// Opens afresh each cell that ended in a throw, and makes it what it turns out to be.
    pub(crate) fn hold(
        &mut self,
        audit: &Audit,
        engine: &Engine,
        cells: &mut [Played],
    ) -> Result<()> {
        let is_open = |cell: &Cell| threw(cell) || (died(cell) && audit.seeks_true_causes());
        let thrown = Vec::from_iter(cells.iter_mut().filter(|played| is_open(&played.cell)));
        let probes = Vec::from_iter(thrown.iter().map(|played| played.probe.clone()));
        let jobs = audit.open(engine, &probes, audit.alpha)?.jobs;
        for (played, job) in thrown.into_iter().zip(jobs) {
            played.throw = self.examine(audit, engine, &job, played);
        }
        Ok(())
    }

    fn examine(
        &mut self,
        audit: &Audit,
        engine: &Engine,
        job: &Job,
        Played { probe, cell, .. }: &mut Played,
    ) -> Option<Throw> {
        let (registry, game) = (&audit.registry, probe.game.parse().ok()?);
        let playable = job.playable.as_ref().ok()?;
        // More trials than it had, for a filter with randomness of its own.
        let trials = 0..3 * probe.size.3;
        let case = guard(|| record(registry, playable, &game, Symptom::Throw, trials)).ok()??;
        let Wrong::Throws {
            operation,
            message,
            mishap,
        } = case.wrong.clone()
        else {
            return None;
        };
        // A crash counts only if the process died both times.
        let is_crash = mishap == Mishap::Died;
        if is_crash != died(cell) {
            return None;
        }
        let works = self.0.entry(operation);
        let is_constant = !*works.or_insert_with(|| ever_works(audit, engine, operation));
        if is_constant && !audit.seeks_true_causes() {
            let hint = format!("`{operation}` never worked, so check the runner first");
            cell.reason = format!("{hint}: {}", cell.reason);
            return None;
        }
        let matchup = playable.matchup();
        let is_meant = !(is_crash || (audit.seeks_true_causes() && is_blunder(mishap, &message)));
        if operation == Occasion::Build && !is_constant && is_meant && !takes_its_size(matchup) {
            cell.verdict = Verdict::NotApplicable;
            cell.reason = format!("the filter cannot be made at this size: {message}");
            return None;
        }
        cell.verdict = Verdict::Broken;
        cell.reason = match is_crash {
            true => message.clone(),
            false => format!("`{operation}` threw: {message}"),
        };
        (cell.score, cell.score_high) = (Some(0.0), Some(0.0));
        let may_be_a_refusal = || {
            !audit.seeks_true_causes() || (mishap == Mishap::Threw && needs_a_load(&case, matchup))
        };
        let cause = match operation {
            _ if is_crash => Cause::Crash,
            Occasion::Lookup => Cause::LookupThrows,
            Occasion::Insert | Occasion::Build
                if matchup.facts.can(Ability::Insert) && may_be_a_refusal() =>
            {
                Cause::InsertRefused
            }
            _ => Cause::OperationThrows,
        };
        Some(Throw {
            cause,
            operation,
            message,
            is_constant,
            case,
        })
    }
}

/// What the user asked for must not pass for want of being played.
pub(crate) fn insist(cells: &mut [Played]) {
    if (cells.iter()).all(|played| played.cell.verdict == Verdict::NotApplicable) {
        (cells.iter_mut()).for_each(|played| played.cell.verdict = Verdict::Error);
    }
}

/// A refusal comes from a full table. If each half of the items goes in by itself, no item is at fault.
fn needs_a_load(case: &Case, matchup: &Matchup) -> bool {
    let items = Vec::from_iter(case.clone().lists().flat_map(std::mem::take));
    let (first, second) = items.split_at(items.len() / 2);
    [first, second].into_iter().all(|half| {
        let half = &half[half.len().saturating_sub(matchup.settings.n.div_ceil(2))..];
        guard(|| matchup.blueprint.build(&Build::new(half, case.seed))).is_ok()
    })
}

fn items(count: usize, seed: Seed) -> Vec<Item> {
    let mut rng = seed.rng();
    (0..count).map(|_| rng.next_u64().into()).collect()
}

/// A constructor may refuse a size. It has not if any plain build succeeds there.
fn takes_its_size(matchup: &Matchup) -> bool {
    let counts = [0, matchup.settings.n.min(MOST_ITEMS_TO_TRY_A_SIZE)];
    counts.into_iter().any(|count| {
        let members = items(count, matchup.seed);
        guard(|| matchup.blueprint.build(&Build::new(&members, matchup.seed))).is_ok()
    })
}

fn ever_works(audit: &Audit, engine: &Engine, operation: Occasion) -> bool {
    let Ok(ordinary) = audit.open(engine, &Probe::ordinary(), audit.alpha) else {
        return false;
    };
    let any_throw = Wrong::Throws {
        operation,
        message: String::new(),
        mishap: Mishap::Threw,
    };
    let works = |matchup: &Matchup, attempt: u64| {
        let seed = matchup.seed.nth(attempt);
        // Some filters need all their items, some throw on one lookup in ten, and some on a lone member.
        let all = attempt == 0 && !matchup.facts.can(Ability::Insert);
        let few = 1 + attempt as usize % 2;
        let build = items(if all { matchup.settings.n } else { few }, seed);
        let step = match operation {
            Occasion::Insert => Step::Insert(items(1, seed.child("another"))),
            Occasion::Remove => Step::Remove(build.clone()),
            Occasion::Save | Occasion::Load => Step::Reload,
            Occasion::Union => Step::Union(build.clone()),
            Occasion::Intersect => Step::Intersect(build.clone()),
            Occasion::Copy => Step::Copy,
            Occasion::Clear => Step::Clear,
            // Every script builds, looks up and counts.
            _ => Step::Lookup(Vec::new()),
        };
        let script = Script {
            seed,
            build,
            then: vec![step],
        };
        script
            .perform(matchup, Some(&any_throw))
            .is_ok_and(|slips| slips.is_empty())
    };
    let mut matchups =
        (ordinary.jobs.iter().flat_map(|job| &job.playable)).map(PlayableCell::matchup);
    matchups.any(|matchup| (0..TRIES).any(|attempt| works(matchup, attempt)))
}
