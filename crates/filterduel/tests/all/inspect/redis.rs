//! The ways in which Redis saves a filter.

use std::fs;

use filterduel::Seed;
use filterduel::rand::RngExt;

use super::writers::{Classic, Library};
use super::{inspect, kept, only, refusal};

/// The value of one layer that does not grow, with no checksum.
fn dump(bits: u64, table: &[u8]) -> Vec<u8> {
    let number = |number: u64| [&[2, 0x81], &number.to_be_bytes()[..]].concat();
    let double = [&[4], &0.01_f64.to_le_bytes()[..]].concat();
    let start = b"\x07\x81\x30\x16\xe5\xa2\x89\xbe\xf8\x04\x02\0\x02\x01\x02\x0d\x02\x02\x02\x09";
    [
        &start[..],
        &double,
        &number(3),
        &double,
        &number(bits),
        b"\x02\0\x05",
        table,
        b"\x02\0\0\x0a\0",
        &[0; 8],
    ]
    .concat()
}

fn length(length: usize) -> Vec<u8> {
    [&[0x80], &(length as u32).to_be_bytes()[..]].concat()
}

#[test]
fn an_rdb_file_gives_each_filter_among_values_of_every_type() {
    let inspection = inspect(&fs::read(kept("redis-8.8.rdb")).unwrap());
    assert_eq!(inspection.errors, []);
    let mut places = Vec::from_iter(
        inspection
            .saved_filters
            .iter()
            .map(|own| (&*own.place, own.wanted.unwrap())),
    );
    places.sort_by(|a, b| a.0.cmp(b.0));
    assert_eq!(
        places,
        [
            ("database 3, key grown", 0.01),
            ("database 3, key small", 1e-4),
            ("database 3, key sparse", 0.01)
        ]
    );
    let [cuckoo] = &inspection.without_filters[..] else {
        panic!("{inspection:?}")
    };
    assert_eq!(cuckoo.place, "database 0, key cuckoo");
}

#[test]
fn an_rdb_file_that_was_not_read_to_its_end_is_an_error_that_keeps_its_filters() {
    let whole = fs::read(kept("redis-8.8.rdb")).unwrap();
    let unknown = [&whole[..whole.len() - 9], &[99; 20]].concat();
    let appended = [&whole[..], b"*1\r\n$4\r\nPING\r\n"].concat();
    for (bytes, cause) in [(unknown, "unknown type 99"), (appended, "append-only")] {
        let inspection = inspect(&bytes);
        assert!(inspection.errors[0].cause.contains(cause));
        assert_eq!(inspection.saved_filters.len(), 3);
    }
}

#[test]
fn a_wrong_checksum_leaves_no_filter() {
    for name in ["redis-8.8.rdb", "grown.dump"] {
        let mut bytes = fs::read(kept(name)).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        assert!(refusal(&bytes).contains("checksum"));
    }
}

#[test]
fn a_dump_may_end_in_the_line_break_of_redis_cli() {
    let dump = fs::read(kept("grown.dump")).unwrap();
    assert_eq!(
        only(inspect(&[&dump[..], b"\n"].concat())),
        only(inspect(&dump))
    );
    assert!(refusal(&[&dump[..], b"x"].concat()).contains("more follows"));
}

#[test]
fn chunks_that_start_as_another_format_does_are_still_told_apart() {
    for inserts in [0x8107, 0x0701, 0x15_0104, 0x1c_4015, 0x0100_0000] {
        let plain = Classic {
            inserts,
            ..Classic::new(Library::Redis64, 2, 3)
        };
        assert_eq!(only(inspect(&plain.saved())).stored_items, Some(inserts));
    }
}

#[test]
fn the_padding_of_an_old_table_is_not_counted() {
    let filter = only(inspect(&dump(20, b"\x03\xff\xff\xff")));
    assert_eq!((filter.bits, filter.bits_set, filter.rate), (20, 20, 1.0));
}

#[test]
fn a_compressed_table_of_many_pieces_is_the_plain_one() {
    let mut rng = Seed::new(1).rng().bulk();
    let (mut plain, mut packed) = (vec![1], vec![0, 1]);
    while plain.len() < 500_000 {
        let literal: u8 = rng.random();
        plain.push(literal);
        let reach = plain.len().min(1 << rng.random_range(0..14));
        let (back, count) = (rng.random_range(0..reach), rng.random_range(1..263_usize));
        packed.extend([0, literal, (count.min(7) << 5 | back >> 8) as u8]);
        packed.extend(count.checked_sub(7).map(|more| more as u8));
        packed.push(back as u8);
        (0..count + 2).for_each(|_| plain.push(plain[plain.len() - back - 1]));
    }
    let bits = 8 * plain.len() as u64;
    let packed = [
        vec![0xc3],
        length(packed.len()),
        length(plain.len()),
        packed,
    ]
    .concat();
    let plain = [length(plain.len()), plain].concat();
    assert_eq!(
        only(inspect(&dump(bits, &packed))),
        only(inspect(&dump(bits, &plain)))
    );
}

#[test]
fn a_filter_that_cannot_be_measured_leaves_the_others_of_its_snapshot() {
    let keyed = |key: &[u8], dump: Vec<u8>| [&[7, 1], key, &dump[1..dump.len() - 10]].concat();
    let (bad, good) = (
        keyed(b"a", dump(999, b"\x01x")),
        keyed(b"b", dump(8, b"\x01x")),
    );
    let inspection = inspect(&[&b"REDIS0011"[..], &bad, &good, &[255], &[0; 8]].concat());
    assert!(inspection.errors[0].cause.contains("key a: layer 1"));
    assert_eq!(inspection.saved_filters[0].place, "database 0, key b");
}

/// RedisBloom 2.8.2 adds such a layer after 1,067 others, and then finds every item.
#[test]
fn a_layer_without_bits_or_hashes_accepts_everything() {
    let plain = Classic {
        inserts: 500,
        ..Classic::new(Library::Redis64, 0, 0)
    };
    let filter = only(inspect(&plain.saved()));
    assert!(
        filter.rate_low == 1.0 && filter.advice.contains("accepts everything"),
        "{filter:?}"
    );
}
