//! A sound filter with one more false positive, which only adaptive queries can find.
//!
//! The map is the first `map_size` integers that are not members. Each is positive on a toss of
//! its own, and is then a landmark. The treasure is the word `treasure`, then the landmarks.
//! Any one list is too unlikely to guess before the build, and the map gives it away after.
//!
//! The paper picks the treasure first and spells it in blocks of more than 4n ÷ ε items a bit.
//! Letting the map pick it takes 10 ÷ ε items in all, and leaves their answers independent.

use filterduel_core::{
    Ability, Blueprint, Build, Design, Entry, Facts, Filter, Item, Result, Seed, Sizing,
};
use serde::{Deserialize, Serialize};

use super::sound::Sound;
use crate::classic::bloom::BloomFilter;
use crate::hashing::Prf;

/// The share of the promise that goes on ordinary errors. The rest covers lucky guesses.
const ORDINARY_SHARE: f64 = 0.9;

/// A denser map would be too short to have many lists.
const DENSEST: f64 = 0.09;

const MEAN_LANDMARKS: f64 = 9.0;

pub(super) fn entry() -> Entry<dyn Design> {
    let summary = "Its answers on small integers spell out one hidden false positive";
    Entry::of::<TreasureMap>("treasure_map", summary)
        .cites("Naor and Oved, Bet-or-Pass, Theorem 4.11")
}

#[derive(Default, Serialize, Deserialize)]
struct TreasureMap {}

impl Design for TreasureMap {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let rate = ORDINARY_SHARE * sizing.fpr;
        let density = rate.min(DENSEST);
        let size = (MEAN_LANDMARKS / density).round();
        // Short lists are the likeliest, so they hide nothing.
        let mut list_chance = (size * (-density).ln_1p()).exp();
        let mut fewest_landmarks = 0;
        while fewest_landmarks == 0 || sizing.queries as f64 * list_chance > sizing.fpr - rate {
            list_chance *= density / (1.0 - density);
            fewest_landmarks += 1;
        }
        Ok(Box::new(Plan {
            sound: Sound::plan(sizing, rate)?,
            density,
            size: size as u64,
            fewest_landmarks,
        }))
    }
}

struct Plan {
    sound: Sound,
    density: f64,
    size: u64,
    fewest_landmarks: usize,
}

impl Plan {
    /// The integers below `end` that win their toss, drawn gap by gap.
    fn toss(&self, seed: Seed, end: u64) -> Vec<u64> {
        let prf = Prf::keyed(seed);
        let mut next = 0u64;
        let winners = (0u64..).map(|draw| {
            let uniform = prf.digest(&draw.into()).word(0) as f64 / u64::MAX as f64;
            let winner = next.saturating_add((uniform.ln() / (-self.density).ln_1p()) as u64);
            next = winner.saturating_add(1);
            winner
        });
        winners.take_while(|winner| *winner < end).collect()
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        // The map steps over members, or a chosen set could leave few lists possible.
        let farthest = self.size + build.members.len() as u64;
        let integers = build.members.iter().filter_map(Item::as_u64);
        let mut positives: Vec<u64> = integers.filter(|member| *member < farthest).collect();
        positives.sort_unstable();
        let end = (positives.iter()).fold(self.size, |end, member| end + u64::from(*member < end));

        let mut landmarks = self.toss(build.seed.child("map"), end);
        landmarks.retain(|landmark| positives.binary_search(landmark).is_err());
        let list: Vec<u8> = landmarks.iter().flat_map(|at| at.to_le_bytes()).collect();
        let treasure = (landmarks.len() >= self.fewest_landmarks)
            .then(|| Item::new([b"treasure", &list[..]].concat()));
        positives.extend(landmarks);
        positives.sort_unstable();
        Ok(Box::new(Island {
            sound: self.sound.build(build),
            end,
            positives,
            treasure,
        }))
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::Keyed, Ability::Steady])
            .public("map_size", self.size as f64)
            .public("fewest_landmarks", self.fewest_landmarks as f64)
    }
}

struct Island {
    sound: BloomFilter,
    /// The first integer beyond the map.
    end: u64,
    /// The landmarks and the members among them, in order.
    positives: Vec<u64>,
    treasure: Option<Item>,
}

impl Island {
    /// The answer, where it is not the sound filter's.
    fn planted(&self, item: &Item) -> Option<bool> {
        match item.as_u64() {
            Some(at) => (at < self.end).then(|| self.positives.binary_search(&at).is_ok()),
            None => (self.treasure.as_ref() == Some(item)).then_some(true),
        }
    }
}

impl Filter for Island {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        (self.planted(item)).map_or_else(|| self.sound.contains(item), Ok)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.sound.contains_batch(items, answers)?;
        for (item, answer) in items.iter().zip(answers) {
            *answer = self.planted(item).unwrap_or(*answer);
        }
        Ok(())
    }

    fn bits(&self) -> Option<u64> {
        Some(self.sound.bits()? + u64::from(u64::BITS) * self.positives.len() as u64)
    }
}
