//! From a suite to cells that are ready to play.

mod expand;
mod open;
mod select;

use filterduel_challenger::Duel;
use filterduel_core::{Error, Registry, Result};
use filterduel_results::{Cell, Expectation, Group, KeyInfo};
use filterduel_stats::{Metric, Verdict};
use sha2::{Digest, Sha256};

use crate::event::Listener;
use crate::keyfile::KeyFile;
use crate::{Options, Suite, suite};
use expand::Candidate;

const DEFAULT_SEED: u64 = 1;

pub(crate) struct Plan {
    pub(crate) seed: u64,
    pub(crate) alpha: f64,
    pub(crate) cells: Vec<Planned>,
    pub(crate) groups: Vec<Group>,
    pub(crate) keys: Option<KeyInfo>,
}

pub(crate) struct Planned {
    /// The cell's names and settings, with nothing played yet.
    pub(crate) blank: Cell,
    /// With `alpha` set to the cell's own share.
    pub(crate) options: Options,
    pub(crate) duel: Result<Duel>,
}

impl Planned {
    /// The cell as progress and messages name it.
    pub(crate) fn name(&self) -> String {
        let cell = &self.blank;
        format!("{} × {} × {}", cell.filter, cell.adversary, cell.game)
    }
}

impl Plan {
    pub(crate) fn new(
        registry: &Registry,
        suite: &Suite,
        flags: Options,
        key_file: Option<&KeyFile>,
        listener: &Listener,
    ) -> Result<Self> {
        flags.check()?;
        let options = flags.over(suite.options);
        let (seed, alpha) = (
            options.seed.unwrap_or(DEFAULT_SEED),
            options.standard().alpha,
        );
        let (mut candidates, members) = expand::candidates(registry, suite, flags)?;
        let ground = open::Ground::new(registry, seed, key_file, &mut candidates, listener)?;
        let duels = ground.open(&candidates)?;

        // One error budget for the run, shared among the cells that can be called broken.
        let judged = |duel: &&Duel| !matches!(duel.terms().metric, Metric::Measured);
        let share = alpha / duels.iter().flatten().filter(judged).count().max(1) as f64;

        let mut cells = Vec::new();
        let mut places = Vec::new();
        let mut first_dropped = None;
        for (candidate, duel) in candidates.iter().zip(duels) {
            if let Some(reason) = candidate.dropped(&duel) {
                first_dropped.get_or_insert(reason);
                places.push(None);
            } else {
                places.push(Some(cells.len()));
                cells.push(candidate.planned(duel, share));
            }
        }
        if cells.is_empty() {
            let example = first_dropped
                .map(|reason| format!(": {reason}"))
                .unwrap_or_default();
            return Err(Error::invalid(format!(
                "the suite has no cell to play{example}"
            )));
        }

        // A suite's author did not size it for other flags or keys, so undecided is no surprise.
        let resized = key_file.is_some_and(|_| suite.keys.is_none())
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
        Ok(Self {
            seed,
            alpha,
            cells,
            groups: groups.collect::<Result<_>>()?,
            keys: ground.key_info,
        })
    }

    /// A digest of all that decides the results.
    pub(crate) fn identity(&self) -> String {
        let cells = self.cells.iter().map(|cell| {
            let Options {
                trials,
                max_trials,
                offline,
                ..
            } = cell.options;
            (&cell.blank, trials, max_trials, offline)
        });
        let keys = self.keys.as_ref().map(|keys| &keys.digest);
        let version = env!("CARGO_PKG_VERSION");
        let whole = (
            version,
            self.seed,
            cells.collect::<Vec<_>>(),
            &self.groups,
            keys,
        );
        let json = serde_json::to_vec(&whole).expect("every map has string keys");
        hex::encode(&Sha256::digest(json)[..16])
    }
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
    described.sweep = group.sweep.iter().map(|axis| axis.name.clone()).collect();
    described.cells = cells.iter().map(|(index, _)| *index).collect();
    described.expect = cells.iter().filter_map(expectation).collect();
    Ok(described)
}
