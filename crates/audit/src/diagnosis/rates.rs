//! Sorts the cells whose rate is too high.

use std::f64::consts::LN_2;

use filterduel_core::{Design, Registry, Sizing};
use filterduel_results::Cell;
use filterduel_stats::{Interval, tails};

use super::{Diagnosis, Suspect};
use crate::controls::ordinary_rates_hold;
use crate::played::{Played, Symptom};
use crate::probe::Role;
use crate::region::{LARGEST_SMALL, Region};
use crate::{Cause, rivals};

const LOWEST_ORDINARY_RATE: f64 = 0.01;
/// A cell has a cause of its own once its rate is this many times that on random items.
const BEYOND_CONTROL: f64 = 2.0;
/// Where a few builds give all the errors, the bound is far below the estimate, which then decides.
const FAR_BEYOND_CONTROL: f64 = 20.0;
/// An unbroken control that saw this many positives has measured its rate well.
const MANY_POSITIVES: f64 = 50.0;
/// A filter that is too small loses a like share of its promised bits at every rate.
const LIKE_SHARE: f64 = 0.8;
/// A size is suspect if so many positives would be rarer than this at the rate that is allowed.
const SUSPICIOUS: f64 = 0.01;
/// A rate of a filter's own varies with its load, by no more than this factor.
const FLAT_SPREAD: f64 = 3.0;
/// No filter is designed for more.
const HIGHEST_FLAT_RATE: f64 = 0.075;

impl<'a> Diagnosis<'a> {
    pub(super) fn sort_rates(&mut self, registry: &Registry, battery: u32, cells: &'a [Played]) {
        self.flat_rate = flat_rate(cells);
        let flat = self.flat_rate.map_or(0.0, |(_, high)| FLAT_SPREAD * high);
        let (mut excesses, mut suspects) = (Vec::new(), Vec::new());
        let is_idle =
            |played: &Played| played.probe.is_study() && played.cause_of_excess().is_none();
        for played in cells
            .iter()
            .filter(|p| p.probe.note.is_none() && !is_idle(p))
        {
            let looks_above = |limit| {
                played.is_plain()
                    && tails::at_least(played.positives(), played.lookups(), limit) < SUSPICIOUS
            };
            let tolerated = played.tolerate(played.promise());
            if !played.exceeds_promise() && !looks_above(tolerated) {
                continue;
            }
            if played.probe.role == Role::Refusals {
                self.add(Cause::InsertRefused, played, Symptom::Refusals(tolerated));
                continue;
            }
            let ideal = textbook_rate(registry, played).unwrap_or(0.0);
            let limit = tolerated.max(played.tolerate(ideal)).max(flat);
            if played.low() > limit {
                excesses.push(Suspect { played, limit });
            } else if looks_above(limit) {
                suspects.push(Suspect { played, limit });
            } else if played.exceeds_promise() && played.low() > flat {
                self.excused.push((played, ideal));
            }
        }

        for excess in excesses.iter().filter(|excess| excess.played.is_plain()) {
            let region = excess.played.region();
            self.excessive
                .entry(region)
                .or_default()
                .push(excess.played);
            self.explanations.extend(
                rivals::explain(region, cells, self.has_entries).map(|found| (region, found)),
            );
        }
        for suspect in &suspects {
            let played = suspect.played;
            // Fresh trials at the same size that look sound have cleared it.
            let proof = played
                .namesake(cells, Role::Proof)
                .filter(|proof| proof.lookups() > 0);
            let cleared = proof.is_some_and(|proof| proof.index != played.index);
            match self.excessive.get_mut(&played.region()) {
                Some(shown) => shown.push(played),
                None if cleared => {}
                None => self.suspects.push(*suspect),
            }
        }
        // A weak hash explains near misses among the aliases, so it has to be known first.
        let (patterns, others): (Vec<_>, Vec<_>) = (excesses.iter())
            .partition(|excess| excess.played.probe.excess == Some(Cause::WeakHash));
        for &Suspect { played, limit } in patterns.into_iter().chain(others) {
            let by_size = match battery {
                1 => guess_by_size(played, &excesses),
                _ => self.explained_by_size(played.region()),
            };
            let cause = self
                .beyond_control(played, cells, &excesses)
                .unwrap_or(by_size);
            self.add(cause, played, Symptom::Excess(limit));
        }
        if battery == 1 {
            self.fold(Cause::ShortHash, Cause::CorrelatedProbes);
        }
    }

    fn explained_by_size(&self, region: Region) -> Cause {
        let cause = |region: &Region| match self.explanations.get(region) {
            Some(found) if found.spike && found.mechanism != Cause::ShortFingerprints => {
                Cause::RateSpikes
            }
            Some(found) => found.mechanism,
            None => Cause::RateTooHigh,
        };
        let own = cause(&region);
        // Small filters that share the flaw of larger ones need no finding of their own.
        let is_general = matches!(own, Cause::Undersized | Cause::ShortFingerprints)
            && (self.excessive.keys()).any(|other| *other != Region::Small && cause(other) == own);
        let is_everywhere = self
            .controls
            .is_some_and(|cells| !ordinary_rates_hold(cells));
        match region {
            Region::Lax | Region::Small if is_everywhere => {
                let ordinary =
                    (self.excessive.keys()).find(|it| matches!(it, Region::Middle { .. }));
                ordinary.map_or(own, cause)
            }
            Region::Lax => Cause::LaxRateMissed,
            Region::Small if !is_general => Cause::SmallFilter,
            _ => own,
        }
    }

    /// The cause of an excess that random items at the same size do not explain.
    fn beyond_control(
        &self,
        played: &Played,
        cells: &[Played],
        excesses: &[Suspect],
    ) -> Option<Cause> {
        let control = control(played, cells);
        // One more positive than it saw allows for a control that was too short to see any.
        let usual = control.map_or(0.0, |c| c.rate() + 1.0 / c.lookups().max(1) as f64);
        let control_broke =
            control.is_some_and(|c| excesses.iter().any(|e| e.played.index == c.index));
        let sharp =
            !control_broke && control.is_some_and(|c| usual * c.lookups() as f64 >= MANY_POSITIVES);
        let leeway = if sharp {
            BEYOND_CONTROL
        } else {
            FAR_BEYOND_CONTROL
        };
        let explained = usual > played.tolerate(played.promise())
            && played.low() <= BEYOND_CONTROL * usual
            && played.rate() <= leeway * usual;
        let mut cause = played.cause_of_excess()?;
        if self.controls.is_some() && control.is_none() && cause.is_bug() {
            return None;
        }
        // Structured items are honest, so a control that is nearly as bad is enough to doubt them.
        if explained && (control_broke || cause == Cause::WeakHash) {
            return None;
        }
        let excesses = Vec::from_iter(excesses.iter().map(|excess| excess.played));
        while let Some(rival) = (cause.meaning().rival)(played, &excesses, &self.causes()) {
            cause = rival;
        }
        Some(cause)
    }
}

/// Random items at the same size. Where the time limit or a throw took that cell, the other traffic
/// that did least stands in, so that a filter which misses its rate on all is not blamed on each.
fn control<'a>(played: &'a Played, cells: &'a [Played]) -> Option<&'a Played> {
    let others = cells.iter().filter(|other| {
        (other.cell.n, other.cell.fpr) == (played.cell.n, played.cell.fpr)
            && other.index != played.index
            && other.lookups() > 0
            && matches!(other.probe.role, Role::Traffic | Role::Attack)
            && other.probe.edge.is_none()
    });
    let most = |other: &Played| other.rate() + 1.0 / other.lookups() as f64;
    let random = played.namesake(cells, Role::Random);
    (random.filter(|random| random.lookups() > 0))
        .or_else(|| others.min_by(|a, b| most(a).total_cmp(&most(b))))
}

/// Battery 1 has no follow-ups, and goes by where the excess lies.
fn guess_by_size(played: &Played, excesses: &[Suspect]) -> Cause {
    // The share of the promised bits that the measured rate keeps.
    let share = |played: &Played| played.rate().ln() / played.promise().ln();
    let ordinary = excesses
        .iter()
        .map(|excess| excess.played)
        .filter(|played| {
            let Cell { n, fpr, .. } = played.cell;
            played.probe.role == Role::Random && n > LARGEST_SMALL && fpr >= LOWEST_ORDINARY_RATE
        });
    let undersized = ordinary.map(share).reduce(f64::min);
    match played.region() {
        _ if undersized.is_some_and(|least| share(played) >= LIKE_SHARE * least) => {
            Cause::Undersized
        }
        Region::Small | Region::Lax => Cause::SmallFilter,
        Region::Middle { .. } => Cause::CorrelatedProbes,
        Region::Large { .. } => Cause::ShortHash,
    }
}

/// The rate and a bound on it, if asking for a loose rate and for a tight one made no difference.
fn flat_rate(cells: &[Played]) -> Option<(f64, f64)> {
    let mut pair = cells
        .iter()
        .filter(|played| played.probe.role == Role::Heed && played.lookups() > 0);
    let (loose, tight) = (pair.next()?, pair.next()?);
    let (positives, lookups) = (
        loose.positives() + tight.positives(),
        loose.lookups() + tight.lookups(),
    );
    let rate = positives as f64 / lookups as f64;
    let is_flat = loose.positives() <= tight.positives() * 3 / 2 + 10
        && loose.cell.bits == tight.cell.bits
        && rate <= HIGHEST_FLAT_RATE;
    is_flat.then(|| (rate, Interval::of_wins(positives, lookups, 0.01).high))
}

/// The exact rate of a Bloom filter with ideal hashing and the textbook's size for this cell,
/// rounded whichever way is worst.
fn textbook_rate(registry: &Registry, played: &Played) -> Option<f64> {
    let cell = &played.cell;
    // A filter that publishes a rate of its own was not sized by the textbook.
    (played.promise() == cell.fpr).then_some(())?;
    let n = cell.n as f64;
    let bits = n * -cell.fpr.ln() / (LN_2 * LN_2);
    if bits < 2.0 {
        // Rounded down, that is one bit, which any member sets.
        return Some(1.0);
    }
    let both_ways = |value: f64| [value.floor().max(1.0), value.ceil()];
    let shapes =
        both_ways(bits).map(|bits| both_ways(bits / n * LN_2).map(|hashes| (bits, hashes)));
    let rates = shapes.into_iter().flatten().filter_map(|(bits, hashes)| {
        let spec = format!("keyed_bloom(bits: {bits}, hashes: {hashes})")
            .parse()
            .ok()?;
        let ideal = registry.make::<dyn Design>(&spec).ok()?.plugin;
        let blueprint = ideal.plan(&Sizing::new(registry, cell.n, cell.fpr)).ok()?;
        Some(blueprint.facts().promise?.rate)
    });
    rates.reduce(f64::max)
}
