//! The rules of docs/architecture.md.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::sources;

/// Each crate, and the crates of ours that it may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("core", &[]),
    ("stats", &[]),
    ("suites", &[]),
    ("starters", &[]),
    ("mac", &[]),
    ("blocked", &["mac"]),
    ("filters", &["core", "stats", "mac", "blocked"]),
    ("adaptive", &["core"]),
    ("libraries", &["core"]),
    ("challenger", &["core", "stats"]),
    (
        "kit",
        &["core", "stats", "challenger", "filters", "adaptive"],
    ),
    ("results", &["core", "stats"]),
    ("report", &["core", "stats", "results"]),
    ("memory", &["core"]),
    ("keys", &["core", "memory"]),
    (
        "engine",
        &["core", "stats", "results", "challenger", "keys", "memory"],
    ),
    (
        "audit",
        &[
            "core",
            "stats",
            "results",
            "challenger",
            "keys",
            "engine",
            "report",
        ],
    ),
];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn crates_depend_on_lower_layers_only() {
    let mut cargo = Command::new(env!("CARGO"));
    let metadata = cargo
        .args(["metadata", "--no-deps", "--offline", "--format-version=1"])
        .output();
    let metadata: Value = serde_json::from_slice(&metadata.unwrap().stdout).unwrap();
    let short = |package: &Value| {
        package["name"]
            .as_str()?
            .strip_prefix("filterduel")
            .map(|name| name.trim_start_matches('-').to_owned())
    };
    for package in metadata["packages"].as_array().unwrap() {
        let name = short(package).unwrap_or_else(|| package["name"].to_string());
        let manifest = Path::new(package["manifest_path"].as_str().unwrap());
        let folder = manifest.ancestors().nth(2).unwrap();
        let (is_adversary, is_example) = (
            folder.ends_with("adversaries"),
            folder.ends_with("examples"),
        );
        let allowed = match LAYERS.iter().find(|(layer, _)| *layer == name) {
            _ if is_adversary => &["core"],
            // `filterduel` itself, and so the public API alone.
            _ if is_example => &[""],
            Some((_, allowed)) => *allowed,
            None if ["", "benchmarks"].contains(&name.as_str()) => continue,
            None => panic!("`{name}` has no place in the layers"),
        };
        let used = package["dependencies"].as_array().unwrap().iter();
        for used in used
            .filter(|used| is_adversary || is_example || used["kind"] != "dev")
            .filter_map(short)
        {
            assert!(
                allowed.contains(&used.as_str()),
                "`{name}` depends on `{used}`"
            );
        }
    }
}

#[test]
fn the_challenger_and_the_statistics_do_no_io() {
    for (path, code) in ["challenger", "stats"]
        .iter()
        .flat_map(|name| sources(&root().join("crates").join(name).join("src")))
    {
        for word in [
            "std::fs",
            "std::io",
            "std::net",
            "std::process",
            "std::env",
            "println!",
        ] {
            assert!(!code.contains(word), "{} uses {word}", path.display());
        }
    }
}

#[test]
fn adversaries_have_no_back_door() {
    for (path, code) in sources(&root().join("adversaries")) {
        for word in ["referee::", "Oracle::new", "dyn Design"] {
            assert!(!code.contains(word), "{} uses {word}", path.display());
        }
    }
}

#[test]
fn the_wheel_has_the_python_runner_as_it_is() {
    let (runner, copy) = ("runners/python/runner.py", "python/filterduel/_runner.py");
    let read = |path| std::fs::read(root().join(path)).unwrap();
    assert!(read(runner) == read(copy), "copy {runner} to {copy}");
}

#[test]
fn the_manual_has_no_dead_link() {
    let mut pages = sources(&root().join("docs"));
    let read = |name| {
        (
            root().join(name),
            std::fs::read_to_string(root().join(name)).unwrap(),
        )
    };
    pages.extend(["README.md", "reports/README.md", "reports/audit/README.md"].map(read));
    pages.push(read("examples/secure_bandits/README.md"));
    for (page, text) in pages {
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for link in links.filter(|link| !link.is_empty() && !link.contains("://")) {
            assert!(
                page.with_file_name(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}
