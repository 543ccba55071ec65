use std::fs;

use filterduel::{Cell, Options, Verdict};

use crate::support::{cli, complaint, play, results, shared_data, text};

pub(super) fn measure(filter: &str, parameters: &str, trials: u64) -> Cell {
    let game = format!("stream_accuracy({parameters})");
    play(filter, "random", &game, Options::default().trials(trials))
}

pub(super) fn percent(cell: &Cell, name: &str) -> f64 {
    100.0 * cell.details[name].as_f64().unwrap()
}

#[track_caller]
pub(super) fn assert_near(cell: &Cell, found: f64, expected: f64, points: f64) {
    let place = (&cell.filter, &cell.game);
    assert!(
        (found - expected).abs() <= points,
        "{place:?}: {found} against {expected}"
    );
}

fn on_file(filter: &str, game: &str, path: &str) -> Cell {
    let players = ["--filter", filter, "--adversary", "random", "--game", game];
    let output = cli(&[&["play", "--json", "--keys", path], &players[..]].concat());
    results(&output).cells.swap_remove(0)
}

#[test]
fn tables_3_1_and_3_3_are_reproduced() {
    let table_3_1 = [
        (1, 2, 22.57, 35.89),
        (2, 3, 23.25, 44.24),
        (4, 4, 23.53, 50.77),
        (8, 5, 23.62, 54.55),
        (16, 6, 23.50, 58.73),
    ];
    for (cells, bits, fpr, fnr) in table_3_1 {
        let cell = measure(&format!("qht(cells: {cells}, bits: {bits})"), "", 20);
        assert_near(&cell, percent(&cell, "fpr"), fpr, 1.0);
        assert_near(&cell, percent(&cell, "fnr"), fnr, 1.0);
    }
    for (cells, bits, error) in [(2, 3, 67.91), (4, 4, 74.41), (8, 5, 79.19), (16, 6, 82.26)] {
        let cell = measure(&format!("qqhtd(cells: {cells}, bits: {bits})"), "", 20);
        assert_near(&cell, 100.0 * cell.rate.unwrap(), error, 1.0);
    }
}

/// The rates depend on the ratios of memory, window, length and alphabet, so all four shrink.
#[test]
fn tables_3_2_and_3_4_are_reproduced_at_a_small_scale() {
    for (filter, fpr, fnr) in [("qht", 12.02, 70.74), ("sqf", 21.87, 64.62)] {
        let filter = format!("{filter}(memory: 125000)");
        let cell = measure(&filter, "length: 2343750, alphabet_bits: 18", 1);
        assert_near(&cell, percent(&cell, "fpr"), fpr, 0.4);
        assert_near(&cell, percent(&cell, "fnr"), fnr, 0.4);
    }
    for (bits, window, error) in [(3, 15_625, 72.71), (10, 15_625, 89.94), (4, 1562, 23.19)] {
        let filter = format!("qht(memory: 15625, bits: {bits})");
        let stream = format!("length: 2343750, alphabet_bits: 20, window: {window}");
        let cell = measure(&filter, &stream, 3);
        assert_near(&cell, 100.0 * cell.rate.unwrap(), error, 1.0);
    }
}

#[test]
fn table_3_5_is_reproduced_at_a_small_scale() {
    for (filter, memory, error) in [
        ("qht", 125_000, 95.37),
        ("sqf", 125_000, 96.51),
        ("qht", 15_625, 99.42),
        ("sqf", 15_625, 99.56),
    ] {
        let filter = format!("{filter}(memory: {memory})");
        let cell = measure(&filter, "length: 2343750, alphabet_bits: 21", 1);
        assert_near(
            &cell,
            percent(&cell, "fpr") + percent(&cell, "fnr"),
            error,
            0.25,
        );
    }
}

#[test]
fn the_closed_forms_match_the_measurements() {
    let windowed = "length: 500000, alphabet_bits: 18, window: 4000";
    for (filter, stream) in [("qht", ""), ("sqf", ""), ("cshf", windowed)] {
        let cell = measure(filter, stream, 10);
        assert_near(
            &cell,
            percent(&cell, "fpr"),
            percent(&cell, "theory_fpr"),
            0.6,
        );
        assert_near(
            &cell,
            percent(&cell, "fnr"),
            percent(&cell, "theory_fnr"),
            1.0,
        );
    }
    let long = measure("qht(bits: 6)", windowed, 10);
    assert_near(
        &long,
        percent(&long, "fnr"),
        percent(&long, "theory_fnr"),
        1.0,
    );
    let queue = measure("queuing", windowed, 1);
    assert_near(
        &queue,
        percent(&queue, "fpr"),
        percent(&queue, "theory_fpr"),
        0.6,
    );

    let cell = measure("qht(bits: 2)", "", 1);
    let seen = |items: f64| 1.0 - (-items / 1_048_576.0).exp();
    let bound = 100.0 * (1.0 - seen(65_536.0) / seen(100_000.0));
    assert_near(&cell, percent(&cell, "theory_lower_bound"), bound, 1e-3);
}

#[test]
fn the_baselines_settle_at_the_rates_of_their_designs() {
    // Half the current filter's bits are set just before a turn, and half the old one's always.
    let current = (0..1000).map(|step| (1.0 - 0.5f64.powf(f64::from(step) / 1000.0)).powi(4));
    let a2 = 1.0 - (1.0 - current.sum::<f64>() / 1000.0) * (1.0 - 0.5f64.powi(4));
    let two_cells = 1.0 - (6.0f64 / 7.0).powi(2);
    for (filter, fpr) in [
        ("stable_bloom(memory: 4096)", 0.02),
        (
            "stable_bloom(memory: 4096, bits: 1, hashes: 3, target: 0.01)",
            0.01,
        ),
        ("stable_bloom(memory: 4096, bits: 3, target: 0.1)", 0.1),
        ("a2(memory: 4096)", a2),
        ("qhtd(memory: 4096, cells: 2)", two_cells),
        ("qqhtd(memory: 4096, cells: 2)", two_cells),
        ("stream_cuckoo(memory: 4096)", two_cells),
    ] {
        let cell = measure(filter, "length: 200000, alphabet_bits: 64", 1);
        assert_near(&cell, percent(&cell, "fpr"), 100.0 * fpr, 10.0 * fpr);
    }
}

#[test]
fn a_real_trace_gives_the_checked_rates() {
    let Some(path) = shared_data("stream.txt") else {
        return;
    };
    let filter = "qht(memory: 65536, cells: 1, bits: 3)";
    let cell = on_file(filter, "stream_accuracy", text(&path));
    assert_near(&cell, percent(&cell, "fpr"), 6.42, 0.2);
    assert_near(&cell, percent(&cell, "fnr"), 3.87, 0.2);
}

#[test]
fn the_filters_of_table_3_5_play_a_real_trace_in_one_command() {
    let Some(path) = shared_data("stream.txt") else {
        return;
    };
    let mut command = vec![
        "play",
        "--json",
        "--game",
        "stream_accuracy",
        "--trials",
        "1",
    ];
    command.extend(["--keys", text(&path)]);
    let filters = [
        "qht",
        "sqf",
        "stream_cuckoo",
        "stable_bloom",
        "a2",
        "block_decaying(window: 6000)",
    ];
    command.extend(filters.iter().flat_map(|filter| ["--filter", filter]));
    let cells = results(&cli(&command)).cells;
    assert_eq!(cells.len(), filters.len());
    for cell in &cells {
        // The trace has 29,223 distinct keys. They recur in bursts, so no filter is near a coin.
        let duplicates = 100.0 * (1.0 - 29_223.0 / 350_000.0);
        assert_near(cell, percent(cell, "duplicate_share"), duplicates, 1e-6);
        assert!(cell.rate.unwrap() < 0.75, "{cell:?}");
    }
}

#[test]
fn a_file_is_the_stream_and_its_length_the_window() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("keys.txt");
    fs::write(&path, "a\nb\na\nc\nd\nb\nb\na\n").unwrap();
    let rates = |filter, game| {
        let cell = on_file(filter, game, text(&path));
        assert_eq!(cell.verdict, Verdict::Measured);
        assert_eq!(cell.details["curve"]["items"][7], 8);
        assert_eq!(cell.details["curve"]["fnr"][7], cell.details["fnr"]);
        ["duplicate_share", "fpr", "fnr"].map(|name| cell.details[name].as_f64().unwrap())
    };
    // The four duplicates come 2, 4, 1 and 5 places after their last copies.
    assert_eq!(
        rates("exact_window", "stream_accuracy(length: 2)"),
        [0.5, 0.0, 0.0]
    );
    assert_eq!(
        rates("exact_window(window: 4)", "stream_accuracy"),
        [0.5, 0.0, 0.25]
    );
    assert_eq!(
        rates("exact_window(window: 4)", "stream_accuracy(window: 2)"),
        [0.25, 1.0 / 6.0, 0.0]
    );
}

#[test]
fn bad_sizes_are_refused_with_their_cause() {
    for (filter, game, cause) in [
        ("qht(memory: 2)", "stream_accuracy", "parameter `memory`"),
        ("qht(memory: 1e15)", "stream_accuracy", "GiB"),
        ("sqf(reduced: 2)", "stream_accuracy", "parameter `reduced`"),
        (
            "queuing(inner: bloom)",
            "stream_accuracy",
            "not a stream filter",
        ),
        (
            "queuing(inner: queuing(parts: 1000), parts: 1000)",
            "stream_accuracy",
            "parameter `parts`",
        ),
        (
            "qht",
            "stream_accuracy(alphabet_bits: 65)",
            "parameter `alphabet_bits`",
        ),
        (
            "qht",
            "stream_accuracy(length: 1e9, alphabet_bits: 64)",
            "cannot remember",
        ),
        (
            "qht",
            "stream_false_negative(window: 0)",
            "parameter `window`",
        ),
    ] {
        let output = cli(&[
            "play",
            "--filter",
            filter,
            "--adversary",
            "random",
            "--game",
            game,
        ]);
        let message = complaint(&output, 2);
        assert!(message.contains(cause), "{filter} in {game}: {message}");
    }
}
