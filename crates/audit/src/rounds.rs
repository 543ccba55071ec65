//! The audit as a campaign: the order in which each battery is played.

use filterduel_core::{Error, Result};
use filterduel_engine::Event;
use filterduel_results::Verdict;

use crate::follow_up::Pursuit;
use crate::played::Played;
use crate::probe::{Probe, Role, Round};
use crate::session::{STATISTICAL_SHARE, Session};
use crate::sizes::Draw;
use crate::{Audit, Report, battery, stairs, throws};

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
        if self.baseline.as_ref().is_some_and(|it| it.audit.is_none()) {
            return Err(Error::invalid(
                "the baseline must be the results of an audit",
            ));
        }
        let mut session = Session::new(&self)?;
        let draw = Draw::new(
            self.seed,
            self.thorough,
            &session.facts,
            self.against.clone(),
        );
        let probes = battery::probes(version, &draw);
        if self.against.is_some() {
            self.admit_other_version(&session, &probes)?;
        }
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

    /// A comparison that was asked for must not pass for want of being played.
    fn admit_other_version(&self, session: &Session, probes: &[Probe]) -> Result<()> {
        let exchanges = probes.iter().filter(|probe| probe.round == Round::Versions);
        let exchanges = Vec::from_iter(exchanges.cloned());
        let jobs = self.open(&session.engine, &exchanges, self.alpha)?.jobs;
        let cause = match jobs.first().map(|job| &job.playable) {
            _ if jobs.iter().any(|job| job.playable.is_ok()) => return Ok(()),
            Some(Err(error)) => error.to_string(),
            _ => "it takes battery 3".to_owned(),
        };
        Err(Error::invalid(cause).at("`against`"))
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
            let is_void = |cells: &[Played]| cells.iter().all(|played| played.cell.trials == 0);
            let always_throws = self.audit.seeks_true_causes()
                && is_void(&self.cells)
                && new.iter().any(|played| played.throw.is_some());
            if always_throws || (failed.count() >= ERRORS_TO_GIVE_UP && is_void(new)) {
                self.given_up = to_come.to_vec();
                break;
            }
            match round[0].round {
                Round::Steps => stairs::climb(self, &topics[index])?,
                Round::Versions => throws::insist(&mut self.cells[earlier..]),
                _ => {}
            }
            pursuit.see_if_the_rate_is_heeded(self)?;
            // Follow-ups can be slow, so what is proven is saved both before and after them.
            let (before, not_reached) = (
                self.cells.len(),
                [&["following up".to_owned()], to_come].concat(),
            );
            self.publish(&not_reached)?;
            // Fixed cells leave their suspects to the survey that follows, which may show more.
            let points =
                round[0].round == Round::Steps || round.iter().any(|p| p.role == Role::Survey);
            if points || to_come.is_empty() {
                pursuit.pursue(self)?;
            }
            if self.cells.len() > before {
                self.publish(&not_reached)?;
            }
        }
        Ok(())
    }
}
