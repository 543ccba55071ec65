//! An audit under way: the cells played so far, and what they show.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use filterduel_core::{Access, ErrorKind, Facts, Result};
use filterduel_engine::Event;
use filterduel_results::{Cell, Results};

use crate::battery::Check;
use crate::diagnosis::{Diagnosis, Played};
use crate::evidence::Locker;
use crate::region::SMALLEST_LARGE;
use crate::throws::{Inquest, Throw};
use crate::{Audit, Report, explain, summary, untested};

/// The share of the error budget for cells that chance can break. The rest covers the others.
pub(crate) const STATISTICAL_SHARE: f64 = 0.95;
/// No battery has more of those others.
const MOST_EXACT_CELLS: f64 = 1e5;
/// Large builds run on one thread and miss the cache, so the pace so far flatters them.
const LARGE_BUILDS_TAKE: f64 = 2.0;

pub(crate) struct Session<'a> {
    pub(crate) audit: &'a Audit,
    pub(crate) facts: Facts,
    /// The error budget of one cell that chance can break.
    pub(crate) alpha_a_cell: f64,
    checks: Vec<Check>,
    pub(crate) results: Results,
    throws: BTreeMap<usize, Throw>,
    inquest: Inquest,
    locker: Locker,
    /// The topics that were left out, for either reason.
    too_slow: Vec<String>,
    pub(crate) given_up: Vec<String>,
    start: Instant,
    playing: Duration,
}

impl<'a> Session<'a> {
    pub(crate) fn new(audit: &'a Audit) -> Result<Self> {
        let mut session = Self {
            audit,
            facts: Facts::default(),
            alpha_a_cell: 0.0,
            checks: Vec::new(),
            results: Results::new(audit.seed, Vec::new()),
            throws: BTreeMap::new(),
            inquest: Inquest::default(),
            locker: Locker::default(),
            too_slow: Vec::new(),
            given_up: Vec::new(),
            start: Instant::now(),
            playing: Duration::ZERO,
        };
        // This also refuses bad settings before anything is played.
        let playables = audit.playables(&Check::ordinary())?;
        if let Some(playable) = playables.into_iter().flatten().next() {
            session.facts = playable.matchup().facts.clone();
        }
        Ok(session)
    }

    /// Plays those of the checks that are new, unless that would pass the time limit. They must be
    /// all statistical, or none. `planned` says whether the progress display has counted them.
    pub(crate) fn try_play(
        &mut self,
        topic: &str,
        mut checks: Vec<Check>,
        planned: bool,
    ) -> Result<bool> {
        let mut known = self.checks.clone();
        checks.retain(|check| {
            let is_new = !known.contains(check);
            known.push(check.clone());
            if planned && !is_new {
                self.audit.tell(Event::Finished);
            }
            is_new
        });
        let work = |checks: &[Check]| checks.iter().map(Check::work).sum::<u64>() as f64;
        let pace = self.playing.as_secs_f64() / work(&self.checks).max(1.0);
        let is_large = checks.iter().any(|check| check.size.0 >= SMALLEST_LARGE);
        let pace = if is_large {
            LARGE_BUILDS_TAKE * pace
        } else {
            pace
        };
        let end = self.start.elapsed().as_secs_f64() + pace * work(&checks);
        let is_late = (self.audit.time_limit).is_some_and(|limit| end > limit.as_secs_f64());
        if is_late && !self.checks.is_empty() && !checks.is_empty() {
            self.too_slow.push(topic.to_owned());
            return Ok(false);
        }
        let (earlier, clock) = (self.checks.len(), Instant::now());
        self.play_apart_if_need_be(&checks, planned)?;
        self.playing += clock.elapsed();
        let cells = self.results.cells[earlier..].to_vec();
        for (index, cell, throw) in self.inquest.hold(self.audit, &checks, cells)? {
            self.results.cells[earlier + index] = cell;
            self.throws
                .extend(throw.map(|throw| (earlier + index, throw)));
        }
        Ok(true)
    }

    /// A size that the filter calls bad input is one that was not tested, and no end to the audit.
    fn play_apart_if_need_be(&mut self, checks: &[Check], planned: bool) -> Result<()> {
        let Some(check) = checks.first() else {
            return Ok(());
        };
        let alpha = checks.len() as f64
            * match check.is_statistical() {
                true => self.alpha_a_cell,
                false => (1.0 - STATISTICAL_SHARE) * self.audit.alpha / MOST_EXACT_CELLS,
            };
        match self.play_together(checks, alpha, planned) {
            Err(error)
                if error.kind() == ErrorKind::Invalid && self.audit.playables(checks).is_err() =>
            {
                if checks.len() > 1 {
                    let (first, second) = checks.split_at(checks.len() / 2);
                    self.play_apart_if_need_be(first, planned)?;
                    return self.play_apart_if_need_be(second, planned);
                }
                let Check {
                    adversary,
                    game,
                    size,
                    ..
                } = check.clone();
                let mut cell = Cell::new(
                    self.audit.filter.to_string(),
                    adversary,
                    game,
                    Access::Honest,
                );
                (cell.n, cell.fpr, cell.reason) = (size.0, size.1, error.to_string());
                self.checks.push(check.clone());
                self.results.cells.push(cell);
                Ok(())
            }
            other => other,
        }
    }

    pub(crate) fn play_together(
        &mut self,
        checks: &[Check],
        alpha: f64,
        planned: bool,
    ) -> Result<()> {
        let mut run = self.audit.open(checks, alpha)?;
        if let Some(listener) = self.audit.listener.clone() {
            run = run.listen(move |event| match event {
                Event::Started(_) => {}
                Event::Finished if !planned => {}
                event => listener(event),
            });
        }
        let played = run.play()?;
        // Checks that differ only in their role share a cell.
        let cells = played
            .groups
            .iter()
            .map(|group| played.cells[group.cells[0]].clone());
        self.results.cells.extend(cells);
        self.checks.extend_from_slice(checks);
        if self.results.run.is_empty() {
            (self.results.suite, self.results.why) = (played.suite, played.why);
            self.results.run = played.run;
        }
        Ok(())
    }

    pub(crate) fn played(&self) -> Vec<Played<'_>> {
        played(&self.checks, &self.results.cells, &self.throws)
    }

    pub(crate) fn diagnose<'c>(&self, cells: &[Played<'c>]) -> Diagnosis<'c> {
        Diagnosis::new(&self.audit.registry, self.audit.battery, &self.facts, cells)
    }

    pub(crate) fn publish(&mut self, to_come: &[&str]) -> Result<()> {
        if let Some(watcher) = &self.audit.watcher {
            watcher(&self.report(to_come)?);
        }
        Ok(())
    }

    pub(crate) fn report(&mut self, to_come: &[&str]) -> Result<Report> {
        let audit = self.audit;
        let cells = played(&self.checks, &self.results.cells, &self.throws);
        let diagnosis = self.diagnose(&cells);
        let mut findings = Vec::new();
        for (cause, faults) in &diagnosis.faults {
            let (lead, evidence) =
                self.locker
                    .evidence(&audit.registry, audit.seed, *cause, faults)?;
            findings.push(explain::finding(*cause, lead, faults, &diagnosis, evidence));
        }
        findings.sort_by(|a, b| b.bug.cmp(&a.bug).then(a.score.total_cmp(&b.score)));

        let left_out = [
            ("Not reached", to_come.join("; ")),
            ("Given up after so many errors", self.given_up.join("; ")),
            (
                "Left out to keep within the time limit",
                explain::distinct(self.too_slow.iter().cloned()).join("; "),
            ),
        ];
        let left_out = left_out.iter().filter(|(_, topics)| !topics.is_empty());
        let mut not_tested: Vec<_> = left_out
            .map(|(why, topics)| format!("{why}: {topics}."))
            .collect();
        not_tested.extend(untested::lines(
            &cells,
            &diagnosis,
            &self.facts,
            audit.battery,
        ));

        let mut results = Results::new(audit.seed, self.results.cells.clone());
        (results.suite, results.why) = (self.results.suite.clone(), self.results.why.clone());
        (results.run, results.alpha) = (self.results.run.clone(), audit.alpha);
        results.seconds = self.start.elapsed().as_secs_f64();
        filterduel_engine::describe(&mut results, &audit.registry);
        Ok(Report {
            results,
            battery: audit.battery,
            thorough: audit.thorough,
            finished: to_come.is_empty(),
            not_tested,
            findings,
            notes: summary::notes(&cells, &diagnosis),
            none_found: summary::none_found(&cells, &diagnosis),
        })
    }
}

fn played<'c>(
    checks: &[Check],
    cells: &'c [Cell],
    throws: &'c BTreeMap<usize, Throw>,
) -> Vec<Played<'c>> {
    let played = |(index, (check, cell)): (usize, (&Check, &'c Cell))| Played {
        index,
        role: check.role,
        cell,
        trials: check.size.3,
        throw: throws.get(&index),
    };
    checks.iter().zip(cells).enumerate().map(played).collect()
}
