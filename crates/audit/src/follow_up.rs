//! Chooses further cells by what the earlier ones showed.
//!
//! A survey only points. Whatever it points at is judged on fresh trials, by a cell with its own
//! share of the error budget, so looking at many sizes adds no false finding.

use filterduel_core::{Access, Result};
use filterduel_stats::Interval;

use crate::check::FollowUp;
use crate::checks::CHECKS;
use crate::diagnosis::Suspect;
use crate::played::Played;
use crate::probe::{Probe, Role};
use crate::region::Region;
use crate::rivals;
use crate::session::Session;

/// The operations that follow-ups may take, by default and in a thorough audit. Half as many again
/// are kept for explaining, or a dear proof would leave its finding without a cause.
const WORK: [u64; 2] = [7_000_000, 150_000_000];
const PROOFS_A_ROUND: usize = 3;
const MOST_PROOFS: usize = 12;
/// Before a proof that is dearer than this, sizes nearby are searched for a cheaper one.
const DEAR: u64 = 400_000;
const MOST_SCOUTING_LOOKUPS: f64 = 200_000.0;
const LARGEST_SCOUTED_CLOSELY: usize = 100_000;
/// A proof is sized for a rate at the low end of what was seen, since the worst size was picked.
const CAUTION: f64 = 0.3;
/// A gambler must multiply the capital on one of 12 stakes by this, over alpha.
const CAPITAL: f64 = 24.0;
/// A capacity that nearly fills a table of 2^11 slots, and two rates far apart.
const HEED: (usize, [f64; 2], u64) = (1900, [0.3, 1e-7], 100_000);
/// A filter that gives this much where it is asked for more heeds the rate.
const PLAINLY_LOOSE: f64 = 0.075;

pub(crate) struct Pursuit {
    of_checks: Vec<&'static FollowUp>,
    work_left: u64,
    kept_for_explaining: u64,
}

impl Pursuit {
    pub(crate) fn new(battery: u32, thorough: bool) -> Self {
        let work = WORK[usize::from(thorough)];
        let checks = CHECKS.iter().filter(|check| check.battery <= battery);
        Self {
            of_checks: checks.flat_map(|check| &check.follow_up).collect(),
            work_left: work + work / 2,
            kept_for_explaining: work / 2,
        }
    }

    /// The most cells that it adds which chance could break.
    pub(crate) fn most_judged(&self) -> usize {
        MOST_PROOFS + self.of_checks.iter().map(|own| own.most).sum::<usize>()
    }

    /// Before a filter is charged with missing a rate, it must be seen to take one.
    pub(crate) fn see_if_the_rate_is_heeded(&mut self, session: &mut Session) -> Result<()> {
        let probes = heed(session);
        self.play(session, "whether it takes a rate at all", probes)
            .map(drop)
    }

    pub(crate) fn pursue(&mut self, session: &mut Session) -> Result<()> {
        for FollowUp { topic, next, .. } in self.of_checks.clone() {
            let probes = next(&session.cells, &session.diagnose().causes());
            self.play(session, topic, probes)?;
        }
        let topic = "a follow-up on a suspicious size";
        let mut scouted = Vec::new();
        for _ in 0..PROOFS_A_ROUND {
            let Some((mut proof, scouts)) = cheapest_proof(session) else {
                break;
            };
            let region = Region::of(proof.size.0, proof.size.1);
            if proof.work() > DEAR && !scouted.contains(&region) {
                scouted.push(region);
                self.play(session, topic, scouts)?;
                proof = cheapest_proof(session).map_or(proof, |(cheaper, _)| cheaper);
            }
            if !self.play(session, topic, vec![proof])? {
                break;
            }
        }
        for region in Region::ALL {
            loop {
                let probes = rivals::next_probes(region, &session.cells, &session.diagnose());
                if !self.play(session, "telling the causes of a high rate apart", probes)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Says whether there was anything to play, and the means to play it.
    fn play(&mut self, session: &mut Session, topic: &str, probes: Vec<Probe>) -> Result<bool> {
        // A study is played once at most, and must not leave a rate unexplained.
        let charged = probes.iter().filter(|probe| !probe.is_study());
        let work: u64 = charged.map(Probe::work).sum();
        let explains = (probes.iter()).all(|probe| matches!(probe.role, Role::Rival(..)));
        let kept = self.kept_for_explaining * u64::from(!explains);
        if probes.is_empty() || (work > 0 && work + kept > self.work_left) {
            return Ok(false);
        }
        self.work_left -= work;
        session.try_play(topic, &probes, false)
    }
}

fn count(cells: &[Played], role: Role) -> usize {
    cells.iter().filter(|p| p.probe.role == role).count()
}

fn heed(session: &Session) -> Vec<Probe> {
    let diagnosis = session.diagnose();
    let is_loose = |played: &Played| {
        played.is_plain() && played.cell.n >= 30 && (PLAINLY_LOOSE..=1.0).contains(&played.rate())
    };
    let is_accused = |p: &Played| p.cell.access == Access::Honest && p.exceeds_promise();
    let accused = session.cells.iter().any(is_accused);
    let in_doubt = (accused || !diagnosis.suspects.is_empty())
        && session.facts.promise.is_none()
        && count(&session.cells, Role::Heed) == 0
        && !session.cells.iter().any(is_loose);
    let (n, rates, lookups) = HEED;
    let probes = rates.map(|fpr| Probe::measure(Role::Heed, (n, fpr), n, lookups));
    probes.into_iter().filter(|_| in_doubt).collect()
}

/// The cheapest cell that would prove a suspect's excess, and the sizes near that suspect.
fn cheapest_proof(session: &Session) -> Option<(Probe, Vec<Probe>)> {
    let suspects = session.diagnose().suspects;
    let untried =
        (suspects.iter()).filter(|s| s.played.namesake(&session.cells, Role::Proof).is_none());
    let proofs =
        untried.filter_map(|suspect| Some((proof(suspect, session.alpha_a_cell)?, suspect)));
    let (proof, suspect) = proofs.min_by_key(|(proof, _)| proof.work())?;
    (count(&session.cells, Role::Proof) < MOST_PROOFS).then(|| (proof, scouts(suspect.played)))
}

/// Each build multiplies the capital by about the excess, less what the noise of its count costs.
fn proof(Suspect { played, limit }: &Suspect, alpha: f64) -> Option<Probe> {
    let rate = Interval::of_wins(played.positives(), played.lookups(), CAUTION).low;
    let (n, gain) = (played.cell.n, (rate / limit).ln());
    let positives = (3.0 / gain).max(5.0).max(n as f64 * rate / 2.0);
    // Small builds differ widely, which costs too.
    let spare = if n <= 100 { 3.0 } else { 1.3 };
    let trials = spare * (CAPITAL / alpha).ln() / (gain - 0.7 / positives) + 1.0;
    let queries = (positives / rate).ceil() as u64;
    let size = (n, played.cell.fpr, queries, trials.ceil() as u64);
    // A game's spec decides its seeds, and naming the members makes them this cell's own.
    (gain > 0.01).then(|| Probe::honest(Role::Proof, format!("fill(members: {n})"), size))
}

/// Smaller sizes are cheaper to repeat, and under a lower promise the same fault is a larger excess.
fn scouts(played: &Played) -> Vec<Probe> {
    let (n, fpr) = (played.cell.n, played.cell.fpr);
    let lower = (fpr / 100.0).max(1e-9);
    let mut points = vec![(n / 4, lower), (n / 2, fpr)];
    if n <= LARGEST_SCOUTED_CLOSELY {
        points.extend([(n, lower), (n - n / 50, fpr), (n + n / 50 + 1, fpr)]);
    }
    let lookups = (400.0 / played.rate()).min(MOST_SCOUTING_LOOKUPS) as u64;
    let scout = |point: (usize, f64)| Probe::measure(Role::Survey, point, point.0, lookups);
    points.retain(|(n, _)| *n > 0);
    points.into_iter().map(scout).collect()
}
