//! The rows of `inspect`, on files of a gigabyte that the page cache holds.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::time::Instant;

use filterduel_benchmarks::{Result, Target, best, row};
use filterduel_core::Seed;
use filterduel_core::rand::Rng;
use filterduel_mac::{Cpu, Stream};

use crate::commands::run;

const ROUNDS: usize = 5;
const PIECE: usize = 1 << 17;
const GIGABYTE: u64 = 1 << 30;
const PARQUET: &[u8] = include_bytes!("../../../fuzz/cases/saved_filter/pyarrow.parquet");

pub(crate) fn inspect() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [path, small] = ["large", "small"].map(|name| folder.path().join(name));
    let inspect = |path: &Path| run("FILTERDUEL", &format!("inspect {}", path.display()));

    // More data before the footer moves none of the offsets in it.
    let length = u32::from_le_bytes(PARQUET[PARQUET.len() - 8..][..4].try_into()?);
    let (body, footer) = PARQUET.split_at(PARQUET.len() - 8 - length as usize);
    write(&path, body, GIGABYTE, footer)?;
    write(&small, body, 10 << 20, footer)?;
    let times = best(4 * ROUNDS, || {
        Ok([
            1e3 * inspect(&path)?.seconds,
            1e3 * inspect(&small)?.seconds,
        ])
    })?;
    row(
        "inspect: Parquet file of 1 GB ÷ of 10 MB",
        times,
        "ms",
        Target::AtMost(2.0),
    );

    for (name, head, tail) in forms() {
        let checksum = write(&path, &head, GIGABYTE, &tail)?;
        if head.starts_with(b"FDKBLK") {
            File::options()
                .append(true)
                .open(&path)?
                .write_all(&checksum)?;
        }
        let [inspecting, reading, megabytes] = best(ROUNDS, || {
            let used = inspect(&path)?;
            Ok([used.seconds, read(&path)?, used.megabytes])
        })?;
        row(
            &format!("inspect: {name} of 1 GB ÷ reading it"),
            [inspecting, reading],
            "s",
            Target::AtMost(3.0),
        );
        row(
            &format!("inspect: {name}, peak memory ÷ 100 MB"),
            [megabytes, 100.0],
            "MB",
            Target::AtMost(1.0),
        );
    }
    Ok(())
}

/// What stands before and after a table of a gigabyte.
fn forms() -> [(&'static str, Vec<u8>, Vec<u8>); 4] {
    let guava = [&[1, 7], &(GIGABYTE as u32 / 8).to_be_bytes()[..]].concat();
    let bare = [
        &b"\x15\x80\x80\x80\x80\x08"[..],
        &b"\x1c\x1c\0\0".repeat(3),
        b"\0",
    ]
    .concat();
    let blocked = [&b"FDKBLK\x01\x08"[..], &(GIGABYTE / 32).to_le_bytes()].concat();
    let double = [&[4], &0.01_f64.to_le_bytes()[..]].concat();
    let dump = [
        &b"\x07\x81\x30\x16\xe5\xa2\x89\xbe\xf8\x04\x02\x81\0\0\0\x01\0\0\0\0\x02\x01\x02\x0d\x02\x02\x02\x01"[..],
        &double,
        b"\x02\x07",
        &double,
        b"\x02\x81",
        &(8 * GIGABYTE).to_be_bytes(),
        b"\x02\0\x05\x81",
        &GIGABYTE.to_be_bytes(),
    ];
    [
        ("Guava filter", guava, Vec::new()),
        ("bare Parquet filter", bare, Vec::new()),
        // A stored checksum of 0 is worked out like any other, and then not compared.
        (
            "Redis DUMP",
            dump.concat(),
            [&b"\x02\0\0\x0a\0"[..], &[0; 8]].concat(),
        ),
        ("keyed_blocked filter", blocked, vec![0; 16]),
    ]
}

/// Puts random bytes between the two, and gives the checksum that `keyed_blocked` would add.
fn write(path: &Path, head: &[u8], length: u64, tail: &[u8]) -> Result<[u8; 16]> {
    let (mut file, mut rng) = (File::create(path)?, Seed::new(1).rng().bulk());
    let mut checksum = Stream::new(Cpu::best(), 0, length + (head.len() + tail.len()) as u64);
    let mut put = |bytes: &[u8]| {
        checksum.update(bytes);
        file.write_all(bytes)
    };
    put(head)?;
    let mut piece = vec![0; PIECE];
    for _ in 0..length / PIECE as u64 {
        rng.fill_bytes(&mut piece);
        put(&piece)?;
    }
    put(tail)?;
    file.sync_all()?;
    Ok(checksum.finish().bits().to_le_bytes())
}

/// The seconds that it takes to read the file and do nothing with it.
fn read(path: &Path) -> Result<f64> {
    let (clock, mut file, mut piece) = (Instant::now(), File::open(path)?, vec![0; PIECE]);
    while file.read(&mut piece)? > 0 {}
    Ok(clock.elapsed().as_secs_f64())
}
