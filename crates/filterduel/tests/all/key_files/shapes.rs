//! Files whose keys are told by their shape: sequences, headed columns, counted hashes and YAML.

use std::io::Write;

use filterduel::{Item, KeyFile, KeyFormat, Keys, Seed};
use filterduel_core::rand::RngExt;
use flate2::write::GzEncoder;

use super::{PLAY, items, read, saved};
use crate::support::{cli, complaint, text};

const KEYS: usize = 3000;

/// Random keys, in which each `?` of the pattern is one of the letters.
fn drawn(pattern: &str, letters: &str) -> Vec<String> {
    let mut rng = Seed::new(1).rng();
    let mut letter = |mark| match mark {
        '?' => char::from(letters.as_bytes()[rng.random_range(0..letters.len())]),
        fixed => fixed,
    };
    Vec::from_iter((0..KEYS).map(|_| pattern.chars().map(&mut letter).collect()))
}

fn hex(digits: usize) -> Vec<String> {
    drawn(&"?".repeat(digits), "0123456789abcdef")
}

fn numbered(key: impl Fn(usize) -> String) -> Vec<String> {
    (0..KEYS).map(key).collect()
}

#[track_caller]
fn assert_gives(keys: &[String], top: &str, line: impl Fn(&str) -> String) {
    let file = top.to_owned() + &String::from_iter(keys.iter().map(|key| line(key) + "\n"));
    let expected = Keys::unlabelled(keys.iter().map(Item::new).collect());
    assert_eq!(expected.members().len(), KEYS);
    for file in [file.replace('\n', "\r\n"), file] {
        assert!(read(&file).unwrap() == expected, "{}", &file[..200]);
    }
}

fn said(file: &str) -> String {
    let file = saved(file);
    complaint(&cli(&[&PLAY[..], &[text(file.path())]].concat()), 0)
}

#[test]
fn fasta_and_fastq_give_their_sequences() {
    let reads = drawn(&"?".repeat(70), "ACGT");
    assert_gives(&reads, "", |read| format!(">read, one\n{read}"));
    assert_gives(&reads, "; by a sequencer\n", |read| {
        format!(">read\n{}\n{}\n", &read[..60], read[60..].to_lowercase())
    });
    // Scores may begin with any mark.
    for mark in ["I", "@", "#", "+", ">"] {
        let scores = mark.repeat(35);
        assert_gives(&reads, "", |read| {
            format!("@r\n{read}\n+\n{scores}{scores}")
        });
        assert_gives(&reads, "", |read| {
            format!("@r\n{}\n{}\n+r\n{scores}\n{scores}", &read[..9], &read[9..])
        });
    }
    for (file, cause) in [
        ("@r\nACGT\n+\nIII\n", "line 4: the last record is cut off"),
        ("@r\nACGT\n+\nIIIII\n", "line 4: the record has more scores"),
        ("@r\nACGT\n+\nIIII\nACGT\n", "line 5: a record must start"),
    ] {
        assert!(
            read(file).unwrap_err().to_string().contains(cause),
            "{file}"
        );
    }
    let handles = Keys::unlabelled(items(&["@ada", "@bo", "cy"]));
    assert_eq!(read("@ada\n@bo\ncy\n").unwrap(), handles);
}

#[test]
fn kmers_cross_line_ends_but_no_records_however_long_the_line() {
    let genome = drawn(&"?".repeat(400), "ACGT").concat();
    let lines = genome.as_bytes().chunks(60).map(String::from_utf8_lossy);
    let runs = genome.as_bytes().windows(9).chain([&b"NNNNNNNNN"[..]]);
    let expected = Keys::unlabelled(runs.map(Item::new).collect());
    let mut format = KeyFormat::default();
    format.kmer = Some(9);
    for letters in [Vec::from_iter(lines).join("\n"), genome.clone()] {
        let file = saved(format!(">one\n{letters}\n>short\nNNNN\n>two\nNNNNNNNNN\n"));
        let keys = KeyFile::open(file.path(), format.clone()).unwrap().keys();
        assert!(keys.unwrap() == expected);
    }
    let refusal = read(format!(">one\n{genome}\n")).unwrap_err();
    assert!(refusal.to_string().contains("--kmer"), "{refusal}");
}

#[test]
fn a_header_is_told_by_its_shape_and_a_first_key_is_kept() {
    for (name, keys) in [
        ("sha256", hex(64)),
        ("kmer", drawn(&"?".repeat(31), "ACGT")),
        ("id", numbered(|i| (7 * i).to_string())),
        ("uuid", drawn("????????-????-????", "0123456789abcdef")),
        ("ip", numbered(|i| format!("10.{}.{}.1", i / 250, i % 250))),
        (
            "hostname",
            drawn("????????.example", "abcdefghijklmnopqrstuvwxyz"),
        ),
        ("Kundennummer", numbered(|i| format!("key{}", i + 9))),
        (
            "Access token",
            drawn("????????", "abcdefghijklmnopqrstuvwxyz"),
        ),
    ] {
        let headers = [format!("{name}\n"), format!("An export\n\"{name}\"\n")];
        for top in headers.iter().map(String::as_str).chain([""]) {
            assert_gives(&keys, top, str::to_owned);
        }
        assert_gives(&keys, &format!("sep=,\n{name:?}\n"), |key| {
            format!("{key:?}")
        });
        assert_gives(&keys, &format!("{name},\n"), |key| format!("{key},"));
    }
}

#[test]
fn what_was_assumed_of_the_first_line_is_said_with_its_flag() {
    let hosts = numbered(|i| format!("host{i}.example")).join("\n");
    let dropped = said(&format!("localhost\n{hosts}"));
    assert!(dropped.contains(r#""localhost" is taken for a name, and --skip-rows 0 keeps it"#));
    let kept = said("fruit\napple\npear\nfig\nplum\nlime\ncherry\ndate\nmango\nquince\n");
    assert!(kept.contains(r#""fruit" is taken for a key, and --skip-rows 1 leaves it out"#));
}

#[test]
fn counted_hashes_give_the_hashes_and_a_yaml_list_its_items() {
    assert_gives(&hex(40), "", |hash| {
        format!("{hash}:{}", hash.as_bytes()[0])
    });
    assert_gives(&hex(32), "hash\n", |hash| format!("{hash}:1"));
    assert_gives(&numbered(|i| format!("abc:{i}")), "", str::to_owned);

    let names = numbered(|i| format!("host{i}.example, it's"));
    assert_gives(&names, "", |name| format!("- {name}"));
    assert_gives(&names, "---\nversion: 2\nhosts:\n", |name| {
        format!("  - {name:?} # ads")
    });
    assert_gives(&names, "# blocked\n", |name| {
        format!("- '{}'", name.replace('\'', "''"))
    });
    let refusal = read("- url: a\n  bad: 1\n- url: b\n  bad: 0\n").unwrap_err();
    assert!(refusal.to_string().contains("line 1: "), "{refusal}");
}

#[test]
fn padding_and_further_byte_order_marks_are_no_keys_and_a_cut_frame_is_refused() {
    let expected = Keys::unlabelled(items(&["a.example", "b.example"]));
    let marked = "\u{feff}\u{feff}a.example\n\u{feff}b.example\n";
    assert_eq!(read(marked).unwrap(), expected);

    let padded = |text: &str| {
        let mut gzip = GzEncoder::new(Vec::new(), Default::default());
        gzip.write_all(text.as_bytes()).unwrap();
        [gzip.finish().unwrap(), vec![0; 20_000]].concat()
    };
    let both = [padded("a.example\n"), padded("b.example\n")].concat();
    assert_eq!(read(&both).unwrap(), expected);
    assert!(read([&both[..], b"stray"].concat()).is_err());

    let zstd = &include_bytes!("../../packed/list.txt.zst")[..];
    let skippable = [0x50, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7];
    assert!(read([zstd, &skippable].concat()).is_ok());
    assert!(read([zstd, &skippable[..9]].concat()).is_err());
}
