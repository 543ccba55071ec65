//! Reads the keys, sizes the filters and opens the playable cells.

use std::collections::HashMap;
use std::sync::Arc;

use filterduel_challenger::{
    KeyStream, Matchup, Misfit, PlayableCell, Rules, Settings, footprint, guard,
};
use filterduel_core::{
    Blueprint, Error, ErrorKind, Item, Keys, Memo, Registry, Result, Seed, Sizing,
};
use filterduel_keys::Scan;
use filterduel_results::{KeyInfo, Part};
use rayon::prelude::*;

use super::expand::Candidate;
use crate::event::Listener;
use crate::suite::Ranked;
use crate::{Event, KeyFile};

/// A blueprint, and the bytes of each filter that it builds.
type Sized = Result<(Arc<dyn Blueprint>, u64)>;

/// A candidate's playable cell, or what stood in its way.
pub(super) struct Opened {
    pub(super) playable: Result<PlayableCell>,
    /// The declaration that does not fit, if that is the cause.
    pub(super) misfit: Option<Misfit>,
    /// False where the filter could not be made at this size.
    pub(super) sized: bool,
}

/// What all the cells of a run share.
pub(super) struct Ground<'a> {
    registry: &'a Registry,
    seed: Seed,
    memo: Memo,
    keys: Option<Arc<Keys>>,
    stream: Option<Arc<dyn KeyStream>>,
    listener: &'a Listener,
    pub(super) key_info: Option<KeyInfo>,
}

impl<'a> Ground<'a> {
    /// Reads the key file in the ways that the games need, and sizes the candidates' sets by it.
    pub(super) fn new(
        registry: &'a Registry,
        seed: u64,
        key_file: Option<&KeyFile>,
        candidates: &mut [Candidate],
        listener: &'a Listener,
    ) -> Result<Self> {
        let mut ground = Self {
            registry,
            seed: Seed::new(seed),
            memo: Memo::default(),
            keys: None,
            stream: None,
            listener,
            key_info: None,
        };
        let Some(file) = key_file else {
            return Ok(ground);
        };
        let (kept, streamed) = (
            !candidates.iter().all(streams_keys),
            candidates.iter().any(streams_keys),
        );
        let mut scan = Scan::new(file, kept, streamed)?;
        let mut info = KeyInfo::default();
        (info.file, info.flags) = scan.origin();
        (info.digest, info.summary) = (scan.digest.clone(), scan.summary.clone());
        listener(Event::Notice(&format!("{}: {}", info.file, info.summary)));
        ground.keys = scan.keys.take().map(Arc::new);
        let stream = Arc::new(Stream(scan));
        if let Some(keys) = &ground.keys {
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
        ground.stream = Some(stream);
        ground.key_info = Some(info);
        Ok(ground)
    }

    /// Each candidate's playable cell, or why it has none. Bad input in any is an error of the whole.
    pub(super) fn open(&self, candidates: &[Candidate]) -> Result<Vec<Opened>> {
        let ruled = candidates.iter().filter_map(|c| Some((c, rules(c).ok()?)));
        let sizes: HashMap<_, _> = ruled
            .map(|(c, rules)| (size_key(c, rules), (c, rules)))
            .collect();
        let size = |(key, (candidate, rules))| (key, self.size(candidate, rules));
        let blueprints: HashMap<String, Sized> = sizes.into_par_iter().map(size).collect();

        let opened = candidates.par_iter().map(|candidate| {
            let blueprint = rules(candidate).map(|rules| &blueprints[&size_key(candidate, rules)]);
            let sized = !matches!(blueprint, Ok(Err(_)));
            let mut misfit = blueprint.is_err().then_some(Misfit::Goal);
            let playable = guard(|| {
                let matchup = self.matchup(candidate, blueprint?.clone()?)?;
                misfit = first_misfit(candidate, &matchup);
                misfit.map_or(Ok(()), |misfit| Err(Error::unsupported(misfit)))?;
                playable(candidate, matchup)
            });
            Opened {
                playable,
                misfit,
                sized,
            }
        });
        let opened: Vec<_> = opened.collect();
        for (candidate, Opened { playable, .. }) in candidates.iter().zip(&opened) {
            if let Some(error) = playable
                .as_ref()
                .err()
                .filter(|e| e.kind() == ErrorKind::Invalid)
            {
                return candidate.place.locate(Err(error.clone()));
            }
        }
        let playables = opened.iter().flat_map(|opened| &opened.playable);
        if let Some(notice) = playables
            .map(PlayableCell::footprint)
            .max()
            .and_then(|bytes| filterduel_memory::notice(bytes, rayon::current_num_threads()))
        {
            (self.listener)(Event::Notice(&notice));
        }
        Ok(opened)
    }

    fn keys_for(&self, candidate: &Candidate) -> Option<Arc<Keys>> {
        self.keys.clone().filter(|_| !streams_keys(candidate))
    }

    fn size(&self, candidate: &Candidate, rules: &Rules) -> Sized {
        let (filter, settings) = (&candidate.filter, candidate.settings);
        let mut sizing = Sizing::new(self.registry, settings.n, settings.fpr);
        sizing.queries = settings.queries;
        sizing.window = rules.window;
        sizing.uniform = rules.uniform;
        sizing.keys = self.keys_for(candidate);
        // Filters that train on one run's keys then split them alike, and so compare fairly.
        sizing.seed = self.seed.child("sizing");
        sizing.memo = self.memo.clone();
        let design = filter.plugin.as_ref().map_err(Error::clone)?;
        guard(|| design.plan(&sizing))
            .map(|blueprint| (blueprint.into(), sizing.checked_bytes()))
            .map_err(|error| match error.kind() {
                // One filter that the user never asked for must not stop a whole ranking.
                ErrorKind::Invalid if candidate.ranked.as_ref().is_some_and(|r| !r.named) => {
                    Error::unsupported(error)
                }
                ErrorKind::Invalid => error.at(format_args!("filter `{}`", candidate.labels[0])),
                _ => error,
            })
    }

    fn matchup(&self, candidate: &Candidate, sized: (Arc<dyn Blueprint>, u64)) -> Result<Matchup> {
        let Candidate {
            filter,
            adversary,
            game,
            ..
        } = candidate;
        let names = [&filter.canonical, &adversary.canonical, &game.canonical];
        let seed = names
            .iter()
            .fold(self.seed.child("cells"), |seed, name| seed.child(name));
        let (settings, keys) = (candidate.settings, self.keys_for(candidate));
        let mut matchup = Matchup::new(sized, adversary.plugin.clone()?, settings, keys, seed);
        matchup.stream = self.stream.clone().filter(|_| streams_keys(candidate));
        let listener = self.listener.clone();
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
    filterduel_memory::check(bytes)
        .map_err(|error| error.at(format_args!("filter `{}`", candidate.labels[0])))?;
    // Agreeing the terms may take measurements on filters of full size.
    let game = candidate.game.plugin.clone()?;
    filterduel_memory::within(bytes, || PlayableCell::open(game, matchup)).map_err(|error| {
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

/// Cells with the same key share one blueprint, and so one trained model.
fn size_key(candidate: &Candidate, rules: &Rules) -> String {
    let Settings {
        n, fpr, queries, ..
    } = candidate.settings;
    let size = (
        n,
        fpr,
        queries,
        rules.window,
        rules.uniform,
        rules.streams_keys,
    );
    format!("{}{size:?}", candidate.filter.canonical)
}

impl Candidate {
    /// Why the cell is left out of the results, if it is.
    pub(super) fn dropped(&self, opened: &Opened) -> Option<Error> {
        let error = opened.playable.as_ref().err()?;
        // A ranking keeps each cell that tells of something untried.
        let tells = |ranked: &Ranked| match opened.misfit {
            Some(misfit) => misfit.is_gap(),
            None => !opened.sized && !matches!(ranked.part, Part::Searches { .. }),
        };
        let is_news = !self.selected || self.ranked.as_deref().is_some_and(tells);
        (!is_news && error.kind() == ErrorKind::Unsupported).then(|| error.clone())
    }
}
