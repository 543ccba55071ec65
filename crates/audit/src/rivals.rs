//! Tells the causes of a high rate apart, by how the rate moves with the load and the capacity.
//!
//! | the rate, with | too few bits | correlated probes | short fingerprints | short hash | capped size |
//! | --- | --- | --- | --- | --- | --- |
//! | half the members | plunges | falls | halves or stays | halves | plunges |
//! | four times the capacity | falls | falls | falls | stays | stays |
//! | four times both | | falls | stays | | |

use filterduel_report::{counted, number};
use filterduel_stats::Interval;

use crate::Cause;
use crate::diagnosis::Diagnosis;
use crate::played::Played;
use crate::probe::{Probe, Role};
use crate::region::{Explanation, Question, Region, SATURATED};
use crate::words::percent;

const POSITIVES_WANTED: f64 = 400.0;
const MOST_LOOKUPS: f64 = 300_000.0;
const FEWEST_POSITIVES: u64 = 20;
/// Bounds this sure choose between causes. The fault itself is proven already.
const DOUBT: f64 = 0.05;
/// Below this excess the filter's sound part hides how its faulty part moves.
const CLEAR_EXCESS: f64 = 4.0;
const LEAST_TO_HALVE: usize = 4;
/// At half the load, chance collisions of whole items halve, and each independent probe
/// gives a factor of its own.
const HALVES: f64 = 3.0;
const FALL_A_PROBE: f64 = 1.7;
const PLUNGES: f64 = 12.0;
/// Above this rate a filter has so few probes that independent ones only fall too.
const HIGHEST_RATE_WITH_MANY_PROBES: f64 = 0.005;
/// In a table for fewer keys, a slight excess may be one of correlation and still plunge.
const LEAST_FOR_A_SLIGHT_EXCESS: usize = 300;
const STAYS: f64 = 2.0;
const VAST: usize = 32;
const LARGEST_VAST: usize = 1 << 23;

const FOURFOLD: Question = Question::Larger(300);
const NEIGHBOURS: [Question; 2] = [Question::Larger(25), Question::Larger(60)];

/// The next measurements that would say something of this region's excess.
pub(crate) fn next_probes(region: Region, cells: &[Played], diagnosis: &Diagnosis) -> Vec<Probe> {
    let asked = |question| (cells.iter()).any(|p| p.probe.role == Role::Rival(region, question));
    let answers = Answers::of(region, cells);
    let (lead, mut questions) = match (&answers, lead(region, diagnosis)) {
        (Some(answers), _) => (
            answers.same,
            answers.open_questions(region, diagnosis.has_entries),
        ),
        (None, Some(lead)) if !asked(Question::Same) => (
            lead,
            vec![Question::Same, Question::HalfLoad, Question::Roomier(4)],
        ),
        _ => return Vec::new(),
    };
    questions.retain(|question| !asked(*question));
    let probe = |question: Question| question.probe(region, lead);
    questions.into_iter().map(probe).collect()
}

fn vast(lead: &Played) -> usize {
    VAST.min(LARGEST_VAST / lead.cell.n).max(4)
}

/// The size at which a proven excess is clearest and cheapest to take apart. A surveyed size may be
/// a better place than the one that proved it.
fn lead<'a>(region: Region, diagnosis: &Diagnosis<'a>) -> Option<&'a Played> {
    let places = diagnosis.excessive.get(&region)?.iter().copied();
    let places = places.filter(|played| {
        played.cell.n >= LEAST_TO_HALVE && played.rate() * MOST_LOOKUPS >= FEWEST_POSITIVES as f64
    });
    places.min_by_key(|played| {
        let low = bounds(played).low;
        let work = played.cell.n as f64 + POSITIVES_WANTED / low;
        let is_coarse =
            played.promise() > HIGHEST_RATE_WITH_MANY_PROBES || played.cell.n < 2 * LEAST_TO_HALVE;
        let flaws = [
            played.rate() > SATURATED,
            low < CLEAR_EXCESS * played.promise(),
            is_coarse,
        ];
        (flaws, work as u64)
    })
}

pub(crate) fn explain(region: Region, cells: &[Played], has_entries: bool) -> Option<Explanation> {
    let answers = Answers::of(region, cells)?;
    Some(Explanation {
        mechanism: answers.mechanism(has_entries),
        spike: answers.clean_neighbour().is_some(),
        measured: answers.describe(),
    })
}

fn bounds(played: &Played) -> Interval {
    Interval::of_wins(played.positives(), played.lookups(), DOUBT)
}

struct Answers<'a> {
    same: &'a Played,
    half: &'a Played,
    roomy: &'a Played,
    vast: Option<&'a Played>,
    fourfold: Option<&'a Played>,
    larger: Vec<&'a Played>,
}

impl<'a> Answers<'a> {
    fn of(region: Region, cells: &'a [Played]) -> Option<Self> {
        let answer = |question| {
            let answers =
                |p: &&Played| p.probe.role == Role::Rival(region, question) && p.lookups() > 0;
            cells.iter().find(answers)
        };
        let same = answer(Question::Same)?;
        Some(Self {
            same,
            half: answer(Question::HalfLoad)?,
            roomy: answer(Question::Roomier(4))?,
            vast: answer(Question::Roomier(vast(same))),
            fourfold: answer(FOURFOLD),
            larger: NEIGHBOURS.into_iter().filter_map(answer).collect(),
        })
    }

    fn stays(&self, other: &Played) -> bool {
        STAYS * bounds(other).low > self.same.rate()
    }

    /// Whether half the load surely leaves more than this fraction of the rate.
    fn falls_by_less_than(&self, factor: f64) -> bool {
        factor * bounds(self.half).low > self.same.rate()
    }

    /// As a filter is that sizes itself by its members.
    fn is_always_full(&self) -> bool {
        bounds(self.half).low > 0.7 * self.same.rate()
    }

    /// Whether it has no more bits for a vast capacity.
    fn keeps_its_size(&self) -> bool {
        let bits = |played: &Played| played.cell.bits;
        (bits(self.same).zip(self.vast.and_then(bits))).is_some_and(|(same, vast)| vast <= same)
    }

    fn plunges(&self) -> bool {
        PLUNGES * bounds(self.half).high < self.same.rate()
    }

    fn open_questions(&self, region: Region, has_entries: bool) -> Vec<Question> {
        if self.stays(self.roomy) {
            let neighbours = NEIGHBOURS
                .into_iter()
                .filter(|_| self.is_always_full() || self.plunges());
            neighbours
                .chain([Question::Roomier(vast(self.same))])
                .collect()
        } else if self.falls_too_little() && self.fourfold.is_none() {
            vec![FOURFOLD]
        } else if region != Region::Small
            && matches!(
                self.mechanism(has_entries),
                Cause::Undersized | Cause::RateTooHigh
            )
        {
            NEIGHBOURS.into()
        } else {
            Vec::new()
        }
    }

    fn mechanism(&self, has_entries: bool) -> Cause {
        let (full, promise) = (self.same.rate(), self.same.promise());
        let plunges = self.plunges();
        let halves = self.falls_by_less_than(HALVES);
        if self.same.positives() < FEWEST_POSITIVES {
            return Cause::RateTooHigh;
        }
        if self.stays(self.roomy) {
            return match self.vast.is_some_and(|vast| self.stays(vast)) {
                // Under a cap, a larger filter only does worse. This one is sized by its members.
                true if plunges && self.clean_neighbour().is_some() => Cause::RateTooHigh,
                true if plunges => Cause::SizeCapped,
                true if full > SATURATED => Cause::RateTooHigh,
                // Halving keeps the load of a table that is rounded to a power of two.
                true if self.is_always_full() && self.clean_neighbour().is_some() => {
                    Cause::RateTooHigh
                }
                true if self.is_always_full() => Cause::ShortFingerprints,
                // Any fault looks like a short hash in a table that has not grown.
                true if !has_entries && self.keeps_its_size() => Cause::RateTooHigh,
                true if halves && bounds(self.half).high < 0.7 * full => Cause::ShortHash,
                _ => Cause::RateTooHigh,
            };
        }
        let fourfold = self.fourfold.filter(|_| full <= SATURATED).map(bounds);
        // A table of entries may lengthen its fingerprints as it gets larger, which looks the same.
        let has_probes = promise <= HIGHEST_RATE_WITH_MANY_PROBES
            && (!has_entries || HALVES * bounds(self.half).high < full);
        match fourfold {
            Some(fourfold) if has_probes && 1.5 * fourfold.high < bounds(self.same).low => {
                Cause::CorrelatedProbes
            }
            Some(fourfold) if halves && fourfold.low > 0.6 * full && fourfold.high < 1.7 * full => {
                Cause::ShortFingerprints
            }
            _ if plunges
                && (self.same.cell.n >= LEAST_FOR_A_SLIGHT_EXCESS || full > 2.0 * promise) =>
            {
                Cause::Undersized
            }
            _ => Cause::RateTooHigh,
        }
    }

    /// Whether half the load does far less than it would for as many independent probes as the
    /// promise calls for.
    fn falls_too_little(&self) -> bool {
        let probes = -self.same.promise().log2();
        let fall = FALL_A_PROBE.powf(probes / 2.0).max(HALVES);
        self.half.positives() >= FEWEST_POSITIVES / 2 && self.falls_by_less_than(fall)
    }

    fn clean_neighbour(&self) -> Option<&'a Played> {
        let full = bounds(self.same).low;
        self.larger.iter().copied().find(|larger| {
            let high = bounds(larger).high;
            let keeps_its_promise = larger.rate() <= larger.promise() && 1.15 * high < full;
            keeps_its_promise || CLEAR_EXCESS * high < full
        })
    }

    fn describe(&self) -> String {
        let seen = |played: &Played| match played.positives() {
            0 => format!("none in {}", counted(played.lookups() as usize, "lookup")),
            _ => percent(played.rate()),
        };
        let same = &self.same.cell;
        let mut text = format!(
            "At capacity {} and a promise of {}, the rate is {}. With half the members it is {}; \
             with all of them in four times the capacity, {}",
            number(same.n as f64),
            percent(self.same.promise()),
            seen(self.same),
            seen(self.half),
            seen(self.roomy),
        );
        if let Some(vast) = self.vast.filter(|vast| vast.cell.n != self.roomy.cell.n) {
            text += &format!("; in {} times, {}", vast.cell.n / same.n, seen(vast));
        }
        for larger in self.clean_neighbour().into_iter().chain(self.fourfold) {
            let capacity = number(larger.cell.n as f64);
            text += &format!(
                ". A full filter of capacity {capacity} gives {}",
                seen(larger)
            );
        }
        if let Some(bits) = same.bits_per_key {
            let textbook = -self.same.promise().log2() / std::f64::consts::LN_2;
            text +=
                &format!(". It has {bits:.1} bits a key, where a Bloom filter needs {textbook:.1}");
        }
        text + "."
    }
}

impl Question {
    fn probe(self, region: Region, lead: &Played) -> Probe {
        let n = lead.cell.n;
        let capacity = match self {
            Self::Same | Self::HalfLoad => n,
            Self::Roomier(times) => times * n,
            Self::Larger(percent) => n + n * percent / 100,
        };
        let lookups = (POSITIVES_WANTED / lead.rate()).min(MOST_LOOKUPS) as u64;
        let (role, size) = (Role::Rival(region, self), (capacity, lead.cell.fpr));
        Probe::measure(role, size, self.members(capacity), lookups)
    }
}
