//! Resuming, sharding and merging.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::thread::sleep;
use std::time::Duration;

use filterduel::rand::RngExt;
use filterduel::{Results, Seed};
use tempfile::TempDir;

use crate::support::{binary, complaint, results};

struct Workplace(TempDir);

impl Workplace {
    fn new(trials: u64) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let suite = format!(
            "(settings: (n: 100, fpr: 0.1, queries: 100), groups: [
                (filters: [bloom, keyed_bloom], adversaries: [random, replica],
                 games: [always_bet, expected_count], expect: [(filter: keyed_bloom, verdict: held)]),
                (filters: [keyed_bloom], adversaries: [card_counter], games: [bet_or_pass, monotone],
                 settings: (trials: {trials})),
            ])"
        );
        fs::write(folder.path().join("suite.ron"), suite).unwrap();
        Self(folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = binary();
        command
            .current_dir(&self.0)
            .args(arguments.split(' '))
            .arg("--json");
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    #[cfg(unix)]
    fn on_a_full_disk(&self, arguments: &str) -> Output {
        let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" {arguments}");
        let mut limited = Command::new("sh");
        limited.current_dir(&self.0).args(["-c", &script]);
        limited.arg(binary().get_program()).output().unwrap()
    }

    fn progress(&self) -> Vec<u8> {
        fs::read(self.path("out/progress.json")).unwrap_or_default()
    }
}

fn timeless(output: &Output) -> Results {
    let mut results = results(output);
    results.seconds = 0.0;
    results
}

#[test]
fn a_run_killed_at_random_moments_ends_as_the_whole_run() {
    let place = Workplace::new(600_000);
    let mut rng = Seed::new(1).rng();
    for _ in 0..3 {
        let mut child = under_way(&place, "run suite.ron --jobs 1 --out out");
        sleep(Duration::from_millis(rng.random_range(0..200)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let resumed = place.run("run suite.ron --out out");
    assert_eq!(timeless(&resumed), timeless(&place.run("run suite.ron")));
    assert_eq!(
        fs::read(place.path("out/results.json")).unwrap(),
        resumed.stdout
    );
    assert!(place.progress().is_empty());
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing() {
    let place = Workplace::new(100);
    assert!(complaint(&place.on_a_full_disk("run suite.ron --out out"), 2).contains("cannot save"));
    assert!(!place.path("out/results.json").exists());
    assert_eq!(
        timeless(&place.run("run suite.ron --out out")),
        timeless(&place.run("run suite.ron"))
    );
}

#[test]
fn a_folder_of_another_run_or_in_use_is_refused_untouched() {
    let place = Workplace::new(100);
    let first = place.run("run suite.ron --out out");
    for other in ["--seed 2", "--shard 0/2", "--tolerance 0.2"] {
        let refused = place.run(&format!("run suite.ron --out out {other}"));
        assert!(complaint(&refused, 2).contains("different run"));
    }
    let lock = File::open(place.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    assert!(complaint(&place.run("run suite.ron --out out"), 2).contains("in use"));
    assert_eq!(
        fs::read(place.path("out/results.json")).unwrap(),
        first.stdout
    );

    fs::create_dir(place.path("mine")).unwrap();
    fs::write(place.path("mine/results.json"), "my notes").unwrap();
    complaint(&place.run("run suite.ron --out mine"), 2);
    assert_eq!(fs::read_dir(place.path("mine")).unwrap().count(), 1);
}

#[test]
fn shards_merge_in_any_order_into_the_whole_run() {
    let place = Workplace::new(100);
    for (name, flags) in [
        ("a", "0/3"),
        ("b", "1/3"),
        ("c", "2/3"),
        ("x", "2/3 --seed 2"),
    ] {
        complaint(
            &place.run(&format!("run suite.ron --out {name} --shard {flags}")),
            0,
        );
    }
    let whole = timeless(&place.run("run suite.ron"));
    for order in ["a b c", "c a b", "b c a"] {
        assert_eq!(
            timeless(&place.run(&format!("merge {order} --out whole"))),
            whole
        );
    }
    for (shards, cause) in [
        ("a c", "missing shard 1/3"),
        ("a b b c", "shard 1/3 is doubled"),
        ("x a b", "x: shard 2/3 is foreign"),
        ("a b whole", "whole: this is a whole run"),
        ("a b c --out a", "different run"),
    ] {
        let said = complaint(&place.run(&format!("merge {shards}")), 2);
        assert!(said.contains(cause), "{said}");
    }
}

/// Starts the command, and waits until it has saved more than it had.
fn under_way(place: &Workplace, arguments: &str) -> Child {
    let (before, mut command) = (place.progress(), place.command(arguments));
    let mut child = (command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()).unwrap();
    // The first save holds no trials.
    while (place.progress() == before || place.progress().len() < 200)
        && child.try_wait().unwrap().is_none()
    {
        sleep(Duration::from_millis(5));
    }
    child
}

#[cfg(unix)]
#[test]
fn every_campaign_resumes_from_an_interrupt_to_the_same_results() {
    // Where the tests inherit an ignored signal, as under `nohup`, a run sets no handler.
    let is_handled = ["HUP", "INT", "TERM"].iter().all(|signal| {
        let survivor = Command::new("sh")
            .args(["-c", "kill -$0 $$", signal])
            .status();
        !survivor.unwrap().success()
    });
    for command in [
        "run suite.ron",
        "rank --adversaries keyed_bloom --adversary replica --n 64 --fpr 5% --max-work 3M",
        "search --filter keyed_bloom --n 100 --fpr 5% --queries 200 --budget 60k --trials 200",
        "search --invent --filter paired --game always_bet --n 100 --queries 100 --budget 300k",
    ] {
        let place = Workplace::new(600_000);
        let child = under_way(&place, &format!("{command} --jobs 1 --out out"));
        let kill = Command::new("sh")
            .args(["-c", "kill -TERM $0", &child.id().to_string()])
            .status();
        let ended = child.wait_with_output().unwrap();
        // On a fast machine it may have ended by itself.
        if kill.unwrap().success() && is_handled && !ended.status.success() {
            assert!(complaint(&ended, 130).contains("the same command resumes"));
        }
        let resumed = place.run(&format!("{command} --out out"));
        assert_eq!(
            timeless(&resumed),
            timeless(&place.run(command)),
            "{command}"
        );
    }
}

#[test]
fn an_audit_shares_its_folder_with_no_other_run() {
    let place = Workplace::new(600_000);
    let audit = |folder| place.run(&format!("audit --filter exact --battery 1 --out {folder}"));
    let (_, second) = (audit("mine"), audit("mine"));
    complaint(&second, 0);
    let lock = File::open(place.path("mine/.lock")).unwrap();
    lock.lock().unwrap();
    assert!(complaint(&audit("mine"), 2).contains("in use"));
    assert_eq!(
        fs::read(place.path("mine/results.json")).unwrap(),
        second.stdout
    );
    drop(lock);
    assert!(complaint(&place.run("run suite.ron --out mine"), 2).contains("different run"));

    let mut unfinished = under_way(&place, "run suite.ron --out out");
    unfinished.kill().unwrap();
    unfinished.wait().unwrap();
    assert!(complaint(&audit("out"), 2).contains("different run"));

    fs::write(place.path("named.ron"), "(name: \"audit\", groups: [(filters: [exact], adversaries: [random], games: [always_bet])])").unwrap();
    complaint(&place.run("run named.ron --trials 5 --out named"), 0);
    assert!(complaint(&audit("named"), 2).contains("different run"));
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_report_whole() {
    let place = Workplace::new(100);
    place.run("run suite.ron --out out");
    fs::write(place.path("out/report.html"), "the earlier report").unwrap();
    let files = || fs::read_dir(place.path("out")).unwrap().count();
    let before = files();
    assert!(complaint(&place.on_a_full_disk("report out --out out"), 2).contains("cannot save"));
    let report = fs::read_to_string(place.path("out/report.html")).unwrap();
    assert_eq!((&*report, files()), ("the earlier report", before));
}
