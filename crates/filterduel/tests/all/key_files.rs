mod published;
mod shapes;

use std::fs::{self, File};
use std::io::Write;

use filterduel::{Item, KeyFile, KeyFormat, Keys, Verdict};
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::support::{binary, cli, complaint, results, shared_data, text};

fn rows() -> Vec<(String, bool)> {
    let key = |i: usize| match i % 4 {
        0 => format!("café/{i}?a=1,2;3"),
        1 => format!("say \"{i}\""),
        _ => format!("host{i}.example"),
    };
    (0..120).map(|i| (key(i), i % 3 == 0)).collect()
}

fn quoted(field: &str) -> String {
    format!("\"{}\"", field.replace('"', "\"\""))
}

fn table(header: &str, row: impl Fn(&str, bool) -> String) -> String {
    let rows = rows()
        .into_iter()
        .map(|(key, member)| row(&key, member) + "\n");
    header.to_owned() + &rows.collect::<String>()
}

fn clean() -> String {
    table("url,label\n", |key, member| {
        format!("{},{}", quoted(key), u8::from(member))
    })
}

fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let word = |member, yes, no| if member { yes } else { no };
    let marked = format!("\u{feff}{}", clean());
    let mut gzip = GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(clean().as_bytes()).unwrap();
    let texts = [
        ("byte-order mark", marked.clone()),
        ("CRLF", clean().replace('\n', "\r\n")),
        ("CR", clean().replace('\n', "\r")),
        ("no last line end", clean().trim_end().to_owned()),
        ("blank rows", clean().replace('\n', "\n\n,\n")),
        ("empty columns", clean().replace('\n', ",,\n")),
        ("title", format!("Blocked hosts, by week\n\n{}", clean())),
        (
            "labels as floats",
            clean()
                .replace(",1\n", ",1E+00\n")
                .replace(",0\n", ",0.0\n"),
        ),
        ("sep line", format!("sep=,\n{}", clean())),
        ("duplicates", clean() + &clean()["url,label\n".len()..]),
        ("no header", clean()["url,label\n".len()..].to_owned()),
        ("odd header", clean().replace("url,label", "Adresse,Urteil")),
        (
            "tabs",
            table("URL\tLabel\n", |key, m| {
                format!("{key}\t{}", word(m, "TRUE", "False"))
            }),
        ),
        (
            "semicolons",
            table("url;label\n", |key, m| {
                format!("{};{}", quoted(key), word(m, "Bad", "Good"))
            }),
        ),
        (
            "reordered",
            table("LABEL, id, Url\n", |key, m| {
                format!("{}, 7, {}", word(m, "yes", "no"), quoted(key))
            }),
        ),
        (
            "all quoted",
            table("\"key\",\"class\"\n", |key, m| {
                format!("{},{}", quoted(key), word(m, "\"malicious\"", "\"benign\""))
            }),
        ),
    ];
    let mut forms: Vec<_> = texts
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()))
        .collect();
    forms.extend([
        (
            "UTF-16LE",
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        (
            "UTF-16BE",
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        (
            "UTF-16 unmarked",
            clean().encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("Windows-1252", clean().chars().map(|c| c as u8).collect()),
        ("gzip", gzip.finish().unwrap()),
    ]);
    forms
}

fn saved(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    file
}

fn read(bytes: impl AsRef<[u8]>) -> filterduel::Result<Keys> {
    let file = saved(bytes);
    KeyFile::open(file.path(), KeyFormat::default())?.keys()
}

fn items(keys: &[&str]) -> Vec<Item> {
    keys.iter().map(Item::new).collect()
}

const PLAY: [&str; 9] = [
    "play", "--filter", "bloom", "--fpr", "0.2", "--trials", "20", "--json", "--keys",
];

#[test]
fn every_form_of_a_file_gives_the_same_keys_and_cells() {
    let class = |wanted| {
        rows()
            .into_iter()
            .filter(|row| row.1 == wanted)
            .map(|row| Item::new(row.0))
            .collect()
    };
    let expected = Keys::labelled(class(true), class(false));
    let piped = binary()
        .args(PLAY)
        .arg("-")
        .stdin(File::open(saved(clean())).unwrap())
        .output();
    let cells = results(&piped.unwrap()).cells;
    assert_eq!(cells[0].n, 40);
    for (name, bytes) in forms() {
        assert_eq!(read(&bytes).as_ref(), Ok(&expected), "{name}");
        let played = binary().args(PLAY).arg(saved(bytes).path()).output();
        assert_eq!(results(&played.unwrap()).cells, cells, "{name}");
    }
}

#[test]
fn one_key_a_line_keeps_its_commas() {
    let expected = Keys::unlabelled(items(&["a,b", "c", "d;1", "e"]));
    for text in [
        "a,b\nc\nd;1\ne\n",
        "url\r\n\"a,b\"\r\nc \r\n\r\nd;1\r\ne",
        "My keys\nKey\na,b\nc\nd;1\ne",
    ] {
        assert_eq!(read(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    for (content, flag, value, summary) in [
        (
            &b"a,b,1\nc,d,0\ne,f,0\ng,h,0\n"[..],
            "--key-column",
            "2",
            "1 members and 3 non-members",
        ),
        (
            b"key,x,y\na,1,0\nb,0,1\nc,0,0\nd,0,0\n",
            "--label-column",
            "y",
            "1 members and 3",
        ),
        (
            b"url,label\na,spam\nb,ham\nc,ham\nd,ham\n",
            "--member-label",
            "SPAM",
            "1 members and 3",
        ),
        (
            b"a,b\nc,d\ne,f\ng,h\n",
            "--delimiter",
            "none",
            "4 distinct, with no labels",
        ),
        (
            b"caf\xe9\ncaf\xc3\xa9\nb\nc\n",
            "--encoding",
            "windows-1252",
            "4 distinct",
        ),
    ] {
        let file = saved(content);
        let play = [&PLAY[..], &[text(file.path())]].concat();
        let said = complaint(&cli(&play), 2);
        assert!(said.contains(flag), "{said}");
        let said = complaint(&cli(&[&play[..], &[flag, value]].concat()), 0);
        assert!(said.contains(summary), "{said}");
    }
}

#[test]
fn duplicates_and_keys_with_both_labels_are_reported() {
    let file = saved("key,label\na,1\na,0\nb,0\nb,0\nc,0\nd,0\n");
    let said = complaint(&binary().args(PLAY).arg(file.path()).output().unwrap(), 0);
    assert!(
        said.contains("read 6 keys, 2 of them duplicates: 1 members and 3 non-members"),
        "{said}"
    );
    assert!(
        said.contains("1 with both labels count as members, such as \"a\""),
        "{said}"
    );
}

#[test]
fn a_faulty_row_is_refused_with_its_line() {
    let long = format!("a\n{}\n", "x".repeat(2 << 20));
    for (text, cause) in [
        ("url,label\na,1\nb,c,0\nd,0\n", "line 3: 3 fields"),
        ("url,label\na,1\n\nb\nc,0\n", "line 4: no label"),
        (
            "url,label\na,1\nb,0\nc,maybe\n",
            "line 4: the label \"maybe\"",
        ),
        (
            "url,label\na,1\n\"b,0\nc,0\n",
            "line 3: a quote is never closed",
        ),
        ("url,label\na,0\nb,0\n", "one class only"),
        ("url,label\na,\nb,\n", "line 2: no label"),
        ("url,label\n", "holds no keys"),
        ("", "holds no keys"),
        (&long, "line 2: longer than the limit"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn trials_on_a_fixed_filter_and_a_small_pool_do_not_break_it() {
    // With 100 non-members at 10%, about a third of such pools are over the tolerance by chance.
    for pool in 0..12 {
        let rows = (0..200).map(|i| format!("{pool}-{i},{}\n", i % 2));
        let file = saved(rows.collect::<String>());
        let play = [
            "play", "--filter", "bloom", "--fpr", "0.1", "--trials", "2000", "--json", "--keys",
        ];
        let cell = results(&binary().args(play).arg(file.path()).output().unwrap())
            .cells
            .remove(0);
        assert_ne!(cell.verdict, Verdict::Broken);
        assert_eq!(cell.detail("distinct_keys"), Some(100.0));
        assert!(cell.high.unwrap() - cell.low.unwrap() > 0.1);
    }
}

#[test]
fn on_real_urls_a_fixed_hash_falls_and_a_keyed_one_holds() {
    let Some(urls) = shared_data("urls.csv") else {
        return;
    };
    for (filter, verdict) in [("qfilter", Verdict::Broken), ("fastbloom", Verdict::Held)] {
        let play = [
            "play",
            "--adversary",
            "replica",
            "--game",
            "expected_count",
            "--n",
            "1000",
            "--json",
        ];
        let output = cli(&[&play[..], &["--filter", filter, "--keys", text(&urls)]].concat());
        assert_eq!(results(&output).cells[0].verdict, verdict, "{filter}");
    }
}

#[test]
fn pollution_is_not_limited_by_the_keys_that_it_inserts() {
    let file = saved((0..300).map(|key| format!("{key}\n")).collect::<String>());
    let play = [
        "play",
        "--filter",
        "bloom",
        "--game",
        "pollution",
        "--n",
        "100",
        "--fpr",
        "0.1",
        "--json",
        "--keys",
    ];
    let played = results(&binary().args(play).arg(file.path()).output().unwrap());
    assert_eq!(played.cells[0].verdict, Verdict::Held);
}
