//! Reads the keys, sizes the filters and opens the playable cells.

use std::collections::HashMap;
use std::sync::Arc;

use filterduel_challenger::{
    KeyStream, Matchup, Misfit, PlayableCell, Rules, Settings, footprint, guard, resize,
};
use filterduel_core::{Blueprint, Error, ErrorKind, Item, Keys, Memo, Result, Seed, Sizing};
use filterduel_keys::Scan;
use filterduel_memory as memory;
use filterduel_results::KeyInfo;
use rayon::prelude::*;

use super::expand::Candidate;
use crate::{Engine, Event, Job};

/// A blueprint, the bytes of each filter that it builds, and what games measure on it.
type Planned = (Arc<dyn Blueprint>, u64, Memo);
type Sized = Result<Planned>;

/// What all the cells of a batch share.
pub(super) struct Ground<'a> {
    engine: &'a Engine<'a>,
    seed: Seed,
    memo: Memo,
    keys: Option<Arc<Keys>>,
    stream: Option<Arc<dyn KeyStream>>,
}

impl<'a> Ground<'a> {
    pub(super) fn new(engine: &'a Engine<'a>, seed: u64) -> Self {
        Self {
            engine,
            seed: Seed::new(seed),
            memo: Memo::default(),
            keys: None,
            stream: None,
        }
    }

    /// Reads any key file in the ways that the games need, and sizes the candidates' sets by it.
    pub(super) fn read_keys(&mut self, candidates: &mut [Candidate]) -> Result<Option<KeyInfo>> {
        let Some(file) = &self.engine.keys else {
            return Ok(None);
        };
        let kept = !candidates.iter().all(streams_keys);
        let mut scan = Scan::new(file, kept, candidates.iter().any(streams_keys))?;
        let mut info = KeyInfo::default();
        (info.file, info.flags) = scan.origin();
        (info.digest, info.summary) = (scan.digest.clone(), scan.summary.clone());
        let notice = format!("{}: {}", info.file, info.summary);
        (self.engine.keys_notice).call_once(|| self.engine.tell(Event::Notice(&notice)));
        self.keys = scan.keys.take().map(Arc::new);
        let stream = self.stream.insert(Arc::new(Stream(scan)));
        if let Some(keys) = &self.keys {
            let members = keys.members().len();
            let n = match keys.non_members() {
                Some(_) => members,
                None => Settings::default().n.min(members / 2),
            };
            for candidate in candidates.iter_mut().filter(|c| !streams_keys(c)) {
                candidate.settings = candidate.options.settings(Some(n.max(1)));
            }
        }
        for candidate in candidates.iter_mut().filter(|c| streams_keys(c)) {
            if let Ok((rules, _)) = &mut candidate.roles {
                rules.follow(stream.as_ref());
            }
        }
        Ok(Some(info))
    }

    /// Each candidate's job. Bad input in any is an error of the whole.
    pub(super) fn open(&self, candidates: &mut [Candidate]) -> Result<Vec<Job>> {
        let mut sizes = HashMap::new();
        for (candidate, rules) in candidates.iter().filter_map(|c| Some((c, rules(c).ok()?))) {
            let own = guard(|| Ok(candidate.adversary.made()?.own_sizing()));
            let own = own.ok().flatten().map(own_settings);
            if let Some(Err(error)) = own.as_ref().map(Settings::check) {
                let place = format!("the own sizing of adversary `{}`", candidate.labels[1]);
                return Err(error.at(place));
            }
            for settings in own.into_iter().chain([candidate.settings]) {
                let key = size_key(candidate, settings, rules);
                sizes.insert(key, (candidate, settings, rules));
            }
        }
        let size =
            |(key, (candidate, settings, rules))| (key, self.size(candidate, settings, rules));
        let blueprints: HashMap<String, Sized> = sizes.into_par_iter().map(size).collect();

        let jobs = candidates.par_iter_mut().map(|candidate| {
            let sized = |candidate: &Candidate, settings| {
                rules(candidate).map(|rules| &blueprints[&size_key(candidate, settings, rules)])
            };
            let blueprint = sized(candidate, candidate.settings);
            candidate.is_sized = !matches!(blueprint, Ok(Err(_)));
            let mut misfit = blueprint.is_err().then_some(Misfit::Goal);
            let playable = guard(|| {
                let mut matchup = self.matchup(candidate, blueprint?.clone()?)?;
                resize(&mut matchup, |n, fpr| {
                    let own = sized(candidate, own_settings((n, fpr))).ok()?;
                    Some(own.as_ref().ok()?.0.clone())
                });
                misfit = first_misfit(candidate, &matchup);
                misfit.map_or(Ok(()), |misfit| Err(Error::unsupported(misfit)))?;
                playable(candidate, matchup)
            });
            candidate.job(playable, misfit)
        });
        let jobs: Vec<Job> = jobs.collect();
        for (candidate, job) in candidates.iter().zip(&jobs) {
            if let Some(error) = job.error(ErrorKind::Invalid) {
                return candidate.place.locate(Err(error.clone()));
            }
        }
        let playables = jobs.iter().flat_map(|job| &job.playable);
        let largest = playables.map(PlayableCell::footprint).fold(0, u64::max);
        if let Some(notice) = memory::notice(largest, rayon::current_num_threads()) {
            (self.engine.memory_notice).call_once(|| self.engine.tell(Event::Notice(&notice)));
        }
        Ok(jobs)
    }

    fn keys_for(&self, candidate: &Candidate) -> Option<Arc<Keys>> {
        self.keys.clone().filter(|_| !streams_keys(candidate))
    }

    fn size(&self, candidate: &Candidate, settings: Settings, rules: &Rules) -> Sized {
        let mut sizing = Sizing::new(self.engine.registry, settings.n, settings.fpr);
        sizing.queries = settings.queries;
        sizing.window = rules.window;
        sizing.uniform = rules.uniform;
        sizing.keys = self.keys_for(candidate);
        // Filters that train on one run's keys then split them alike, and so compare fairly.
        sizing.seed = self.seed.child("sizing");
        sizing.memo = self.memo.clone();
        let design = candidate.filter.made()?;
        guard(|| design.plan(&sizing))
            .map(|blueprint| (blueprint.into(), sizing.checked_bytes(), Memo::default()))
            .map_err(|error| match error.kind() {
                // One filter that the user never asked for must not stop a whole ranking.
                ErrorKind::Invalid if candidate.ranked.as_ref().is_some_and(|r| !r.named) => {
                    Error::unsupported(error)
                }
                ErrorKind::Invalid => error.at(format_args!("filter `{}`", candidate.labels[0])),
                _ => error,
            })
    }

    fn matchup(&self, candidate: &Candidate, sized: Planned) -> Result<Matchup> {
        let seed = (candidate.canonical().into_iter())
            .fold(self.seed.child("cells"), |seed, name| seed.child(name));
        let (adversary, keys) = (
            candidate.adversary.plugin.clone()?,
            self.keys_for(candidate),
        );
        let mut matchup = Matchup::new(sized, adversary, candidate.settings, keys, seed);
        matchup.stream = self.stream.clone().filter(|_| streams_keys(candidate));
        let listener = self.engine.listener.clone();
        matchup.progress = Arc::new(move |done, total| listener(Event::Steps { done, total }));
        Ok(matchup)
    }
}

struct Stream(Scan);

impl KeyStream for Stream {
    fn length(&self) -> u64 {
        self.0.length
    }

    fn open(&self) -> Result<Box<dyn Iterator<Item = Result<Item>> + '_>> {
        self.0.items()
    }
}

fn first_misfit(candidate: &Candidate, matchup: &Matchup) -> Option<Misfit> {
    let mut rules = rules(candidate).ok()?.clone();
    (rules.abilities).extend(candidate.ranked.iter().flat_map(|ranked| &ranked.can));
    Misfit::among(&rules, &matchup.facts, &matchup.needs)
}

fn playable(candidate: &Candidate, matchup: Matchup) -> Result<PlayableCell> {
    matchup.settings.check()?;
    let bytes = footprint(&matchup, rules(candidate)?);
    memory::check(bytes, matchup.settings.n)
        .map_err(|error| error.at(format_args!("filter `{}`", candidate.labels[0])))?;
    // Agreeing the terms may take measurements on filters of full size.
    let game = candidate.game.plugin.clone()?;
    memory::within(bytes, || PlayableCell::open(game, matchup)).map_err(|error| {
        match error.kind() {
            ErrorKind::Invalid => error.at(format_args!("game `{}`", candidate.labels[2])),
            _ => error,
        }
    })
}

/// The game's rules, if the adversary can play by them.
fn rules(candidate: &Candidate) -> Result<&Rules> {
    let (rules, needs) = candidate.roles.as_ref().map_err(Error::clone)?;
    Misfit::of_goal(rules, needs).map_or(Ok(rules), |misfit| Err(Error::unsupported(misfit)))
}

fn streams_keys(candidate: &Candidate) -> bool {
    matches!(&candidate.roles, Ok((rules, _)) if rules.streams_keys)
}

fn own_settings((n, fpr): (usize, f64)) -> Settings {
    let mut settings = Settings::default();
    (settings.n, settings.fpr) = (n, fpr);
    settings
}

/// Cells with the same key share one blueprint, and so one trained model.
fn size_key(candidate: &Candidate, settings: Settings, rules: &Rules) -> String {
    let size = (settings.n, settings.fpr, settings.queries);
    let stream = (rules.window, rules.uniform, rules.streams_keys);
    format!("{}{size:?}{stream:?}", candidate.filter.canonical)
}
