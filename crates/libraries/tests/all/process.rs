use std::process::Command;
use std::thread;
use std::time::Duration;

use filterduel_core::{Ability, Blueprint, Build, Design, Error, ErrorKind, Item, Seed, Sizing};

use crate::{answers, integers, plan, registry};

const CHILD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/child.py");

fn spec(arguments: &[&str], timeout: f64) -> String {
    let command = [&["python3", CHILD], arguments].concat();
    format!("process(command: {command:?}, timeout: {timeout})")
}

/// A child may take long to start on a busy machine, and then a short time-out proves nothing.
fn started(arguments: &[&str], timeout: f64) -> Box<dyn Blueprint> {
    let mut attempts = (0..5).map(|doublings| timeout * 2f64.powi(doublings));
    let started = attempts.find_map(|timeout| plan(&spec(arguments, timeout), 10, 0.01).ok());
    started.expect("these tests need python3")
}

fn failure(plan: &dyn Blueprint, members: &[Item]) -> Error {
    let built = plan.build(&Build::new(members, Seed::new(1)));
    let error = built.and_then(|mut filter| filter.contains(&Item::from(1)));
    error.unwrap_err()
}

#[test]
fn a_loosely_written_child_is_understood() {
    let plan = started(&["sound"], 30.0);
    let facts = plan.facts();
    assert_eq!(facts.abilities, [Ability::Insert, Ability::Save].into());
    assert!(facts.irreproducible && facts.name.as_deref() == Some("child"));

    // Enough items for several batches, each larger than a pipe.
    let members = integers(0..20_000);
    let mut filter = plan.build(&Build::new(&members, Seed::new(1))).unwrap();
    assert_eq!(filter.refused(), [0]);
    assert_eq!(filter.insert(&Item::from(30_000)), Ok(true));
    let mut loaded = plan.load(&filter.save().unwrap()).unwrap();
    let expected = (0..40_000).map(|i| (1..20_000).contains(&i) || i == 30_000);
    let seen = answers(loaded.as_mut(), &integers(0..40_000)).unwrap();
    assert!(seen.into_iter().eq(expected));
}

#[test]
fn a_child_may_offer_more_operations_and_a_rate_of_its_own() {
    let plan = started(&["rate=0.25"], 30.0);
    let facts = plan.facts();
    assert!(facts.abilities.len() == 6 && facts.promise.unwrap().rate == 0.25);
    // The child drops the first item of a build.
    let build = |range| {
        plan.build(&Build::new(&integers(range), Seed::new(1)))
            .unwrap()
    };
    let (mut low, high) = (build(0..6), build(2..10));
    let mut common = low.copy().unwrap();
    low.union(high.as_ref()).unwrap();
    common.intersect(high.as_ref()).unwrap();
    assert_eq!((low.count(), common.count()), (Ok(9.0), Ok(3.0)));
    low.clear().unwrap();
    assert!(
        low.count()
            .unwrap_err()
            .to_string()
            .contains("no number for `count`")
    );

    for rate in ["rate=1", "rate=0", r#"rate="low""#] {
        let error = crate::plan(&spec(&[rate], 30.0), 10, 0.01).err().unwrap();
        assert!(error.to_string().contains("`rate` must be"), "{error}");
    }
}

#[test]
fn sizes_share_a_child_and_copies_get_another() {
    let registry = registry();
    let spec = spec(&["sound"], 30.0).parse().unwrap();
    let design = registry.make::<dyn Design>(&spec).unwrap().plugin;
    let [small, large] = [1, 99].map(|n| design.plan(&Sizing::new(&registry, n, 0.1)).unwrap());
    let mut build = Build::new(&[], Seed::new(1));
    let process = |plan: &dyn Blueprint, build: &Build| plan.build(build).unwrap().bits();

    let own = process(&*small, &build);
    let elsewhere = thread::scope(|scope| scope.spawn(|| process(&*large, &build)).join());
    assert_eq!(elsewhere.unwrap(), own);
    let state = small.build(&build).unwrap().save().unwrap();
    assert_ne!(small.load(&state).unwrap().bits(), own);
    build.replica = true;
    assert_ne!(process(&*small, &build), own);
}

#[test]
fn a_misbehaving_child_fails_with_its_last_words() {
    for (mode, timeout, cause) in [
        ("hangs", 1.0, "timed out"),
        ("floods_stderr", 1.0, "timed out"),
        ("dies", 30.0, "exit status: 7"),
        ("floods", 30.0, "more than 128 MiB"),
        ("nonsense", 30.0, "<html>"),
        ("miscounts", 30.0, "3 `answers` for 1 items"),
        ("reports", 30.0, "out of cheese"),
    ] {
        let error = failure(&*started(&[mode], timeout), &[]);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Failed);
        assert_eq!(error.is_thrown(), mode == "reports");
        assert!(message.contains(cause), "{message}");
        assert!(
            message.contains(&format!("last words of {mode}")),
            "{message}"
        );
        assert!(message.len() < 2000 && !message.contains('\x1b'));
    }
}

#[test]
fn a_child_that_stops_reading_cannot_block_a_write() {
    let error = failure(&*started(&["stops_reading"], 1.0), &integers(0..40_000));
    assert!(
        error.to_string().contains("no answer to `build`"),
        "{error}"
    );
}

#[test]
fn a_death_in_drop_fails_the_next_build() {
    let plan = started(&["dies_in_drop"], 30.0);
    drop(plan.build(&Build::new(&[], Seed::new(1))).unwrap());
    assert!(failure(&*plan, &[]).to_string().contains("`drop`"));
}

#[test]
fn a_command_that_keeps_hanging_is_given_up() {
    let plan = started(&["hangs"], 1.0);
    let given_up = [(); 4].map(|()| failure(&*plan, &[]).to_string().contains("given up"));
    assert_eq!(given_up, [false, false, false, true]);
}

#[test]
fn no_child_or_grandchild_is_left() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let plan = started(&["stops_reading", file.path().to_str().unwrap()], 30.0);
    let pids = std::fs::read_to_string(&file).unwrap();
    let living = || {
        let listing = Command::new("ps")
            .args(["-o", "stat=", "-p", pids.trim()])
            .output();
        let states = String::from_utf8(listing.unwrap().stdout).unwrap();
        states.lines().filter(|state| !state.contains('Z')).count()
    };
    assert_eq!(living(), 2);
    drop(plan);
    let gone = (0..500).any(|_| {
        thread::sleep(Duration::from_millis(20));
        living() == 0
    });
    assert!(gone);
}

#[test]
fn bad_parameters_are_bad_input() {
    for (spec, cause) in [
        ("process", "`command` must name a program"),
        ("process(command: [])", "`command` must name a program"),
        (r#"process(command: ["./no such file"])"#, "cannot start"),
        (r#"process(command: ["cat"], timeout: 0)"#, "`timeout`"),
        (r#"process(command: ["cat"], timeout: 1e300)"#, "`timeout`"),
    ] {
        let error = plan(spec, 10, 0.01).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(cause), "{error}");
    }
}
