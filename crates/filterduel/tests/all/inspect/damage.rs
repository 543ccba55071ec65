//! Files that are cut off, damaged, hostile or of no known kind.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use filterduel::Seed;
use filterduel::inspect::Inspect;
use filterduel::rand::RngExt;
use filterduel::rand::seq::IndexedRandom;

use super::writers::{Classic, Library, Split, parquet, varint, with_footer};
use super::{inspect, kept, refusal};
use crate::fuzz::checks::inspected;
use crate::support::shared_data;

#[test]
fn each_refusal_names_its_cause() {
    let read = |name| fs::read(kept(name)).unwrap();
    let guava = Classic::new(Library::Guava64, 9, 3).saved();
    let parquet = read("pyarrow.parquet");
    for (bytes, cause) in [
        (&b""[..], "it is empty"),
        (b"key,count\n", "none of the formats"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (
            &guava[..50],
            "as guava: cut off or damaged: it has 50 bytes, and needs at least 78",
        ),
        (
            &[&guava[..], b"\n"].concat(),
            "should end after 78 bytes, and has 1 more",
        ),
        (b"\x01\x07\x7f\xff\xff\xff", "needs at least 17179869182"),
        (b"\0\0\0\x03\0\0\0\x07", "version 3"),
        (b"\0\0\0\x01\x7f\xff\xff\xff\0\0\0\x01", "2147483647 hashes"),
        (b"FDKBLK\x02\x08", "newer filterduel"),
        (&parquet[..parquet.len() - 1], "does not end in `PAR1`"),
        (b"PAR1\xff\xff\xff\xffPAR1", "longer than the file"),
        (&read("encrypted-footer.parquet"), "encrypted"),
        (
            &read("encrypted-column.parquet"),
            "column plain: it is encrypted",
        ),
    ] {
        let said = refusal(bytes);
        assert!(said.contains(cause), "{said}");
    }
    let inspection = Inspect::default()
        .format("spark")
        .bytes("file", &guava)
        .unwrap();
    assert!(
        inspection.errors[0]
            .cause
            .contains("does not start as `spark`")
    );
}

#[test]
fn one_damaged_filter_of_a_parquet_file_leaves_the_others() {
    let chunk = || vec![("key", 1, Some(Split::of(1, [1])))];
    let mut bytes = parquet(&[chunk(), chunk()]);
    bytes[4] = 0;
    let inspection = inspect(&bytes);
    assert!(
        inspection.errors[0]
            .cause
            .contains("row group 0, column key")
    );
    assert_eq!(inspection.saved_filters[0].place, "row group 1, column key");
}

#[test]
fn a_footer_cannot_make_much_of_little() {
    let many = 100_000;
    let file = || [&b"PAR1"[..], &Split::of(4000, [1]).bare()].concat();
    let list = |field: &[u8], each: &[u8]| [field, &varint(many), &each.repeat(many)].concat();
    let same_filter = list(
        b"\x49\x1c\x19\xfc",
        b"\x3c\x39\x18\x01a\x26\x02\x96\x08\0\0",
    );
    let inspection = inspect(&with_footer(file(), &[&same_filter[..], b"\0\0"].concat()));
    assert!(inspection.errors[0].cause.contains("longer than the file"));
    assert_eq!(inspection.saved_filters.len(), 1);

    let deep_schema = list(b"\x29\xfc", b"\x35\0\x18\x01a\x15\x02\0");
    assert_eq!(
        inspect(&with_footer(
            file(),
            &[&deep_schema[..], b"\x29\x0c\0"].concat()
        ))
        .errors,
        []
    );
    for footer in [
        &b"\x1c".repeat(many)[..],
        b"\x68\xff\xff\xff\xff\x07",
        b"\x49\xfc\xff\xff\xff\xff\x07",
    ] {
        assert!(refusal(&with_footer(file(), footer)).contains("damaged"));
    }
}

/// Runs itself again under a cap on memory, and prints its slowest case.
#[test]
#[ignore = "takes a minute"]
fn every_prefix_and_ten_thousand_mutations_give_a_result_or_an_error_in_a_gigabyte() {
    const CAPPED: &str = "FILTERDUEL_TEST_IS_CAPPED";
    if cfg!(target_os = "linux") && env::var_os(CAPPED).is_none() {
        let mut again = Command::new("sh");
        again
            .args(["-c", "ulimit -v 1000000 && exec \"$@\"", "sh"])
            .arg(env::current_exe().unwrap());
        again
            .args(["--ignored", "--nocapture", "every_prefix_and_ten_thousand"])
            .env(CAPPED, "1");
        return assert!(again.status().unwrap().success());
    }
    let folders = [Some(kept("")), shared_data("saved")].into_iter().flatten();
    let mut files = Vec::from_iter(
        folders
            .flat_map(|folder| fs::read_dir(folder).unwrap())
            .map(|file| file.unwrap().path()),
    );
    files.sort();
    let samples = files.iter().map(|file| fs::read(file).unwrap());
    let samples = Vec::from_iter(samples.filter(|bytes| inspect(bytes).errors.is_empty()));
    let mut slowest = Duration::ZERO;
    let mut check = |bytes: &[u8]| {
        let clock = Instant::now();
        let inspection = inspected(bytes);
        slowest = slowest.max(clock.elapsed());
        inspection
    };
    for sample in &samples {
        for length in 0..sample.len() {
            assert_eq!(
                check(&sample[..length]).errors.len(),
                1,
                "{length} of {}",
                sample.len()
            );
        }
    }
    let pieces: [&[u8]; 6] = [
        b"\0",
        b"\x01",
        b"\x7f\xff\xff\xff",
        &[0xff; 8],
        b"\xff\xff\xff\xff\x07",
        b"\x81\x7f",
    ];
    for case in 0..10_000 {
        let mut rng = Seed::new(case).rng();
        let mut bytes = samples.choose(&mut rng).unwrap().clone();
        for _ in 0..rng.random_range(1..4) {
            // Headers and footers get the most.
            let near = rng.random_range(0..bytes.len().min(1 << rng.clone().random_range(3..16)));
            let at = if rng.random_bool(0.6) {
                near
            } else {
                bytes.len() - 1 - near
            };
            let any = [rng.random()];
            let piece = pieces
                .choose(&mut rng)
                .filter(|_| rng.random())
                .map_or(&any[..], |piece| piece);
            let replaced = if rng.random_bool(0.9) {
                piece.len()
            } else {
                rng.random_range(0..4)
            };
            bytes.splice(at..bytes.len().min(at + replaced), piece.iter().copied());
        }
        check(&bytes);
    }
    println!(
        "{} samples; the slowest case took {slowest:?}",
        samples.len()
    );
}
