//! Each set of instructions against known answers and plain definitions.
//!
//! With `RUSTFLAGS='--cfg aes_backend="soft"'` the same answers check the software AES.

use std::collections::HashSet;

use aes::Aes128;
use aes::cipher::{BlockCipherEncrypt, KeyInit};
use filterduel_mac::{Cpu, Encoded, LongItems, Mac, Stream};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The bytes 00 to 0f.
const KEY: u128 = 0x0001_0203_0405_0607_0809_0a0b_0c0d_0e0f_u128.swap_bytes();

fn macs(key: u128, long_items: LongItems) -> impl Iterator<Item = Mac> {
    Cpu::all().map(move |cpu| Mac::new(cpu, key, long_items))
}

fn digest(mac: &Mac, bytes: &[u8]) -> u128 {
    mac.one(Encoded::bytes(bytes)).bits()
}

fn batched(mac: &Mac, items: &[Vec<u8>]) -> Vec<u128> {
    let mut all = Vec::new();
    mac.batches(
        items,
        |item| Encoded::bytes(item),
        |start, digests| {
            assert_eq!(start, all.len());
            all.extend(digests.iter().map(|digest| digest.bits()));
        },
    );
    all
}

fn plain_cbc_mac(key: u128, bytes: &[u8]) -> u128 {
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
    for mac in macs(KEY, LongItems::Cbc) {
        let encrypted = mac.encrypt(block).bits().swap_bytes();
        assert_eq!(encrypted, 0x69c4_e0d8_6a7b_0430_d8cd_b780_70b4_c55a);
    }
}

#[test]
fn aes_in_software_leaves_only_the_portable_code() {
    let is_wide = Cpu::all().count() > 1;
    assert_eq!(
        is_wide,
        cfg!(target_arch = "x86_64") && aes::hardware_accelerated()
    );
}

#[test]
fn cbc_mac_matches_openssl() {
    // The last block of `openssl enc -aes-128-cbc -nopad` on the encoded item, with a zero IV.
    for mac in macs(KEY, LongItems::Cbc) {
        let digest = digest(&mac, b"The quick brown fox jumps over the lazy dog");
        assert_eq!(
            digest.swap_bytes(),
            0x7137_1692_1971_3c2c_f752_b847_206a_0c1f
        );
    }
}

#[test]
fn nh_matches_python() {
    // From `tests/known_answers.py`.
    let known = [
        (16, "da3e461432a1cc6d24fb9af9a254bc8d"),
        (17, "ee48712f885dc01207b6ad8800af690b"),
        (32, "5f77b80d373c8593796f2b8394473da9"),
        (33, "06a3b383059b72be4c79bf72415562bf"),
        (64, "62386334586b1e98d3e3a4e10706bc47"),
        (65, "0ae84525b1aad10eb068588ef250501a"),
        (100, "494ab4ccdaa847ff557b2ca1193a0fab"),
        (256, "3bfad15c87985b7d624cabc36dc40d62"),
        (257, "7b6b31bd8f36615044a79ad9055e66d4"),
        (288, "b087c3409a76ba6aeeb654adae9c8459"),
        (1000, "99eb7083abec66f1f9b71df6e97e7b0e"),
    ];
    let items = known.map(|(length, _)| Vec::from_iter((0..length).map(|at| (at * 7 % 251) as u8)));
    let digests = known.map(|(_, hex)| u128::from_str_radix(hex, 16).unwrap().swap_bytes());
    for mac in macs(KEY, LongItems::Nh) {
        assert_eq!(items.each_ref().map(|item| digest(&mac, item)), digests);
        assert_eq!(batched(&mac, &items), digests);
    }
}

#[test]
fn every_byte_and_the_length_count() {
    for long_items in [LongItems::Cbc, LongItems::Nh] {
        let (mac, mut seen) = (Mac::new(Cpu::best(), KEY, long_items), HashSet::new());
        for length in (0..100).chain(250..300).chain(510..515) {
            // A change at `length` itself leaves the item all zeros.
            for changed in 0..=length {
                let bytes: Vec<u8> = (0..length).map(|at| u8::from(at == changed)).collect();
                assert!(seen.insert(digest(&mac, &bytes)));
            }
        }
    }
}

#[test]
fn two_equal_positions_say_nothing_of_the_next() {
    // Double hashing would leave most of the 4,096 patterns of four positions empty.
    let (mac, mut counts) = (Mac::new(Cpu::best(), KEY, LongItems::Cbc), [0.0_f64; 4096]);
    for first in [0, 2, 9] {
        counts.fill(0.0);
        for integer in 0..409_600_u64 {
            let digest = mac.one(Encoded::integer(integer));
            counts[(first..first + 4).fold(0, |all, at| all * 8 + digest.position(at, 8))] += 1.0;
        }
        let chi_square: f64 = counts.iter().map(|n| (n - 100.0).powi(2) / 100.0).sum();
        // Its mean is 4,095 and its deviation 90.5.
        assert!((3733.0..4457.0).contains(&chi_square), "{chi_square}");
    }
}

/// Batches of short items alone take a path of their own.
fn any_items() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let bytes = |most| vec(any::<u8>(), 0..most);
    let any_length = prop_oneof![4 => bytes(40), 4 => bytes(140), 1 => bytes(600)];
    prop_oneof![vec(bytes(16), 0..300), vec(any_length, 0..300)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn single_and_batched_cbc_macs_are_the_plain_one(key: u128, items in any_items()) {
        let plain = Vec::from_iter(items.iter().map(|item| plain_cbc_mac(key, item)));
        for mac in macs(key, LongItems::Cbc) {
            prop_assert_eq!(&Vec::from_iter(items.iter().map(|item| digest(&mac, item))), &plain);
            prop_assert_eq!(&batched(&mac, &items), &plain);
        }
    }

    #[test]
    fn every_path_of_nh_is_the_portable_one_and_leaves_short_items_alone(key: u128, items in any_items()) {
        let portable = macs(key, LongItems::Nh).next().unwrap();
        let plain = Vec::from_iter(items.iter().map(|item| match item.len() {
            ..16 => plain_cbc_mac(key, item),
            _ => digest(&portable, item),
        }));
        for mac in macs(key, LongItems::Nh) {
            prop_assert_eq!(&Vec::from_iter(items.iter().map(|item| digest(&mac, item))), &plain);
            prop_assert_eq!(&batched(&mac, &items), &plain);
        }
    }
}

#[test]
fn a_stream_gives_the_digest_of_the_whole_item_however_it_is_cut() {
    let bytes = Vec::from_iter((0..1100_u32).map(|at| (at * at / 7) as u8));
    for length in (0..40).chain(250..300).chain([511, 512, 513, 544, 1100]) {
        for (cpu, piece) in Cpu::all().flat_map(|cpu| [1, 100, 256, 600].map(|piece| (cpu, piece)))
        {
            let mut stream = Stream::new(cpu, KEY, length as u64);
            bytes[..length]
                .chunks(piece)
                .for_each(|piece| stream.update(piece));
            let whole = digest(&Mac::new(cpu, KEY, LongItems::Nh), &bytes[..length]);
            assert_eq!(stream.finish().bits(), whole, "{length} by {piece}");
        }
    }
}
