//! The fast paths against published answers and a plain CBC-MAC.
//!
//! With `RUSTFLAGS='--cfg aes_backend="soft"'` the same answers check the software AES.

use std::collections::HashSet;

use aes::Aes128;
use aes::cipher::{BlockCipherEncrypt, KeyInit};
use filterduel_core::Item;
use filterduel_mac::{Digest, Mac};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The bytes 00 to 0f.
const KEY: u128 = 0x0001_0203_0405_0607_0809_0a0b_0c0d_0e0f_u128.swap_bytes();

fn plain(key: u128, bytes: &[u8]) -> u128 {
    let length = bytes.len();
    let mut message = bytes.to_vec();
    if length < 16 {
        message.resize(15, 0);
        message.push(length as u8);
    } else {
        message.truncate(8);
        message.extend(&(length as u64).to_le_bytes()[..7]);
        message.push(0xff);
        for block in bytes[8..].chunks(16) {
            let whole = block.len() == 16;
            message.extend(if whole { block } else { &bytes[length - 16..] });
        }
    }
    let cipher = Aes128::new(&key.to_le_bytes().into());
    message.as_chunks().0.iter().fold(0, |state, block| {
        let mut block = (state ^ u128::from_le_bytes(*block)).to_le_bytes().into();
        cipher.encrypt_block(&mut block);
        u128::from_le_bytes(block.0)
    })
}

#[test]
fn one_block_is_the_example_of_fips_197() {
    let block = 0x0011_2233_4455_6677_8899_aabb_ccdd_eeff_u128.swap_bytes();
    let encrypted = Mac::new(KEY).encrypt(block).bits().swap_bytes();
    assert_eq!(encrypted, 0x69c4_e0d8_6a7b_0430_d8cd_b780_70b4_c55a);
}

#[test]
fn a_long_item_matches_openssl() {
    // The last block of `openssl enc -aes-128-cbc -nopad` on the encoded item, with a zero IV.
    let item = Item::from("The quick brown fox jumps over the lazy dog");
    let digest = Mac::new(KEY).one(&item).bits().swap_bytes();
    assert_eq!(digest, 0x7137_1692_1971_3c2c_f752_b847_206a_0c1f);
}

#[test]
fn every_byte_and_the_length_count() {
    let (mac, mut seen) = (Mac::new(KEY), HashSet::new());
    for length in 0..100 {
        // A change at `length` itself leaves the item all zeros.
        for changed in 0..=length {
            let bytes: Vec<u8> = (0..length).map(|at| u8::from(at == changed)).collect();
            assert!(seen.insert(mac.one(&Item::new(bytes)).bits()));
        }
    }
}

#[test]
fn two_equal_positions_say_nothing_of_the_next() {
    // Double hashing would leave most of the 4,096 patterns of four positions empty.
    let (mac, mut counts) = (Mac::new(KEY), [0.0_f64; 4096]);
    for first in [0, 2, 9] {
        counts.fill(0.0);
        for integer in 0..409_600_u64 {
            let digest = mac.one(&integer.into());
            counts[(first..first + 4).fold(0, |all, at| all * 8 + digest.position(at, 8))] += 1.0;
        }
        let chi_square: f64 = counts.iter().map(|n| (n - 100.0).powi(2) / 100.0).sum();
        // Its mean is 4,095 and its deviation 90.5.
        assert!((3733.0..4457.0).contains(&chi_square), "{chi_square}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn single_and_batched_digests_are_the_plain_ones(
        key: u128,
        items in vec(prop_oneof![vec(any::<u8>(), 0..26), vec(any::<u8>(), 0..130)], 0..200),
    ) {
        let (mac, items) = (Mac::new(key), Vec::from_iter(items.iter().map(Item::new)));
        let mut digests = vec![Digest::default(); items.len()];
        mac.many(&items, &mut digests);
        for (item, digest) in items.iter().zip(digests) {
            prop_assert_eq!(digest.bits(), plain(key, item));
            prop_assert_eq!(mac.one(item), digest);
        }
    }
}
