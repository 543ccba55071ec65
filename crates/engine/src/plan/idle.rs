//! What a run leaves out, and the declaration that is the cause.

use filterduel_challenger::{Game, Misfit, guard};
use filterduel_core::{Adversary, Design, ErrorKind, Kind, Registry, Spec};
use filterduel_results::{Idle, idle};
use indexmap::IndexMap;

use super::expand::Candidate;
use super::select::is_selector;
use crate::suite::{Group, Placed};
use crate::{Declares, Job, Suite};

const ROLES: [&str; 3] = ["filter", "adversary", "game"];

type Tried<'a> = (&'a Candidate, &'a Job);

/// `members` holds each group's indices into `tried`.
pub(super) fn of(
    registry: &Registry,
    suite: &Suite,
    tried: &[Tried],
    members: &[Vec<usize>],
) -> Vec<Idle> {
    let is_ranking = suite.rank.is_some();
    let selects = |role: fn(&Group) -> &[Placed]| {
        let mut written = suite.groups.iter().flat_map(role);
        written.any(|placed| is_selector(&placed.spec))
    };
    let ranks_all = (suite.groups.iter()).any(|g| g.ranked.as_ref().is_some_and(|r| !r.named));
    let mut plugins = [
        role::<dyn Design>(registry, tried, 0, ranks_all || selects(|g| &g.filters)),
        role::<dyn Adversary>(
            registry,
            tried,
            1,
            is_ranking || selects(|g| &g.adversaries),
        ),
        role::<dyn Game>(registry, tried, 2, is_ranking || selects(|g| &g.games)),
    ]
    .concat();
    // A ranking tries every built-in attack, and most are meant for other filters. One cell
    // alone says itself why it was not played.
    plugins.retain(|(_, is_added)| tried.len() > 1 && (*is_added || !is_ranking));
    let groups = suite.groups.iter().zip(members).filter(|_| !is_ranking);
    let groups = groups.zip(1..).filter_map(|((group, members), number)| {
        let reason = reason(members.iter().map(|index| tried[*index]), None)?;
        let title = Some(group.title.clone()).filter(|title| !title.is_empty());
        let name = title.unwrap_or_else(|| format!("number {number}"));
        (members.len() > 1
            || members
                .iter()
                .all(|i| tried[*i].0.dropped(tried[*i].1).is_some()))
        .then(|| idle("group", name, reason))
    });
    plugins
        .into_iter()
        .map(|(idle, _)| idle)
        .chain(groups)
        .collect()
}

/// Each idle plug-in of one kind, with whether the program added it. Where the suite `selects`
/// among that kind, an added one that it passed over is idle too.
fn role<K: Declares + Kind + ?Sized>(
    registry: &Registry,
    tried: &[Tried],
    role: usize,
    selects: bool,
) -> Vec<(Idle, bool)> {
    let mut by_name: IndexMap<&str, Vec<Tried>> = IndexMap::new();
    for pair @ (candidate, _) in tried {
        (by_name.entry(candidate.labels[role].name()).or_default()).push(*pair);
    }
    let is_added = |name: &str| registry.added::<K>().any(|entry| entry.name() == name);
    let misfits = by_name.iter().filter_map(|(name, own)| {
        let reason = reason(own.iter().copied(), Some(role))?;
        Some((idle(ROLES[role], name, reason), is_added(name)))
    });
    let passed_over = registry.added::<K>().map(|entry| entry.name());
    let passed_over = passed_over.filter(|name| selects && !by_name.contains_key(name));
    let passed_over = passed_over.map(|name| {
        let made = || registry.make::<K>(&Spec::named(name));
        let reason = match guard(|| made()?.plugin.declares(registry)) {
            Ok(declared) if declared.is_empty() => "it declares no ability to select it by".into(),
            Ok(declared) => format!(
                "nothing here selects what it declares: {}",
                declared.join(", ")
            ),
            Err(error) => format!("it does not work with its default parameters: {error}"),
        };
        (idle(ROLES[role], name, reason), true)
    });
    misfits.chain(passed_over).collect()
}

/// Why none of these cells can be played, going by the one that came nearest. `None` if any can.
fn reason<'a>(tried: impl Iterator<Item = Tried<'a>>, role: Option<usize>) -> Option<String> {
    let mut nearest = None;
    for (candidate, job) in tried {
        let error = job.error(ErrorKind::Unsupported)?;
        let nearness = match job.misfit {
            Some(Misfit::Goal) => 0,
            Some(Misfit::StreamOnly | Misfit::NoSet) => 1,
            Some(Misfit::Game(_)) => 2,
            _ => 3,
        };
        if nearest.is_none_or(|(best, _, _)| nearness > best) {
            nearest = Some((nearness, candidate, error));
        }
    }
    let (nearness, candidate, error) = nearest?;
    Some(match (nearness, &candidate.roles) {
        (0, Ok((_, needs))) if role == Some(1) => {
            let goals = Vec::from_iter(needs.goals.iter().map(|goal| format!("`{goal}`")));
            format!("no game here has the goal {}", goals.join(" or "))
        }
        (0, Ok((rules, _))) => format!("no adversary here pursues the goal `{}`", rules.goal),
        _ => error.to_string(),
    })
}
