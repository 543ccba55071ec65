//! From a suite to cells that are ready to play.

mod expand;
mod idle;
mod open;
mod planned;
pub(crate) mod select;

use expand::Candidate;
use filterduel_challenger::{Misfit, PlayableCell};
use filterduel_core::{Error, Registry, Result};
use filterduel_results::{Expectation, Gap, Group, Idle, KeyInfo};
use filterduel_stats::{Metric, Verdict};
use sha2::{Digest, Sha256};

pub(crate) use self::planned::Planned;
use crate::KeyFile;
use crate::event::Listener;
use crate::{Options, Suite, suite};

const DEFAULT_SEED: u64 = 1;

pub(crate) struct Plan {
    pub(crate) seed: u64,
    pub(crate) alpha: f64,
    pub(crate) cells: Vec<Planned>,
    pub(crate) groups: Vec<Group>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) idle: Vec<Idle>,
    pub(crate) keys: Option<KeyInfo>,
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
        let spelled_out = suite
            .rank
            .as_ref()
            .map(|rank| rank.suite(registry, options, key_file));
        let spelled_out = spelled_out.transpose()?;
        let suite = spelled_out.as_ref().unwrap_or(suite);
        let (mut candidates, members, mut idle) = expand::candidates(registry, suite, flags)?;
        let ground = open::Ground::new(registry, seed, key_file, &mut candidates, listener)?;
        let opened = ground.open(&candidates)?;

        let tried: Vec<_> = candidates.iter().zip(&opened).collect();
        idle.extend(idle::of(registry, suite, &tried, &members));

        // One error budget for the run, shared among the cells that can be called broken.
        let playables = opened.iter().flat_map(|opened| &opened.playable);
        let share = alpha
            / playables
                .filter(|playable| is_judged(playable))
                .count()
                .max(1) as f64;

        let mut cells = Vec::new();
        let mut places = Vec::new();
        let mut first_dropped = None;
        for (candidate, opened) in candidates.iter().zip(opened) {
            if let Some(reason) = candidate.dropped(&opened) {
                first_dropped.get_or_insert(reason);
                places.push(None);
            } else {
                places.push(Some(cells.len()));
                cells.push(candidate.planned(opened.playable, share));
            }
        }
        if cells.is_empty() {
            let example = (idle.last().map(|idle| idle.reason.clone()))
                .or(first_dropped.map(|error| error.to_string()))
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
            gaps: if spelled_out.is_some() {
                Vec::new()
            } else {
                gaps(&cells)
            },
            cells,
            idle,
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

fn is_judged(playable: &PlayableCell) -> bool {
    !matches!(playable.terms().metric, Metric::Measured)
}

fn gaps(cells: &[Planned]) -> Vec<Gap> {
    let played = cells.iter().filter_map(|cell| {
        let playable = cell
            .playable
            .as_ref()
            .ok()
            .filter(|playable| is_judged(playable))?;
        Some((&cell.blank, playable))
    });
    filterduel_results::gaps::among(&played.collect::<Vec<_>>(), |(_, attack), (_, filter)| {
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
    described.sweep = group.sweep.iter().map(|axis| axis.name.clone()).collect();
    described.part = group.ranked.as_ref().map(|ranked| ranked.part.clone());
    described.cells = cells.iter().map(|(index, _)| *index).collect();
    described.expect = cells.iter().filter_map(expectation).collect();
    Ok(described)
}
