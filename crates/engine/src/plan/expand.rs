//! Spells out a suite's groups as distinct cells.

use std::collections::HashMap;
use std::sync::Arc;

use filterduel_challenger::{Game, PlayableCell, Rules, Settings, guard};
use filterduel_core::{
    Access, Adversary, Design, Error, ErrorKind, Kind, Needs, Registry, Result, Spec,
};
use filterduel_results::{Cell, Idle};

use super::planned::Planned;
use super::select::{Catalogue, is_selector};
use crate::suite::{Group, Place, Placed, Point, Ranked};
use crate::{Options, Suite};

const MAX_CELLS: usize = 100_000;

/// A plug-in as a suite names it, or the failure to make it.
pub(super) struct Player<K: ?Sized> {
    pub(super) plugin: Result<Box<K>>,
    pub(super) canonical: String,
    label: Spec,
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
}

impl Candidate {
    pub(super) fn planned(&self, playable: Result<PlayableCell>, alpha: f64) -> Planned {
        let options = self.options.alpha(alpha);
        let standard = options.standard();
        let [filter, adversary, game] = self.labels.each_ref().map(Spec::to_string);
        let mut blank = Cell::new(filter, adversary, game, Access::Query);
        let canonical = [
            &self.filter.canonical,
            &self.adversary.canonical,
            &self.game.canonical,
        ];
        if blank.identity() != canonical {
            blank.canonical = Some(canonical.map(String::clone));
        }
        if let Ok((rules, needs)) = &self.roles {
            (blank.family, blank.access) = (rules.family.to_owned(), needs.access);
        }
        let settings = self.settings;
        (blank.n, blank.fpr, blank.queries) = (settings.n, settings.fpr, settings.queries);
        (blank.alpha, blank.tolerance, blank.margin) = (alpha, standard.tolerance, standard.margin);
        blank.max_work = options.max_work;
        (blank.judged_against, blank.saved_form) = (settings.promise, settings.saved_form);
        Planned {
            blank,
            options,
            playable,
        }
    }
}

/// The distinct cells, each group's indices into them, and the selectors that matched nothing.
type Expanded = (Vec<Candidate>, Vec<Vec<usize>>, Vec<Idle>);

pub(super) fn candidates(registry: &Registry, suite: &Suite, flags: Options) -> Result<Expanded> {
    let mut expansion = Expansion {
        catalogue: Catalogue::new(registry),
        filters: Players::new(registry, "filter"),
        adversaries: Players::new(registry, "adversary"),
        games: Players::new(registry, "game"),
        candidates: Vec::new(),
        known: HashMap::new(),
        spelled_out: 0,
        idle: Vec::new(),
    };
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
            let idle = filterduel_results::idle("selector", spec, format!("it matches no {role}"));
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
        let selected = |spec: &Spec| Choice {
            spec: spec.clone(),
            place: Place::default(),
            selected: true,
        };
        for filter in filters {
            for (adversary, game, own) in &ranked.attacks {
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

    fn cell(&mut self, choices: [&Choice; 3], point: &Point, options: Options) -> Result<usize> {
        let filter = self.filters.get(choices[0], point)?;
        let adversary = self.adversaries.get(choices[1], point)?;
        let game = self.games.get(choices[2], point)?;
        let selected = choices.iter().any(|choice| choice.selected);
        let names = [&filter.canonical, &adversary.canonical, &game.canonical];
        let fresh = self.candidates.len();
        let index = *self
            .known
            .entry(format!("{names:?}{options:?}"))
            .or_insert(fresh);
        if index < fresh {
            self.candidates[index].selected &= selected;
            return Ok(index);
        }
        let settings = options.settings(None);
        let roles = guard(|| {
            let rules = game
                .plugin
                .as_ref()
                .map_err(Error::clone)?
                .rules(settings.queries);
            Ok((
                rules,
                adversary.plugin.as_ref().map_err(Error::clone)?.needs(),
            ))
        });
        self.candidates.push(Candidate {
            labels: [&filter.label, &adversary.label, &game.label].map(Spec::clone),
            place: choices[0].place.clone(),
            filter,
            adversary,
            game,
            options,
            settings,
            roles,
            selected,
            ranked: None,
        });
        Ok(index)
    }
}

struct Choice {
    spec: Spec,
    place: Place,
    selected: bool,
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
