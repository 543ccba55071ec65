//! From a suite, or from a campaign's own pairings, to jobs that are ready to play.

mod expand;
mod idle;
mod open;
pub(crate) mod select;

use expand::Candidate;
use filterduel_challenger::Misfit;
use filterduel_core::{Error, Result};
use filterduel_results::{Expectation, Gap, Group, Results, gaps};
use filterduel_stats::Verdict;
use sha2::{Digest, Sha256};

use crate::{Engine, Job, Options, Pairing, Suite, suite};

/// A batch of jobs, and the results that their cells go into.
pub struct Plan {
    /// The jobs, each with its share of the error budget.
    pub jobs: Vec<Job>,
    /// All that is known before play: the seed, the error budget, the keys and the groups.
    pub results: Results,
}

impl Engine<'_> {
    /// A job for each pairing. Those that can be called broken share `alpha` equally.
    pub fn open(&self, pairings: Vec<Pairing>, seed: u64, alpha: f64) -> Result<Plan> {
        self.open_candidates(&mut expand::each(self.registry, pairings)?, seed, alpha)
    }

    fn open_candidates(&self, candidates: &mut [Candidate], seed: u64, alpha: f64) -> Result<Plan> {
        let mut results = Results::new(seed, Vec::new());
        let mut ground = open::Ground::new(self, seed);
        (results.alpha, results.keys) = (alpha, ground.read_keys(candidates)?);
        let mut jobs = self.on_threads(|| ground.open(candidates))?;
        let judged = jobs.iter().filter_map(Job::judged).count();
        (jobs.iter_mut()).for_each(|job| job.allot(alpha / judged.max(1) as f64));
        Ok(Plan { jobs, results })
    }

    /// The same for each distinct cell of a suite that is worth reporting.
    pub(crate) fn plan(&self, suite: &Suite, flags: Options) -> Result<Plan> {
        let (mut candidates, members, idle) = expand::candidates(self.registry, suite, flags)?;
        let options = flags.over(suite.options);
        let (seed, alpha) = (options.seed_or_default(), options.standard().alpha);
        let Plan {
            jobs: all,
            mut results,
        } = self.open_candidates(&mut candidates, seed, alpha)?;
        (results.suite, results.why) = (suite.name.clone(), suite.why.clone());
        let tried = Vec::from_iter(candidates.iter().zip(&all));
        let mut unplayed = idle::of(self.registry, suite, &tried, &members);
        unplayed.retain(|own| suite.left_out.iter().all(|known| known.name != own.name));
        results.idle = [suite.left_out.clone(), idle, unplayed].concat();

        let (mut jobs, mut places, mut first_dropped) = (Vec::new(), Vec::new(), None);
        for (candidate, job) in candidates.iter().zip(all) {
            if let Some(reason) = candidate.dropped(&job) {
                first_dropped.get_or_insert(reason.to_string());
                places.push(None);
            } else {
                places.push(Some(jobs.len()));
                jobs.push(job);
            }
        }
        if jobs.is_empty() {
            let example = (results.idle.pop().map(|idle| idle.reason)).or(first_dropped);
            let example = example.map_or_else(String::new, |reason| format!(": {reason}"));
            return Err(Error::invalid(format!(
                "the suite has no cell to play{example}"
            )));
        }

        // A suite's author did not size it for other flags or keys, so undecided is no surprise.
        let resized = (self.keys.is_some() && suite.keys.is_none())
            || Options {
                seed: None,
                ..flags
            } != Options::default();
        let groups = suite.groups.iter().zip(members).map(|(group, members)| {
            let kept = members
                .into_iter()
                .filter_map(|i| Some((places[i]?, &candidates[i])));
            describe(group, kept.collect(), resized)
        });
        results.groups = groups.collect::<Result<_>>()?;
        // A ranking gives every filter every attack.
        if suite.rank.is_none() {
            results.gaps = find_gaps(&jobs);
        }
        Ok(Plan { jobs, results })
    }
}

impl Plan {
    /// A digest of all that decides the results.
    pub fn identity(&self) -> String {
        let cells = self.jobs.iter().map(|Job { blank, options, .. }| {
            (blank, options.trials, options.max_trials, options.offline)
        });
        let Results {
            seed, groups, keys, ..
        } = &self.results;
        let keys = keys.as_ref().map(|keys| &keys.digest);
        let version = env!("CARGO_PKG_VERSION");
        let whole = (version, seed, Vec::from_iter(cells), groups, keys);
        let json = serde_json::to_vec(&whole).expect("every map has string keys");
        hex::encode(&Sha256::digest(json)[..16])
    }
}

fn find_gaps(jobs: &[Job]) -> Vec<Gap> {
    let played = (jobs.iter()).filter_map(|job| Some((&job.blank, job.judged()?)));
    gaps::among(&Vec::from_iter(played), |(_, attack), (_, filter)| {
        let (facts, needs) = (&filter.matchup().facts, &attack.matchup().needs);
        Misfit::among(attack.rules(), facts, needs).is_none_or(Misfit::is_gap)
    })
}

fn describe(
    group: &suite::Group,
    mut cells: Vec<(usize, &Candidate)>,
    resized: bool,
) -> Result<Group> {
    cells.sort_by_key(|(index, _)| *index);
    cells.dedup_by_key(|(index, _)| *index);
    for rule in &group.expect {
        if !resized && !cells.iter().any(|(_, cell)| rule.matches(&cell.labels)) {
            let cause = "this expectation matches no cell of its group";
            return rule.place.locate(Err(Error::invalid(cause)));
        }
    }
    let expectation = |(index, cell): &(usize, &Candidate)| {
        let rule = group
            .expect
            .iter()
            .rfind(|rule| rule.matches(&cell.labels))?;
        let mut expectation = Expectation::default();
        expectation.cell = *index;
        expectation.verdicts.clone_from(&rule.verdicts);
        if resized && !rule.verdicts.contains(&Verdict::Inconclusive) {
            expectation.verdicts.push(Verdict::Inconclusive);
        }
        Some(expectation)
    };
    let mut described = Group::default();
    described.title.clone_from(&group.title);
    described.why.clone_from(&group.why);
    described.is_aside = group.is_aside;
    described.sweep = group.sweep.iter().map(|axis| axis.name.clone()).collect();
    if let Some(ranked) = &group.ranked {
        (described.part, described.assumes) = (Some(ranked.part.clone()), ranked.assumes.clone());
    }
    described.cells = cells.iter().map(|(index, _)| *index).collect();
    described.expect = cells.iter().filter_map(expectation).collect();
    Ok(described)
}
