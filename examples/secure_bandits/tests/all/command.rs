//! The command, as a user runs it.

use std::process::Command;

/// The exit status, and all that was printed.
fn run(line: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_secure-bandits"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = command.args(line.split(' ')).output().unwrap();
    let text = [output.stdout, output.stderr].concat();
    (output.status.code(), String::from_utf8(text).unwrap())
}

/// This one uses keys of the full 2,048 bits.
#[test]
fn the_readme_shows_what_the_demo_prints() {
    let (status, text) = run("demo ucb-ds");
    assert_eq!(status, Some(0));
    let shown = format!("```text\n{text}```");
    assert!(include_str!("../../README.md").contains(&shown), "{text}");
}

#[test]
fn the_suite_plays_every_claim() {
    let (status, text) = run("run suite.ron --trials 4 --json");
    assert_eq!(status, Some(0), "{text}");
    let theorems = (1..=8).flat_map(|n| [format!("Theorem 6.3.{n}"), format!("Theorem 7.4.{n}")]);
    for claim in theorems.chain((2..=5).map(|n| format!("Lemma 6.3.{n}"))) {
        let basis = format!("\"promise_basis\": \"{claim}");
        assert!(text.contains(&basis), "{claim}");
    }
    assert!(!text.contains("not_applicable"));
}

#[test]
fn the_experiments_give_every_point() {
    let (status, text) = run("experiments --key-bits 128 --shrink 500");
    assert_eq!(status, Some(0), "{text}");
    let rows = |table: &str| table.lines().filter(|line| line.starts_with('|')).count() - 2;
    // Budgets that shrink to no more than the arms are left out.
    let expected = [3 * 4, 1, 6 * 2, 6, 5, 5];
    assert_eq!(
        Vec::from_iter(text.split("## ").skip(1).map(rows)),
        expected
    );
}

#[test]
fn bad_input_names_its_cause() {
    let play = |filter, game| format!("play --adversary blind --filter {filter} --game {game}");
    for (line, cause) in [
        ("run".into(), "needs a suite"),
        ("demo ucb-ds --arms 1".into(), "`arms` must be from 2"),
        ("demo ucb-ds2 --budget 5".into(), "`budget` must be from 6"),
        (
            "demo secure-rejects --key-bits 129".into(),
            "`key_bits` must be an even",
        ),
        (
            "experiments --key-bits 0".into(),
            "`key_bits` must be an even",
        ),
        (
            play("secure_rejects(values:0)", "rejects_guess"),
            "`values` must be from 1",
        ),
        (
            play("secure_rejects", "rejects_guess(phase:4)"),
            "`phase` must be from 1 to 3",
        ),
        (
            play("secure_rejects", "rejects_guess(alone:true)"),
            "`alone` is for",
        ),
        (
            play("ucb_ds(secrecy:weak)", "ucb_guess"),
            "parameter `secrecy`",
        ),
        (
            play("ucb_ds", "ucb_guess(round:36)"),
            "`round` must be from 1 to 35",
        ),
        (play("ucb_ds(budget:1M)", "ucb_guess"), "lower `budget`"),
    ] {
        let (status, text) = run(&line);
        assert!(status == Some(2) && text.contains(cause), "{line}: {text}");
    }
}
