use std::process::Command;

use filterduel::{Options, Results, Run, Suite};
use filterduel_engine::{Engine, Pairing};

use crate::support::{binary, results};

fn run(filters: &str, jobs: usize) -> Results {
    let suite = format!(
        "(settings: (n: 50, fpr: 0.1, queries: 50, max_trials: 3000, seed: 7), groups: [
            (filters: [{filters}], adversaries: [random, replica, card_counter], games: [all(family: static)]),
        ])"
    );
    let suite = Suite::parse(&suite, "test").unwrap();
    Run::new(&filterduel::registry(), suite)
        .jobs(jobs)
        .play()
        .unwrap()
}

#[test]
fn one_thread_and_two_give_the_same_cells() {
    assert_eq!(
        run("bloom, keyed_bloom", 1).cells,
        run("bloom, keyed_bloom", 2).cells
    );
}

#[test]
fn the_order_of_a_suite_does_not_matter() {
    let (forward, mut backward) = (run("bloom, coin", 2).cells, run("coin, bloom", 2).cells);
    backward.rotate_left(forward.len() / 2);
    assert_eq!(forward, backward);
}

#[test]
fn a_cells_own_command_repeats_it_alone() {
    let suite = run("bloom, keyed_bloom(hashes: 2)", 2);
    for cell in &suite.cells {
        let script = format!(
            "filterduel() {{ \"$0\" \"$@\"; }}; {} --json",
            suite.command(cell)
        );
        let output = Command::new("sh")
            .arg("-c")
            .arg(script)
            .arg(binary().get_program())
            .output();
        assert_eq!(results(&output.unwrap()).cells, std::slice::from_ref(cell));
    }
}

#[test]
fn no_campaign_can_overdraw_its_error_budget() {
    let registry = filterduel::registry();
    let engine = Engine::new(&registry, Options::default().alpha(0.01), None).unwrap();
    let play = |game: &str, alpha| {
        let players = ["bloom", "random", game].map(|spec| spec.parse().unwrap());
        let pairing = Pairing(players, Options::default().n(20).trials(2));
        engine.play(&mut engine.open(vec![pairing], 1, alpha)?.jobs)
    };
    assert!(play("always_bet", 0.006).is_ok() && play("always_bet", 0.004).is_ok());
    assert!(
        play("fill(judge: nothing)", 0.5).is_ok(),
        "it only measures"
    );
    let refusal = play("always_bet", 1e-6).unwrap_err().to_string();
    assert!(refusal.contains("error budget"), "{refusal}");
}
