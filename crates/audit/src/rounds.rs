//! The order in which each battery is played.

use filterduel_core::{Error, Result};
use filterduel_engine::Event;
use filterduel_results::Verdict;

use crate::battery::{Role, first, second};
use crate::follow_up::FollowUp;
use crate::session::{STATISTICAL_SHARE, Session};
use crate::{Audit, Report};

/// A round with this many errors and no cell that worked says that the rest would fail too.
const ERRORS_TO_GIVE_UP: usize = 5;

impl Audit {
    /// Plays the battery, follows up what it shows, and gathers and shrinks the evidence.
    pub fn run(self) -> Result<Report> {
        let mut session = Session::new(&self)?;
        match self.battery {
            1 => session.play_first()?,
            2 => session.play_second()?,
            other => {
                return Err(Error::invalid(format!(
                    "`battery` must be 1 or 2, not {other}"
                )));
            }
        }
        let cells = &session.results.cells;
        if let Some(cell) = cells.first()
            && session.results.count(Verdict::NotApplicable) == cells.len()
        {
            let cause = format!("no cell of the audit applies: {}", cell.reason);
            return Err(Error::invalid(cause).at(format_args!("filter `{}`", self.filter)));
        }
        session.report(&[])
    }
}

impl Session<'_> {
    fn play_first(&mut self) -> Result<()> {
        let checks = first::checks(self.audit.thorough);
        self.audit.tell(Event::Started(checks.len()));
        self.play_together(&checks, self.audit.alpha, true)
    }

    fn play_second(&mut self) -> Result<()> {
        let promise = self.facts.promise.as_ref().map(|promise| promise.rate);
        let own_rate = promise.filter(|rate| *rate > 0.0).unwrap_or(0.01);
        let rounds = second::rounds(self.audit.seed, self.audit.thorough, own_rate);
        let checks = || rounds.iter().flat_map(|round| &round.checks);
        let mut follow_up = FollowUp::new(self.audit.thorough);
        let judged =
            checks().filter(|check| check.is_statistical()).count() + FollowUp::MOST_JUDGED;
        self.alpha_a_cell = STATISTICAL_SHARE * self.audit.alpha / judged as f64;
        self.audit.tell(Event::Started(checks().count()));

        for (done, round) in (1..).zip(&rounds) {
            let to_come: Vec<_> = rounds[done..].iter().map(|r| r.topic.as_str()).collect();
            let earlier = self.results.cells.len();
            if !self.try_play(&round.topic, round.checks.clone(), true)? {
                continue;
            }
            let new = &self.results.cells[earlier..];
            let failed = new
                .iter()
                .filter(|cell| cell.verdict == Verdict::Error)
                .count();
            if failed >= ERRORS_TO_GIVE_UP && new.iter().all(|cell| cell.trials == 0) {
                self.given_up = to_come.into_iter().map(str::to_owned).collect();
                break;
            }
            follow_up.see_if_the_rate_is_heeded(self)?;
            // Follow-ups can be slow, so what is proven is saved both before and after them.
            let to_come = [&["following up"], &to_come[..]].concat();
            let before = self.results.cells.len();
            self.publish(&to_come)?;
            // Fixed cells leave their suspects to the survey that follows, which may show more.
            if round.checks.iter().any(|check| check.role == Role::Survey) || done == rounds.len() {
                follow_up.pursue(self)?;
            }
            if self.results.cells.len() > before {
                self.publish(&to_come)?;
            }
        }
        Ok(())
    }
}
