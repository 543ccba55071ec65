//! Who meets whom in a ranking of attacks.

use filterduel_core::{Registry, Result, Spec};
use filterduel_results::reading::name;
use filterduel_results::{AttackCost, Idle, Part};

use super::threats::Roster;
use super::{Contest, Rank};
use crate::Options;
use crate::plan::select::{Catalogue, is_selector};
use crate::suite::{Group, Placed, Ranked};

impl Rank {
    /// What the user named for a ranking of attacks, and none of these has.
    pub(crate) fn left_out(&self, attacks: &[AttackCost]) -> Vec<Idle> {
        let Some(contest) = &self.contest else {
            return Vec::new();
        };
        let roles = [
            ("filter", &self.filters),
            ("adversary", &contest.adversaries),
            ("game", &contest.games),
        ];
        let mut idle = Vec::new();
        for (index, (role, named)) in roles.into_iter().enumerate() {
            let has_played = |spec: &Spec| {
                let mut played = attacks
                    .iter()
                    .map(|a| [&a.filter, &a.adversary, &a.game][index]);
                played.any(|label| name(label) == spec.name())
            };
            let unplayed = named
                .iter()
                .filter(|spec| !is_selector(spec) && !has_played(spec));
            let reason = "it fits nothing else here in a game with a promise";
            idle.extend(unplayed.map(|spec| filterduel_results::idle(role, spec, reason)));
        }
        idle
    }

    /// Each attack once against each filter. The engine then varies the budgets.
    pub(super) fn contest_group(
        &self,
        contest: &Contest,
        catalogue: &Catalogue,
        registry: &Registry,
        (of_sets, of_streams): (Vec<Spec>, Vec<Spec>),
        size: Options,
    ) -> Result<Group> {
        let adversaries = catalogue.spelled_out(&contest.adversaries, Catalogue::adversaries)?;
        let roster = match adversaries.is_empty() {
            true => Roster::new(registry)?.without_variant_searches(),
            false => Roster::of(registry, adversaries)?,
        };
        let mut games = contest.games.clone();
        if games.is_empty() {
            games.clone_from(&self.threats.contests);
            let threats = self.threats.with_other_families(registry);
            games.extend(
                (threats.into_iter().skip(self.threats.threats.len())).flat_map(|t| t.counts),
            );
            games.extend(self.stream_games()?.into_iter().map(|(_, game)| game));
        }
        let mut attacks = Vec::new();
        let streams = self.stream_games()?;
        for game in catalogue.spelled_out(&games, Catalogue::games)? {
            // Left to its default, the window would grow with each budget.
            let at_window = streams
                .iter()
                .map(|(_, game)| game)
                .find(|stream| stream.name() == game.name() && game.parameters().next().is_none());
            let game = at_window.cloned().unwrap_or(game);
            let in_game = roster.in_game(&game)?.into_iter();
            attacks.extend(in_game.map(|attack| (attack.player.spec.clone(), attack.game, size)));
        }
        let of_streams = self.with_equal_memory(registry, &of_streams);
        Ok(Group {
            filters: of_sets
                .into_iter()
                .map(Placed::from)
                .chain(of_streams)
                .collect(),
            ranked: Some(Ranked {
                part: Part::Searches {
                    threat: String::new(),
                },
                attacks,
                can: Vec::new(),
                named: !self.filters.is_empty(),
                assumes: Vec::new(),
            }),
            ..Group::default()
        })
    }
}
