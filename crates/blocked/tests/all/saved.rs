//! The saved form, which every later release must load.

use filterduel_blocked::{BlockedView, Error, Key, KeyedBlocked};
use filterduel_mac::{Cpu, Encoded, LongItems, Mac};

/// Each with its capacity and rate. They were written in Python, from the documented layout.
const SAVED: [(&[u8], usize, f64); 2] = [
    (include_bytes!("../saved/8-hashes-1.bin"), 60, 0.01),
    (include_bytes!("../saved/16-hashes-1.bin"), 6, 1e-13),
];

const MEMBERS: [&[u8]; 6] = [
    b"",
    b"apple",
    &7_u64.to_le_bytes(),
    b"sixteen bytes ..",
    b"https://example.com/a/path/that/is/long",
    &[b'x'; 300],
];

fn key() -> Key {
    Key::from_bytes(std::array::from_fn(|index| index as u8))
}

fn refusal(bytes: &[u8]) -> Error {
    let error = KeyedBlocked::from_bytes(bytes, &key()).unwrap_err();
    assert_eq!(BlockedView::from_bytes(bytes, &key()).unwrap_err(), error);
    error
}

#[test]
fn version_1_is_read_and_written() {
    for (saved, capacity, rate) in SAVED {
        let loaded = KeyedBlocked::from_bytes(saved, &key()).unwrap();
        assert_eq!(loaded.contains_batch(&MEMBERS), [true; 6]);
        let mut built = KeyedBlocked::with_key(capacity, rate, &key()).unwrap();
        built.insert_batch(&MEMBERS);
        assert_eq!(built.to_bytes(), saved);
    }
}

#[test]
fn a_filter_from_the_first_release_gives_the_answers_that_it_gave() {
    let saved = include_bytes!("../saved/release-02a8f27-1.bin");
    let url = |n: &u64| format!("https://example.com/{n}/{}", "x".repeat(*n as usize % 300));
    // The numbers below 300 and their URLs are its members. That release listed these others.
    let numbers = [
        344, 484, 590, 637, 744, 1050, 1081, 1125, 1153, 1275, 1397, 1433, 1457,
    ];
    let urls = [
        319, 366, 374, 392, 807, 823, 875, 942, 1013, 1157, 1210, 1219, 1329, 1377, 1396,
    ];
    let loaded = KeyedBlocked::from_bytes(saved, &key()).unwrap();
    assert!(
        (0..1500)
            .filter(|n| loaded.contains(n))
            .eq((0..300).chain(numbers))
    );
    assert!(
        (0..1500)
            .filter(|n| loaded.contains(url(n)))
            .eq((0..300).chain(urls))
    );

    let mut built = KeyedBlocked::with_key(600, 0.01, &key()).unwrap();
    built.union(&loaded).unwrap();
    assert_eq!(built.to_bytes(), saved);
}

#[cfg(feature = "serde")]
#[test]
fn serde_carries_the_saved_form_and_no_key() {
    let (saved, ..) = SAVED[0];
    let json = serde_json::to_value(KeyedBlocked::from_bytes(saved, &key()).unwrap()).unwrap();
    assert_eq!(json, serde_json::Value::from(saved));
    let loaded = KeyedBlocked::deserialize_with_key(&json, &key()).unwrap();
    assert_eq!(loaded.to_bytes(), saved);
    let stranger = KeyedBlocked::deserialize_with_key(&json, &crate::key(1)).unwrap_err();
    assert_eq!(stranger.to_string(), Error::WrongKey.to_string());
}

#[test]
fn another_key_and_any_damage_are_told_apart() {
    let (saved, ..) = SAVED[0];
    let stranger = KeyedBlocked::from_bytes(saved, &crate::key(1));
    assert_eq!(stranger.err(), Some(Error::WrongKey));
    let stranger = KeyedBlocked::read_from(saved, &crate::key(1));
    assert_eq!(stranger.err(), Some(Error::WrongKey));
    for at in 0..saved.len() {
        let mut changed = saved.to_vec();
        changed[at] ^= 2;
        let expected = match at {
            ..6 => [Error::NotAFilter, Error::NotAFilter],
            6 => [Error::Version(3), Error::Damaged],
            _ => [Error::Damaged, Error::Damaged],
        };
        let damaged = [&changed, &saved[..at]];
        assert_eq!(damaged.map(refusal), expected);
        let streamed = |bytes| KeyedBlocked::read_from(bytes, &key()).unwrap_err();
        assert_eq!(damaged.map(streamed), expected);
    }
    assert_eq!(refusal(&[saved, &[0]].concat()), Error::Damaged);
}

#[test]
fn a_forgery_needs_the_key_and_a_header_that_fits() {
    let mac = |key| Mac::new(Cpu::best(), key, LongItems::Nh);
    let tagged = |key, bytes: &[u8]| {
        [
            bytes,
            &mac(key).one(Encoded::bytes(bytes)).bits().to_le_bytes(),
        ]
        .concat()
    };
    let (saved, ..) = SAVED[0];
    let subkey = mac(u128::from_le_bytes(key().to_bytes())).subkey();
    // The hashes, and the lowest and highest bytes of the number of blocks.
    for (at, byte) in [(7, 0), (7, 9), (7, 16), (8, 0), (8, 4), (15, 0xff)] {
        let mut forged = saved[..saved.len() - 16].to_vec();
        forged[at] = byte;
        assert_eq!(refusal(&tagged(0, &forged)), Error::WrongKey);
        let sealed = tagged(subkey, &forged[..forged.len() - 16]);
        assert_eq!(refusal(&tagged(0, &sealed)), Error::Damaged);
    }
}
