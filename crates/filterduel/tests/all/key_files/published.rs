//! Lists in the forms in which they are published.

use std::io::Write;
use std::process::Stdio;

use filterduel::{Item, KeyFile, KeyFormat, Keys};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{PLAY, items, read, saved};
use crate::support::{binary, complaint, results};

/// Each holds the names below, packed by the format's own tool. The first three have two streams.
const PACKED: [(&str, &[u8]); 4] = [
    ("from xz", include_bytes!("../../packed/list.txt.xz")),
    ("from bzip2", include_bytes!("../../packed/list.txt.bz2")),
    ("from zstd", include_bytes!("../../packed/list.txt.zst")),
    ("from zip", include_bytes!("../../packed/list.zip")),
];

/// Five lines of names, from `base64`.
const ENCODED_LIST: &str = "aG9zdDAuZXhhbXBsZS5vcmcKaG9zdDEuZXhhbXBsZS5vcmcKaG9zdDIuZXhhbXBsZS5vcmcKaG9z\n\
    dDMuZXhhbXBsZS5vcmcKaG9zdDQuZXhhbXBsZS5vcmcK\n";

fn names() -> Vec<String> {
    (0..300).map(|i| format!("host{i}.example.org")).collect()
}

fn list(top: &str, line: impl Fn(usize, &str) -> String, between: &str, end: &str) -> Vec<u8> {
    let lines: Vec<String> = (1..).zip(names()).map(|(i, name)| line(i, &name)).collect();
    format!("{top}{}{end}", lines.join(between)).into_bytes()
}

/// Each form, with words that standard error must have.
fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let lines = |top, line: fn(usize, &str) -> String| list(top, line, "\n", "\n");
    let bare = |_: usize, name: &str| name.to_owned();
    let quoted = |_: usize, name: &str| format!("\"{name}\"");
    let object =
        |i: usize, name: &str| format!(r#"{{"id": {i}, "tags": ["a]"], "url": "{name}"}}"#);
    let long_preface = "# a, b; \"c\n".repeat(500);
    let own_names =
        "127.0.0.1 localhost\n::1 ip6-localhost\nfe80::1%lo0 localhost\n0.0.0.0 0.0.0.0\n";
    let mut forms = vec![
        (
            "3 lines of comments",
            list("# Title: a list\n#old.example.org\n", bare, "\n", "\n# end"),
        ),
        ("500 lines of comments", list(&long_preface, bare, "\n", "")),
        ("2 lines of comments", lines("! Title\n// note\n", bare)),
        (
            "remark from 300 lines",
            lines("", |_, name| format!("{name} # ads, mostly")),
        ),
        (
            "remark from 300 lines",
            lines("; A drop list\n", |i, name| format!("{name} ; SBL{i}")),
        ),
        (
            "300 lines of a hosts file",
            lines("", |_, name| format!("0.0.0.0 {name}")),
        ),
        (
            "hosts file",
            lines(own_names, |_, name| format!("127.0.0.1\t{name}\t#ads")),
        ),
        ("1 line of a hosts file", list("0.0.0.0 ", bare, " ", "\n")),
        (
            "blocking rules",
            lines("[Adblock Plus 2.0]\n!Title\n", |_, name| {
                format!("||{name}^$all")
            }),
        ),
        (
            "blocking rules",
            lines("", |_, name| format!("address=/{name}/0.0.0.0")),
        ),
        (
            "blocking rules",
            lines("", |_, name| format!("local-zone: \"{name}\" refuse")),
        ),
        ("JSON array", list("[\n  ", quoted, ",\n  ", "\n]\n")),
        ("JSON array", list("[", quoted, ", ", "]")),
        (
            "JSON array",
            list(
                r#"{"v": {"a": [1]}, "hosts": ["#,
                quoted,
                ",",
                r#"], "n": 300}"#,
            ),
        ),
        ("column \"url\"", list("[", object, ",\r\n", "]")),
        (
            "JSON Lines",
            lines("", |_, name| format!(r#"{{"url": "{name}"}}"#)),
        ),
        (
            "JSON Lines",
            list("```json\n// made today\n# by us\n", object, "\n", "\n```"),
        ),
        ("column 2", lines("", |i, name| format!("{i},{name}"))),
        (
            "column \"site\"",
            lines("Top sites\nrank\tsite\n", |i, name| {
                format!("{}\t{name}", i - i / 9)
            }),
        ),
        (
            "rank from 300 lines",
            lines("", |i, name| format!("{i} {name}")),
        ),
        (
            "column \"url\"",
            lines("# A feed\n# added,url,by\n", |_, name| {
                format!("today,{name},me")
            }),
        ),
    ];
    forms.extend(PACKED.map(|(said, bytes)| (said, bytes.to_vec())));
    forms
}

#[test]
fn each_form_gives_the_clean_list_and_says_how_it_was_read() {
    let expected = Keys::unlabelled(names().iter().map(Item::new).collect());
    let play = |bytes: &[u8]| {
        let mut command = binary();
        command.args(PLAY).arg("-").stdin(Stdio::piped());
        let mut child = (command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn())
        .unwrap();
        child.stdin.take().unwrap().write_all(bytes).unwrap();
        child.wait_with_output().unwrap()
    };
    let cells = results(&play(names().join("\n").as_bytes())).cells;
    for (said, bytes) in forms() {
        assert_eq!(read(&bytes).as_ref(), Ok(&expected), "{said}");
        let piped = play(&bytes);
        assert_eq!(results(&piped).cells, cells, "{said}");
        let notice = complaint(&piped, 0);
        assert!(notice.contains(said), "{said}: {notice}");
    }
}

#[test]
fn no_guess_rests_on_the_start_alone() {
    let filler: String = (0..3001).map(|i| format!("{i:>099}\n")).collect();
    let late_accent = read([filler.as_bytes(), b"caf\xe9\n"].concat()).unwrap();
    assert!(late_accent.members().contains(&Item::new("café")));
    let late_zeros = read(filler.clone() + "\0\0\0\0").unwrap_err();
    assert!(
        late_zeros.to_string().contains("zero bytes"),
        "{late_zeros}"
    );

    let commas = |i| {
        if i < 250 {
            format!("a{i},b\n")
        } else {
            format!("c{i}\n")
        }
    };
    let early_commas = read((0..1000).map(commas).collect::<String>()).unwrap();
    assert!(early_commas.members().contains(&Item::new("a7,b")));

    let sorted = |i| format!("k{i},{}\n", if i == 700 { "spam" } else { "ham" });
    let mut format = KeyFormat::default();
    format.member_labels = vec!["spam".to_owned()];
    let late_label = read_as((0..1000).map(sorted).collect::<String>(), format);
    assert_eq!(late_label.members(), items(&["k700"]));

    let one_line = serde_json::to_vec(&filler.repeat(5).lines().collect::<Vec<_>>()).unwrap();
    assert!(one_line.len() > 1 << 20);
    assert_eq!(read(one_line).unwrap().members().len(), 3001);
}

fn read_as(text: impl AsRef<[u8]>, format: KeyFormat) -> Keys {
    let file = saved(text);
    KeyFile::open(file.path(), format).unwrap().keys().unwrap()
}

#[test]
fn keys_that_only_look_like_syntax_stay_whole() {
    for keys in [
        &["#ff8800", "#00ff00", "#123456", "red", "blue"][..],
        &["[::1]:80", "[2001:db8::1]:443"],
        &["[1]", "[2]"],
        &["{1234-5678}", "{abcd}"],
        &["<a@example.org>", "<b@example.org>"],
        &["<b>a</b>", "<script>", "</b>"],
        &["<script>", "</script>", "<svg>", "</svg>"],
        // Each is in base64 on its own, with no padding. The second three held a line feed.
        &[
            "YS54eHh4eHh4eHh4eHgub3Jn",
            "Yi54eHh4eHh4eHh4eHgub3Jn",
            "Yy54eHh4eHh4eHh4eHgub3Jn",
        ],
        &[
            "YS54eHh4eHh4eHh4eC5vcmcK",
            "Yi54eHh4eHh4eHh4eC5vcmcK",
            "Yy54eHh4eHh4eHh4eC5vcmcK",
        ],
        &["BZh9 is no mark", "b", "c"],
        &["a.example.org/#top", "see issue # 5", "C# in depth"],
        &["//cdn.example.org/a.js", "!important", ";)"],
        &["10.0.0.1 80", "127.0.0.1 8080"],
    ] {
        assert_eq!(read(keys.join("\n")), Ok(Keys::unlabelled(items(keys))));
    }
    let invoices = Keys::labelled(items(&["Bill # 1"]), items(&["Bill # 2"]));
    assert_eq!(read("Bill # 1\t1\nBill # 2\t0\n"), Ok(invoices));
    let tags = Keys::labelled(items(&["#a", "b\n# c"]), items(&["127.0.0.1"]));
    let table = "#,key,label\n1,#a,1\n# a remark\n2,\"b\n# c\",1\n3,127.0.0.1,0\n";
    assert_eq!(read(table).as_ref(), Ok(&tags));
    assert_eq!(read("#a\t1\n\"b\n# c\"\t1\n127.0.0.1\t0\n"), Ok(tags));
}

#[test]
fn flags_read_a_file_as_they_say() {
    let lines = ["[\"a\"]", "# b", "0.0.0.0 c.example.org"];
    let mut literal = KeyFormat::default();
    literal.literal = true;
    assert_eq!(
        read_as(lines.join("\n"), literal).members(),
        Keys::unlabelled(items(&lines)).members()
    );

    let mut counted = KeyFormat::default();
    counted.skip_rows = Some(2);
    assert_eq!(
        read_as("# one\n# two\na\nb\n", counted).members(),
        items(&["a", "b"])
    );

    let mut named = KeyFormat::default();
    named.key_column = Some("ip".to_owned());
    let objects = r#"[{"ip": "a", "bad": true}, {"ip": 12345678901234567890123, "bad": false}]"#;
    let expected = Keys::labelled(items(&["a"]), items(&["12345678901234567890123"]));
    assert_eq!(read_as(objects, named), expected);
}

#[test]
fn a_file_that_is_no_list_is_called_what_it_seems() {
    let minified = format!("<!DOCTYPE html><p>{}", "x".repeat(2 << 20));
    for (bytes, said) in [
        (minified.as_bytes(), "a saved web page"),
        (
            b"<!-- saved -->\n<html>\n<p>a</p>\n</HTML>\n",
            "a saved web page",
        ),
        (b"<?xml version=\"1.0\"?>\n<a/>", "an XML document"),
        (
            b"<Set v=\"1\">\n  <url>a.example</url>\n</Set>\n",
            "an XML document",
        ),
        (ENCODED_LIST.as_bytes(), "encoded in base64"),
        (
            ENCODED_LIST.replace('\n', "").as_bytes(),
            "encoded in base64",
        ),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "a spreadsheet"),
        (include_bytes!("../../packed/sheet.xlsx"), "a spreadsheet"),
        (b"%PDF-1.7\n1 0 obj\n", "a PDF"),
        (include_bytes!("../../packed/list.tar.gz"), "a tar archive"),
        (
            include_bytes!("../../packed/two.zip"),
            "several files, such as \"a\", \"b\"",
        ),
        (include_bytes!("../../packed/locked.zip"), "a password"),
        (
            include_bytes!("../../packed/one-long-line.bz2"),
            "line 1: longer than the limit",
        ),
        (b"# only\n# remarks\n", "only comments"),
        (
            b"id,score\n501,0.5\n502,0.7\n503,0.2\n",
            "could each hold the keys",
        ),
        (b"501,fr\n502,de\n503,fr\n", "could each hold the keys"),
        (b"?,a.org\n2,b.org\n3,c.org\n", "could each hold the keys"),
        (b"{\"error\": \"not found\"}", "holds no list"),
        (b"{\"a\": [\"b\"], \"c\": [\"d\"]}", "more than one list"),
        (
            br#"{"tags": ["b"], "data": {"names": ["d", "e"]}}"#,
            "an inner object",
        ),
        (
            br#"{"data": {"names": ["d", "e"]}, "tags": ["b"]}"#,
            "an inner object",
        ),
        (b"[Adblock Plus 2.0]\na.example##.ad\n", "line 2: the rule"),
        (
            b"[\n\"a\",\n\"b\"\n\"c\"]",
            "line 4: it seems to be JSON, but a `,` is missing",
        ),
        (b"[\"a\", \"b", "ends too soon"),
        (
            b"{\"url\": \"a\"}\n{\"url\": \"b\"}\n{\"url\": c}\n",
            "line 3: it seems to be JSON",
        ),
        (b"{\"url\": \"a\"}\n{}\n", "line 2: no key"),
        (
            b"||a.example^\n||b.example^\n@@||c.example^\n",
            "line 3: the rule",
        ),
    ] {
        let error = read(bytes).unwrap_err().to_string();
        assert!(error.contains(said), "{said}: {error}");
    }
}

#[test]
fn a_file_that_is_partly_utf_16_is_refused() {
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let (many, one) = (names().join("\r\n") + "\r\n", "late.example\r\n");
    let marked = |text: &str| format!("\u{feff}{text}");
    for parts in [
        [many.clone().into_bytes(), wide(&many)],
        [one.into(), wide(&many)],
        [wide(&marked(&many)), many.clone().into_bytes()],
        [wide(&marked(&many)), one.into()],
        [marked(&many).into_bytes(), wide(one)],
    ] {
        let error = read(parts.concat()).unwrap_err().to_string();
        assert!(error.contains("mixes UTF-16"), "{error}");
    }
    // In UTF-16, the first two letters spell a line's end and three letters of ASCII.
    let chinese = "上海市中山北路\n中文\n";
    assert_eq!(read(wide(&marked(chinese))), read(chinese));
}

#[test]
fn a_guessed_label_column_and_an_unread_field_are_named() {
    let online = |i: usize, name: &str| format!("{name},{}", ["yes", "no"][i % 2]);
    let nested = |i: usize, name: &str| format!(r#"{{"id": {i}, "of": {{"host": "{name}"}}}}"#);
    for (file, said) in [
        (
            list("url,online\n", online, "\n", ""),
            "column \"online\" says which are members",
        ),
        (
            list("", nested, "\n", ""),
            "without what is nested in \"of\"",
        ),
    ] {
        let file = saved(file);
        let output = binary().args(PLAY).arg(file.path()).output().unwrap();
        let notice = complaint(&output, 0);
        assert!(notice.contains(said), "{notice}");
    }
}

#[test]
fn a_packed_file_that_is_cut_short_or_damaged_gives_no_other_keys() {
    for (packing, bytes) in PACKED {
        let whole = read(bytes);
        assert!(read(&bytes[..bytes.len() - 9]).is_err(), "{packing}");
        for place in (12..bytes.len()).step_by(37) {
            let mut damaged = bytes.to_vec();
            damaged[place] ^= 4;
            let keys = read(damaged);
            assert!(keys.is_err() || keys == whole, "{packing}: byte {place}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(64) })]

    #[test]
    fn any_strings_come_back_from_json(keys in prop::collection::vec(r#"k[\[\]{}",:#\\ \té😀]{0,8}k"#, 2..6)) {
        let expected = Ok(Keys::unlabelled(keys.iter().map(Item::new).collect()));
        prop_assert_eq!(&read(serde_json::to_vec_pretty(&keys).unwrap()), &expected);
        let lines = keys.iter().map(|key| format!("{}\n", serde_json::json!({"key": key})));
        prop_assert_eq!(&read(lines.collect::<String>()), &expected);
    }
}
