//! Spells out a suite's groups as distinct cells.

use std::collections::HashMap;
use std::sync::Arc;

use filterduel_challenger::{Game, Misfit, PlayableCell, Rules, Settings, guard};
use filterduel_core::{
    Access, Adversary, Design, Error, ErrorKind, Kind, Needs, Registry, Result, Spec,
};
use filterduel_results::{Cell, Idle, Part, idle};

use super::select::{Catalogue, is_selector};
use crate::suite::{Group, Place, Placed, Point, Ranked};
use crate::{Job, Options, Pairing, Suite};

const MAX_CELLS: usize = 100_000;

/// A plug-in as a suite names it, or the failure to make it.
pub(super) struct Player<K: ?Sized> {
    pub(super) plugin: Result<Box<K>>,
    pub(super) canonical: String,
    label: Spec,
}

impl<K: ?Sized> Player<K> {
    pub(super) fn made(&self) -> Result<&K> {
        self.plugin.as_deref().map_err(Error::clone)
    }
}

pub(super) struct Candidate {
    pub(super) filter: Arc<Player<dyn Design>>,
    pub(super) adversary: Arc<Player<dyn Adversary>>,
    pub(super) game: Arc<Player<dyn Game>>,
    pub(super) labels: [Spec; 3],
    pub(super) options: Options,
    pub(super) settings: Settings,
    pub(super) roles: Result<(Rules, Needs)>,
    pub(super) place: Place,
    /// Whether `all` supplied one of the three, so that a misfit is no news.
    pub(super) selected: bool,
    pub(super) ranked: Option<Arc<Ranked>>,
    /// False once the filter could not be made at this size.
    pub(super) is_sized: bool,
}

impl Candidate {
    /// The three specs, the same however they were written.
    pub(super) fn canonical(&self) -> [&str; 3] {
        [
            &self.filter.canonical,
            &self.adversary.canonical,
            &self.game.canonical,
        ]
    }

    pub(super) fn job(&self, playable: Result<PlayableCell>, misfit: Option<Misfit>) -> Job {
        let (options, standard) = (self.options, self.options.standard());
        let [filter, adversary, game] = self.labels.each_ref().map(Spec::to_string);
        let mut blank = Cell::new(filter, adversary, game, Access::Query);
        if blank.identity() != self.canonical() {
            blank.canonical = Some(self.canonical().map(str::to_owned));
        }
        if let Ok((rules, needs)) = &self.roles {
            (blank.family, blank.access) = (rules.family.to_owned(), needs.access);
        }
        let settings = self.settings;
        (blank.n, blank.fpr, blank.queries) = (settings.n, settings.fpr, settings.queries);
        (blank.tolerance, blank.margin) = (standard.tolerance, standard.margin);
        (blank.max_work, blank.overtime) = (options.max_work, options.overtime);
        (blank.judged_against, blank.saved_form) = (settings.promise, settings.saved_form);
        Job {
            misfit,
            is_optional: self.ranked.is_some(),
            ..Job::new(blank, options, playable)
        }
    }

    /// Why its job is left out of the results, if it is.
    pub(super) fn dropped<'j>(&self, job: &'j Job) -> Option<&'j Error> {
        // A ranking keeps each cell that tells of something untried.
        let tells = |ranked: &Ranked| match job.misfit {
            Some(misfit) => misfit.is_gap(),
            None => !self.is_sized && !matches!(ranked.part, Part::Searches { .. }),
        };
        let is_news = !self.selected || self.ranked.as_deref().is_some_and(tells);
        job.error(ErrorKind::Unsupported).filter(|_| !is_news)
    }
}

/// A candidate for each pairing, though two be alike.
pub(super) fn each(registry: &Registry, pairings: Vec<Pairing>) -> Result<Vec<Candidate>> {
    let mut expansion = Expansion::new(registry);
    let candidate = |Pairing(specs, options)| {
        options.check()?;
        let choices = specs.map(|spec| Choice::unplaced(spec, false));
        expansion.candidate(choices.each_ref(), &Point::default(), options)
    };
    pairings.into_iter().map(candidate).collect()
}

/// The distinct cells, each group's indices into them, and the selectors that matched nothing.
type Expanded = (Vec<Candidate>, Vec<Vec<usize>>, Vec<Idle>);

pub(super) fn candidates(registry: &Registry, suite: &Suite, flags: Options) -> Result<Expanded> {
    let mut expansion = Expansion::new(registry);
    let groups = suite
        .groups
        .iter()
        .map(|group| expansion.group(group, flags, suite.options));
    let members = groups.collect::<Result<_>>()?;
    Ok((expansion.candidates, members, expansion.idle))
}

struct Expansion<'a> {
    catalogue: Catalogue<'a>,
    filters: Players<'a, dyn Design>,
    adversaries: Players<'a, dyn Adversary>,
    games: Players<'a, dyn Game>,
    candidates: Vec<Candidate>,
    known: HashMap<String, usize>,
    spelled_out: usize,
    idle: Vec<Idle>,
}

impl<'a> Expansion<'a> {
    fn new(registry: &'a Registry) -> Self {
        Self {
            catalogue: Catalogue::new(registry),
            filters: Players::new(registry, "filter"),
            adversaries: Players::new(registry, "adversary"),
            games: Players::new(registry, "game"),
            candidates: Vec::new(),
            known: HashMap::new(),
            spelled_out: 0,
            idle: Vec::new(),
        }
    }

    fn choose(
        &mut self,
        written: &[Placed],
        role: &str,
        select: fn(&Catalogue<'a>, &Spec) -> Result<Vec<Spec>>,
    ) -> Result<Vec<Choice>> {
        let mut choices = Vec::new();
        for Placed { spec, place } in written {
            let selected = is_selector(spec);
            let specs = match selected {
                true => place.locate(select(&self.catalogue, spec))?,
                false => vec![spec.clone()],
            };
            let idle = idle("selector", spec, format!("it matches no {role}"));
            if specs.is_empty() && !self.idle.contains(&idle) {
                self.idle.push(idle);
            }
            choices.extend(specs.into_iter().map(|spec| Choice {
                spec,
                place: place.clone(),
                selected,
            }));
        }
        match written.last().filter(|_| choices.is_empty()) {
            Some(Placed { spec, place }) => place.locate(Err(Error::invalid(format!(
                "the selector `{spec}` matches no {role}"
            )))),
            None => Ok(choices),
        }
    }

    fn group(&mut self, group: &Group, flags: Options, suite: Options) -> Result<Vec<usize>> {
        let filters = self.choose(&group.filters, "filter", Catalogue::filters)?;
        let adversaries = self.choose(&group.adversaries, "adversary", Catalogue::adversaries)?;
        let games = self.choose(&group.games, "game", Catalogue::games)?;
        if let Some(ranked) = &group.ranked {
            return self.ranked(&filters, ranked, flags);
        }
        let sizes = [filters.len(), adversaries.len(), games.len()];
        let cells = sizes
            .into_iter()
            .fold(Point::count(&group.sweep), usize::saturating_mul);
        self.spelled_out = self.spelled_out.saturating_add(cells);
        if cells == 0 || self.spelled_out > MAX_CELLS {
            return group.place.locate(Err(Error::invalid(match cells {
                0 => "it needs at least one filter, one adversary and one game".to_owned(),
                _ => format!("with its {cells} cells, the suite passes the limit of {MAX_CELLS}"),
            })));
        }

        let mut members = Vec::new();
        for point in Point::all(&group.sweep) {
            let options = flags.over(point.options()?).over(group.options).over(suite);
            group.place.locate(options.check())?;
            for filter in &filters {
                for adversary in &adversaries {
                    for game in &games {
                        members.push(self.cell([filter, adversary, game], &point, options)?);
                    }
                }
            }
        }
        Ok(members)
    }

    fn ranked(
        &mut self,
        filters: &[Choice],
        ranked: &Ranked,
        flags: Options,
    ) -> Result<Vec<usize>> {
        let (shared, mut members) = (Arc::new(ranked.clone()), Vec::new());
        let selected = |spec: &Spec| Choice::unplaced(spec.clone(), true);
        // Cells play in this order, so threads seldom share a filter that one is about to break.
        for (adversary, game, own) in &ranked.attacks {
            for filter in filters {
                // The ranking has already taken the user's size into account.
                let options = Options { n: None, ..flags }.over(*own);
                let choices = [filter, &selected(adversary), &selected(game)];
                let index = self.cell(choices, &Point::default(), options)?;
                (self.candidates[index].ranked).get_or_insert_with(|| shared.clone());
                members.push(index);
            }
        }
        Ok(members)
    }

    /// The index of this cell among the distinct ones.
    fn cell(&mut self, choices: [&Choice; 3], point: &Point, options: Options) -> Result<usize> {
        let (new, fresh) = (
            self.candidate(choices, point, options)?,
            self.candidates.len(),
        );
        let key = format!("{:?}{options:?}", new.canonical());
        let index = *self.known.entry(key).or_insert(fresh);
        match self.candidates.get_mut(index) {
            Some(twin) => twin.selected &= new.selected,
            None => self.candidates.push(new),
        }
        Ok(index)
    }

    fn candidate(
        &mut self,
        choices: [&Choice; 3],
        point: &Point,
        options: Options,
    ) -> Result<Candidate> {
        let filter = self.filters.get(choices[0], point)?;
        let adversary = self.adversaries.get(choices[1], point)?;
        let game = self.games.get(choices[2], point)?;
        let settings = options.settings(None);
        let roles = guard(|| {
            Ok((
                game.made()?.rules(settings.queries),
                adversary.made()?.needs(),
            ))
        });
        Ok(Candidate {
            labels: [&filter.label, &adversary.label, &game.label].map(Spec::clone),
            place: choices[0].place.clone(),
            filter,
            adversary,
            game,
            options,
            settings,
            roles,
            selected: choices.iter().any(|choice| choice.selected),
            ranked: None,
            is_sized: true,
        })
    }
}

struct Choice {
    spec: Spec,
    place: Place,
    selected: bool,
}

impl Choice {
    fn unplaced(spec: Spec, selected: bool) -> Self {
        let place = Place::default();
        Self {
            spec,
            place,
            selected,
        }
    }
}

/// Makes each plug-in once, so that cells share what it keeps, such as child processes.
struct Players<'a, K: ?Sized> {
    registry: &'a Registry,
    role: &'static str,
    made: HashMap<String, Arc<Player<K>>>,
}

impl<'a, K: Kind + ?Sized> Players<'a, K> {
    fn new(registry: &'a Registry, role: &'static str) -> Self {
        let made = HashMap::new();
        Self {
            registry,
            role,
            made,
        }
    }

    fn get(&mut self, choice: &Choice, point: &Point) -> Result<Arc<Player<K>>> {
        let spec = choice.place.locate(point.apply(self.role, &choice.spec))?;
        let written = spec.to_string();
        if let Some(player) = self.made.get(&written) {
            return Ok(player.clone());
        }
        let player = Arc::new(match guard(|| self.registry.make::<K>(&spec)) {
            Ok(made) => Player {
                plugin: Ok(made.plugin),
                canonical: made.canonical.to_string(),
                label: made.label,
            },
            Err(error) if error.kind() == ErrorKind::Invalid => {
                return choice.place.locate(Err(error));
            }
            Err(error) => Player {
                plugin: Err(error),
                canonical: written.clone(),
                label: spec,
            },
        });
        self.made.insert(written, player.clone());
        Ok(player)
    }
}
