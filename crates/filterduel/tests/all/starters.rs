//! The runners that the binary writes.

use std::fs;
use std::path::Path;

use crate::support::{cli, complaint, text};

#[test]
fn each_is_the_tested_file_and_none_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let runners = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runners");
    for (language, name, started) in [
        ("python", "runner.py", "runner.py"),
        ("node", "runner.mjs", "runner.mjs"),
        ("java", "Runner.java", "Runner.java"),
        ("c", "runner.c", "runner"),
        ("go", "runner.go", "runner"),
        ("rust", "runner.rs", "runner"),
    ] {
        let write = || cli(&["runner", language, "--out", text(folder.path())]);
        let file = folder.path().join(name);
        let advice = String::from_utf8(write().stdout).unwrap();
        let started = folder.path().join(started);
        assert!(advice.contains(&format!("{started:?}])")), "{advice}");
        let tested = fs::read(runners.join(language).join(name)).unwrap();
        assert_eq!(fs::read(&file).unwrap(), tested);

        fs::write(&file, "mine").unwrap();
        assert!(complaint(&write(), 2).contains(name));
        assert_eq!(fs::read_to_string(&file).unwrap(), "mine");
    }
}
