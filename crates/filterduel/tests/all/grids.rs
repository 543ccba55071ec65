//! Grids on the command line.

use crate::support::{cli, complaint, results, text};

const GRID: &str = "play --filter bloom --filter keyed_bloom --adversary random --adversary replica \
    --n 10,0.1k --fpr 10% --queries 50 --seed 18446744073709551615";

fn grid(more: &[&str]) -> std::process::Output {
    cli(&[&Vec::from_iter(GRID.split_whitespace()), more].concat())
}

#[test]
fn a_grid_says_who_won_and_saves_its_plots() {
    let folder = tempfile::tempdir().unwrap();
    let table = String::from_utf8(grid(&["--out", text(folder.path())]).stdout).unwrap();
    let won_by = |winner: &str| table.lines().filter(|line| line.ends_with(winner)).count();
    assert_eq!(
        (won_by(" adversary*"), won_by(" filter")),
        (2, 6),
        "{table}"
    );
    assert!(folder.path().join("sweep-sweep-over-n.svg").exists());
}

#[test]
fn its_suite_plays_the_same_cells() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("grid.ron");
    std::fs::write(&file, grid(&["--print-suite"]).stdout).unwrap();
    let again = results(&cli(&["run", text(&file), "--json"]));
    assert_eq!(again.cells.len(), 8);
    assert_eq!(again.cells, results(&grid(&["--json"])).cells);
}

#[test]
fn other_commands_refuse_a_list() {
    assert!(complaint(&cli(&["rank", "--n", "10,20"]), 2).contains("only `play` takes a list"));
}

#[test]
fn each_listed_setting_gets_a_column() {
    let play = "play --filter bloom --n 10 --max-work 10k,20k --promise 0.001,0.1";
    let table = String::from_utf8(cli(&Vec::from_iter(play.split(' '))).stdout).unwrap();
    assert!(
        table.contains("20000") && !table.contains("default"),
        "{table}"
    );
    let thousand = cli(&["play", "--filter", "bloom", "--queries", "1,000"]);
    assert!(complaint(&thousand, 2).contains("1_000"));
}
