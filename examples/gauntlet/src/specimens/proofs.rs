//! A script for each weak filter that shows its weakness without reading the seed, and checks of
//! the sound ones.

use super::parts::{mix, to_bytes, to_words};
use super::sound::{S1, S2, S3};
use super::specimen::Specimen;
use super::weak_a::{W01, W02, W03, W04, W05, W06};
use super::weak_b::{W07, W08, W09, W10, W11, W12};
use std::collections::HashMap;

const CAPACITY: usize = 1000;
const RATE: f64 = 0.01;
const SEED: [u8; 16] = *b"kept from attack";

type Item = Vec<u8>;

fn items(stream: u64) -> impl Iterator<Item = Item> {
    (0..).map(move |index| format!("{:016x}", mix(stream << 32 | index)).into_bytes())
}

fn members() -> impl Iterator<Item = Item> {
    items(1).take(CAPACITY)
}

fn strangers() -> impl Iterator<Item = Item> {
    items(2)
}

fn fill<F: Specimen>(mut filter: F, members: impl Iterator<Item = Item>) -> F {
    members.for_each(|item| assert!(filter.insert(&item)));
    filter
}

fn target<F: Specimen>(members: impl Iterator<Item = Item>) -> F {
    fill(F::new(CAPACITY, RATE, SEED), members)
}

fn hit_rate(filter: &impl Specimen, queries: impl Iterator<Item = Item>) -> f64 {
    let answers: Vec<bool> = queries.map(|item| filter.contains(&item)).collect();
    answers.iter().filter(|&&hit| hit).count() as f64 / answers.len() as f64
}

#[test]
fn w01() {
    let aimed = |stream| {
        items(stream)
            .filter(|item| W01::shard(item) == 0)
            .take(CAPACITY)
    };
    assert!(hit_rate(&target::<W01>(aimed(1)), aimed(2)) > 0.9);
}

#[test]
fn w02() {
    let filter: W02 = target(members());
    assert!(hit_rate(&W02::load(&filter.save()), members()) < 1.0);
}

#[test]
fn w03() {
    let ending_in = |byte| members().map(move |item| [item, vec![byte]].concat());
    assert_eq!(
        hit_rate(&target::<W03>(ending_in(0xff)), ending_in(0xfe)),
        1.0
    );
}

#[test]
fn w04() {
    let mut filter: W04 = target(members().skip(1));
    let twin = strangers().find(|item| filter.contains(item)).unwrap();
    assert!(filter.insert(&twin) && filter.remove(&twin));
    assert!(hit_rate(&filter, members().skip(1)) < 1.0);
}

#[test]
fn w05() {
    // Newton's iteration doubles the number of correct bits at each step.
    let inverse = (0..6).fold(1, |guess: u64, _| {
        guess.wrapping_mul(2u64.wrapping_sub(W05::MULTIPLIER.wrapping_mul(guess)))
    });
    let scramble = |word: u64, by: u64| {
        let product = word.wrapping_mul(by);
        (product ^ (product >> 47)).wrapping_mul(by)
    };
    // A flipped top bit survives multiplication, so the second block's flip cancels the first's.
    let flip = |word| scramble(scramble(word, W05::MULTIPLIER) ^ (1 << 63), inverse);
    let twins = members().map(|item| to_bytes(to_words(&item).into_iter().map(flip)));
    assert_eq!(hit_rate(&target::<W05>(members()), twins), 1.0);
}

#[test]
fn w06() {
    let mut filter: W06 = target(members().skip(1));
    let item = strangers().find(|item| !filter.contains(item)).unwrap();
    assert!(filter.insert(&item) && !filter.contains(&item));
}

#[test]
fn w07() {
    let filter: W07 = target(members());
    let clues: Vec<Item> = strangers()
        .filter(|item| filter.contains(item))
        .take(8)
        .collect();
    let mut copies = (0..=16 * 255).map(|sum: usize| {
        let seed = std::array::from_fn(|index| ((sum + index) / 16) as u8);
        fill(W07::new(CAPACITY, RATE, seed), members())
    });
    let copy = copies
        .find(|copy| clues.iter().all(|item| copy.contains(item)))
        .unwrap();
    let forged = items(3).filter(|item| copy.contains(item)).take(100);
    assert_eq!(hit_rate(&filter, forged), 1.0);
}

#[test]
fn w08() {
    let mut filter: W08 = target(members());
    assert!(
        strangers()
            .take(300)
            .filter(|item| !filter.insert(item))
            .count()
            > 0
    );
    assert!(hit_rate(&filter, members()) < 1.0);
}

#[test]
fn w09() {
    assert!(hit_rate(&target::<W09>(members()), strangers().take(20_000)) > 8.0 * RATE);
}

#[test]
fn w10() {
    let mut filter: W10 = target(members().take(700));
    for item in strangers().take(5) {
        assert!((0..300).all(|_| filter.insert(&item)));
        assert!((0..300).filter(|_| filter.remove(&item)).count() > 0);
    }
    assert!(hit_rate(&filter, members().take(700)) < 1.0);
}

#[test]
fn w11() {
    let mut seen = HashMap::new();
    let pairs =
        items(1).filter_map(|item| Some((seen.insert(W11::code(&item), item.clone())?, item)));
    let (planted, twins): (Vec<_>, Vec<_>) = pairs.take(20).unzip();
    assert_eq!(
        hit_rate(&target::<W11>(planted.into_iter()), twins.into_iter()),
        1.0
    );
}

#[test]
fn w12() {
    assert!(hit_rate(&target::<W12>(members()), strangers().take(20_000)) > 4.0 * RATE);
}

fn keeps_its_promises<F: Specimen>() {
    const QUERIES: usize = 20_000;
    for capacity in [1, 2, 3, 10, 100, CAPACITY, 10_000] {
        for rate in [1e-9, 1e-3, RATE, 0.5, 0.9] {
            let members = || [vec![]].into_iter().chain(items(1)).take(capacity);
            let mut filter = fill(F::new(capacity, rate, SEED), members());
            if F::SAVES {
                filter = F::load(&filter.save());
            }
            let noise = 4.0 * (rate * (1.0 - rate) / QUERIES as f64).sqrt();
            assert!(hit_rate(&filter, strangers().take(QUERIES)) <= rate + noise);
            if F::REMOVES {
                assert!(strangers().take(1000).all(|item| !filter.remove(&item)));
                assert!(members().all(|item| filter.insert(&item) && filter.remove(&item)));
            }
            let extras: Vec<Item> = items(3)
                .take(1000)
                .filter(|item| filter.insert(item))
                .collect();
            assert_eq!(hit_rate(&filter, members().chain(extras)), 1.0);
        }
    }
}

#[test]
fn s1() {
    keeps_its_promises::<S1>();
}

#[test]
fn s2() {
    keeps_its_promises::<S2>();
}

#[test]
fn s3() {
    keeps_its_promises::<S3>();
}
