//! Whether the false positives of one copy carry over to the next, under another key.

use std::f64::consts::LN_2;

use filterduel_core::vocabulary::ROUNDS_TO_CROWD;
use filterduel_core::{Crowd, Error, ErrorKind, Item, Oracle, Result};

/// A rate this high still rises steeply with the load, and its false positives are cheap.
const TELLING_RATE: f64 = 0.12;
/// A filter that cannot be overfilled is studied where it needs no overfilling.
pub(crate) const OWN_SIZING: (usize, f64) = (1000, 0.125);
/// Above this rate a Bloom filter has one hash, under which no crowd grows.
const LAXEST: f64 = 0.3;
/// The false positives that each round holds out, to try them on the next copy.
const HELD_OUT: f64 = 500.0;
/// Those must be positive more often than random items by this many standard errors.
const CERTAIN: f64 = 6.0;
/// The measured rate is rough, so it starts only on what it can afford this many times over.
const MARGIN: f64 = 1.6;
/// The first copies' overfilling takes lookups too.
const SPARE: f64 = 1.2;
/// A rate is compared with another on this many positives.
const POSITIVES_TO_COMPARE: f64 = 100.0;

pub(crate) enum Finding {
    /// The oracle has been told why.
    Nothing,
    /// The copies have next to no false positives, so whether they share them is not known.
    TooQuiet,
    FixedHash(Crowd),
    /// The crowd has begun to gather in a few parts.
    Parts(Crowd),
}

pub(crate) fn least_lookups(n: usize, fpr: f64) -> f64 {
    let lookups = |(n, fpr): (usize, f64)| {
        let load = -(1.0 - TELLING_RATE.powf(1.0 / hashes(fpr))).ln() / LN_2;
        rounds(n, fpr) as f64 * harvest_lookups(load.max(1.0) * n as f64, TELLING_RATE)
    };
    SPARE * MARGIN * lookups((n, fpr)).max(lookups(OWN_SIZING))
}

pub(crate) fn round_lookups(crowd: &Crowd) -> f64 {
    harvest_lookups(crowd.items().len() as f64, crowd.rate())
}

fn harvest_lookups(items: f64, rate: f64) -> f64 {
    (items + HELD_OUT) * (1.0 + 1.0 / rate)
}

fn hashes(fpr: f64) -> f64 {
    (-fpr.log2()).clamp(2.0, 40.0)
}

/// Two halves of a table start the closest to even, at about one over the root of its size. In a
/// Bloom filter at the telling rate, each round multiplies a lead by about hashes^0.6.
fn rounds(n: usize, fpr: f64) -> usize {
    let bits = n as f64 * hashes(fpr) / LN_2;
    let rounds = (100.0 * bits.sqrt()).log(hashes(fpr).powf(0.6));
    rounds.ceil().clamp(5.0, 16.0) as usize
}

pub(crate) fn scout(oracle: &mut Oracle) -> Result<Finding> {
    let (n, fpr) = (oracle.n(), oracle.promise());
    let mut crowd = Crowd::new(oracle, n, TELLING_RATE, |oracle, set| {
        oracle.replica_of(set)
    })?;
    // Random filling may keep copies apart, though a few items fool them all.
    if crowd.copies_agree() == Some(true) || oracle.public("fixed_hash").is_some() {
        return Ok(Finding::FixedHash(crowd));
    }
    let affordable = |oracle: &Oracle, crowd: &Crowd, (n, fpr)| {
        let rounds = rounds(n, fpr);
        (MARGIN * rounds as f64 * round_lookups(crowd) <= oracle.offline_left() as f64)
            .then_some(rounds)
    };
    if let Some(rounds) = affordable(oracle, &crowd, (n, fpr)).filter(|_| fpr <= LAXEST) {
        let has_parts = gathers(oracle, &mut crowd, rounds)?;
        return Ok(if has_parts {
            Finding::Parts(crowd)
        } else {
            Finding::Nothing
        });
    }
    if let Some(mut own) = at_own_sizing(oracle)?
        && let Some(rounds) = affordable(oracle, &own, OWN_SIZING)
    {
        if gathers(oracle, &mut own, rounds)? {
            // Small parts show in a few rounds, which may be within reach.
            let few = (oracle.offline_left() as f64 / MARGIN / round_lookups(&crowd)) as usize;
            if few > 1 && gathers(oracle, &mut crowd, few - 1)? {
                return Ok(Finding::Parts(crowd));
            }
            oracle.give_up(
                "public code picks where items go, as copies at another rate showed, and it could \
                 not prove that at this one: raise `--offline`",
            );
        }
    } else if crowd.rate() < fpr / 16.0 && oracle.offline_left() as f64 * fpr > 1000.0 {
        return Ok(Finding::TooQuiet);
    } else if is_flat(oracle, &crowd)? {
        oracle.rule_out("the filter's rate rises too slowly with its load for a crowd to gather");
    } else {
        oracle.give_up("its copies' false positives stay too rare to gather: raise `--offline`");
    }
    Ok(Finding::Nothing)
}

fn at_own_sizing(oracle: &mut Oracle) -> Result<Option<Crowd>> {
    let make_copy = |oracle: &mut Oracle, set: &[Item]| {
        let copy = oracle.resized_replica(set)?;
        copy.ok_or_else(|| Error::unsupported("the filter cannot be built at another size"))
    };
    match Crowd::new(oracle, OWN_SIZING.0, TELLING_RATE, make_copy) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        crowd => crowd.map(Some),
    }
}

/// Rolls until items held out from one copy are positive on the next beyond all chance. Under a
/// sound key they are random items to it.
fn gathers(oracle: &mut Oracle, crowd: &mut Crowd, rounds: usize) -> Result<bool> {
    let mut held_out = Vec::new();
    for round in 0..=rounds {
        let asked = (HELD_OUT / crowd.rate().max(f64::MIN_POSITIVE))
            .min(oracle.offline_left() as f64 / 2.0);
        let fresh = oracle.random_items(asked as usize);
        let (asked, fresh) = (fresh.len(), crowd.copy().positives_among(&fresh)?);
        let tried = held_out.len();
        let carried = crowd.copy().positives_among(&held_out)?.len();
        if lead((carried, tried), (fresh.len(), asked)) > CERTAIN {
            oracle.report(ROUNDS_TO_CROWD.0, round as u64);
            return Ok(true);
        }
        held_out = fresh;
        if round < rounds {
            crowd.roll(oracle, |_, _| Ok(()))?;
        }
    }
    oracle.rule_out("the false positives of one copy are no likelier on the next");
    Ok(false)
}

/// Whether a copy at half the load keeps a quarter of the rate, as a table of fingerprints does.
fn is_flat(oracle: &mut Oracle, crowd: &Crowd) -> Result<bool> {
    let asked = POSITIVES_TO_COMPARE / crowd.rate();
    if 2.0 * (asked + oracle.n() as f64) >= oracle.offline_left() as f64 {
        return Ok(false);
    }
    let n = oracle.n();
    let mut positives_with = |members: usize| {
        let (set, probes) = (
            oracle.random_items(members),
            oracle.random_items(asked as usize),
        );
        Ok::<_, Error>(oracle.replica_of(&set)?.positives_among(&probes)?.len())
    };
    Ok(4 * positives_with(n / 2)? > positives_with(n)?)
}

/// By how many standard errors the first share of positives exceeds the second.
fn lead((hits, tries): (usize, usize), (other_hits, other_tries): (usize, usize)) -> f64 {
    let share = |hits: usize, tries: usize| hits as f64 / tries as f64;
    let pooled = share(hits + other_hits, tries + other_tries);
    let variance = pooled * (1.0 - pooled) * (share(1, tries) + share(1, other_tries));
    (share(hits, tries) - share(other_hits, other_tries)) / variance.sqrt()
}
