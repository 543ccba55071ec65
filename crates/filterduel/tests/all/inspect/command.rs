//! The command: its page, its files and its exit status.

use std::fs;
use std::io::Write;
use std::process::{Output, Stdio};

use filterduel::rand::Rng;
use filterduel::{Results, Seed};

use super::kept;
use super::writers::{Split, parquet};
use crate::support::{binary, cli, complaint, text};

/// With its lines joined.
fn page(output: &Output) -> String {
    Vec::from_iter(String::from_utf8_lossy(&output.stdout).split_whitespace()).join(" ")
}

#[test]
fn the_exit_status_is_earned() {
    for (arguments, status, said) in [
        ("duckdb.parquet", 0, "1 filter, with a rate of 30.45%"),
        (
            "duckdb.parquet --fail-above 31%",
            0,
            "No filter that was read is above the limit of 31",
        ),
        (
            "duckdb.parquet grown.dump --fail-above 30%",
            1,
            "Above the limit of 30.00%: 1 filter.",
        ),
        (
            "grown.dump --fail-above 0.88%",
            0,
            "the interval reaches past it",
        ),
        (
            "absent duckdb.parquet --fail-above 30%",
            2,
            "Incomplete: 1 file could not be read. 1 filter",
        ),
        ("none.parquet", 0, "none.parquet: no Bloom filter"),
        ("none.parquet --fail-above 1%", 2, "nothing to judge"),
        (
            "pyarrow.parquet",
            0,
            "column plain of pyarrow.parquet: no filter",
        ),
        ("grown.dump --fail-above 5", 2, "between 0 and 1"),
        ("grown.dump --fpr nan", 2, "between 0 and 1"),
        ("grown.dump --format redis", 2, "redisbloom"),
    ] {
        let output = binary()
            .arg("inspect")
            .args(arguments.split(' '))
            .current_dir(kept(""))
            .output()
            .unwrap();
        let all = complaint(&output, status) + &page(&output);
        assert!(all.contains(said), "{arguments}: {all}");
    }
}

#[test]
fn a_folder_means_its_files_at_any_depth_and_a_dash_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    let day = folder.path().join("_day=1");
    fs::create_dir(&day).unwrap();
    fs::copy(kept("pyarrow.parquet"), day.join("part.parquet")).unwrap();
    fs::write(folder.path().join("_SUCCESS"), "").unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), day.join("loop")).unwrap();

    let mut command = binary();
    command.args(["inspect", "--json", text(folder.path()), "-"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    (child
        .stdin
        .take()
        .unwrap()
        .write_all(&fs::read(kept("grown.dump")).unwrap()))
    .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    let inspection = crate::support::results(&output).inspection.unwrap();
    let files = Vec::from_iter(inspection.saved_filters.iter().map(|own| &*own.file));
    assert_eq!(files, [text(&day.join("part.parquet")), "-"]);
    assert!(inspection.without_filters[0].file.ends_with("_SUCCESS"));
}

#[test]
fn thousands_of_row_groups_make_a_short_page_on_which_names_stay_text() {
    const NAME: &str = "=1+<script>\x1b[2J\n\u{202e}";
    let mut rng = Seed::new(1).rng().bulk();
    let mut chunk = |name, items| {
        (
            name,
            items,
            Some(Split::of(4, (0..items).map(|_| rng.next_u64()))),
        )
    };
    let row_groups = (0..3000).map(|at| {
        vec![
            chunk("id", 80),
            chunk(NAME, 80 + at / 10),
            ("bare", 1, None),
        ]
    });
    let folder = tempfile::tempdir().unwrap();
    let (file, out) = (folder.path().join("a.parquet"), folder.path().join("out"));
    fs::write(&file, parquet(&Vec::from_iter(row_groups))).unwrap();

    let output = cli(&["inspect", text(&file), "--out", text(&out)]);
    complaint(&output, 0);
    assert!(page(&output).starts_with("6,000 filters in 1 file. The worst has a rate of"));
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(printed.lines().count() < 45, "{printed}");
    let read = |name| fs::read_to_string(out.join(name)).unwrap();
    let (html, csv) = (read("report.html"), read("saved_filters.csv"));
    for shown in [
        &printed,
        &html,
        &csv,
        &read("rate-by-place.svg"),
        &read("fill-by-block.svg"),
    ] {
        assert!(!shown.contains(['\x1b', '\u{202e}']) && shown.contains(r"\u{1b}[2J\n\u{202e}"));
    }
    assert!(!html.contains("+<script>") && html.len() < 1_000_000);
    assert!(csv.lines().count() == 6002 && csv.contains(",\"'=1+") && !csv.contains(",\"="));

    let saved = Results::from_json(&read("results.json")).unwrap();
    assert_eq!(
        saved.inspection.unwrap().saved_filters[1].column.as_deref(),
        Some(NAME)
    );
    assert_eq!(cli(&["report", text(&out)]).stdout, printed.as_bytes());
}

#[test]
fn an_inspection_replaces_an_earlier_one_and_no_other_run() {
    let (folder, file) = (tempfile::tempdir().unwrap(), kept("grown.dump"));
    let inspect = || cli(&["inspect", text(&file), "--out", text(folder.path())]);
    complaint(&inspect(), 0);
    complaint(&inspect(), 0);
    let (path, other) = (
        folder.path().join("results.json"),
        include_str!("../../formats/results-1.json"),
    );
    fs::write(&path, other).unwrap();
    complaint(&inspect(), 2);
    assert_eq!(fs::read_to_string(path).unwrap(), other);
}

#[test]
fn each_file_is_sized_alone_and_the_report_among_them_is_not_read() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Seed::new(2).rng().bulk());
    for (name, blocks, items) in [("a", 1, 100), ("b", 4096, 90_000)] {
        let filter = Split::of(blocks, (0..items).map(|_| rng.next_u64()));
        fs::write(
            folder.path().join(name),
            parquet(&[vec![("id", items, Some(filter))]]),
        )
        .unwrap();
    }
    for _ in 0..2 {
        let output = cli(&[
            "inspect",
            text(folder.path()),
            "--json",
            "--out",
            text(&folder.path().join("out")),
        ]);
        complaint(&output, 0);
        let small = &crate::support::results(&output)
            .inspection
            .unwrap()
            .saved_filters[0];
        let ndv = small
            .advice
            .split("\"ndv\": ")
            .nth(1)
            .unwrap()
            .split(',')
            .next()
            .unwrap();
        assert!(
            (90..140).contains(&ndv.parse().unwrap()),
            "{}",
            small.advice
        );
    }
}
