//! The audit as a campaign: the order in which each battery is played.

use filterduel_core::{Error, Result};
use filterduel_engine::Event;
use filterduel_results::Verdict;

use crate::follow_up::Pursuit;
use crate::probe::{Probe, Role};
use crate::session::{STATISTICAL_SHARE, Session};
use crate::sizes::Draw;
use crate::{Audit, Report, battery};

/// A round with this many errors and no cell that worked says that the rest would fail too.
const ERRORS_TO_GIVE_UP: usize = 5;

impl Audit {
    /// Plays the battery, follows up what it shows, and gathers and shrinks the evidence.
    pub fn run(self) -> Result<Report> {
        let version = self.battery;
        if !(1..=battery::LATEST).contains(&version) {
            return Err(Error::invalid(format!(
                "`battery` must be 1, 2 or 3, not {version}"
            )));
        }
        let mut session = Session::new(&self)?;
        let promise = session.facts.promise.as_ref().map(|promise| promise.rate);
        let own_rate = promise.filter(|rate| *rate > 0.0).unwrap_or(0.01);
        let probes = battery::probes(version, &Draw::new(self.seed, self.thorough, own_rate));
        session.engine.tell(Event::Started(probes.len()));
        match version {
            1 => session.play_at_once(probes)?,
            _ => session.play_in_rounds(probes)?,
        }
        let cells = &session.cells;
        if cells
            .iter()
            .all(|p| p.cell.verdict == Verdict::NotApplicable)
        {
            let cause = format!("no cell of the audit applies: {}", cells[0].cell.reason);
            return Err(Error::invalid(cause).at(format_args!("filter `{}`", self.filter)));
        }
        session.report(&[])
    }
}

impl Session<'_> {
    fn play_in_rounds(&mut self, mut probes: Vec<Probe>) -> Result<()> {
        let mut pursuit = Pursuit::new(self.audit.battery, self.audit.thorough);
        let judged = probes.iter().filter(|probe| probe.is_statistical()).count();
        self.alpha_a_cell =
            STATISTICAL_SHARE * self.audit.alpha / (judged + pursuit.most_judged()) as f64;
        probes.sort_by_key(|probe| probe.round);
        let rounds = Vec::from_iter(probes.chunk_by(|a, b| a.round == b.round));
        let topics = Vec::from_iter(rounds.iter().copied().map(battery::topic));

        for (index, round) in rounds.into_iter().enumerate() {
            let (earlier, to_come) = (self.cells.len(), &topics[index + 1..]);
            if !self.try_play(&topics[index], round, true)? {
                continue;
            }
            let new = &self.cells[earlier..];
            let failed = new.iter().filter(|p| p.cell.verdict == Verdict::Error);
            if failed.count() >= ERRORS_TO_GIVE_UP && new.iter().all(|p| p.cell.trials == 0) {
                self.given_up = to_come.to_vec();
                break;
            }
            pursuit.see_if_the_rate_is_heeded(self)?;
            // Follow-ups can be slow, so what is proven is saved both before and after them.
            let (before, not_reached) = (
                self.cells.len(),
                [&["following up".to_owned()], to_come].concat(),
            );
            self.publish(&not_reached)?;
            // Fixed cells leave their suspects to the survey that follows, which may show more.
            if round.iter().any(|probe| probe.role == Role::Survey) || to_come.is_empty() {
                pursuit.pursue(self)?;
            }
            if self.cells.len() > before {
                self.publish(&not_reached)?;
            }
        }
        Ok(())
    }
}
