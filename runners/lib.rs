//! The runners that `filterduel runner` writes, and those of the real systems. This folder is a
//! crate so that they are packaged.

/// A digest of the files that serve the real systems, and each one's path in this folder and text.
pub const SYSTEMS: (u64, &[(&str, &str)]) = include!(concat!(env!("OUT_DIR"), "/systems.rs"));

/// A runner to start from.
pub struct Starter {
    /// The name of its file.
    pub file: &'static str,
    /// Its source.
    pub text: &'static str,
    /// The words that come before the file in the command that starts it.
    pub command: &'static [&'static str],
}

/// Serves a salted Bloom filter.
pub const PYTHON: Starter = Starter {
    file: "runner.py",
    text: include_str!("python/runner.py"),
    command: &["python3"],
};

/// Serves an exact set.
pub const NODE: Starter = Starter {
    file: "runner.mjs",
    text: include_str!("node/runner.mjs"),
    command: &["node"],
};

/// Serves Guava's Bloom filter.
pub const JAVA: Starter = Starter {
    file: "Runner.java",
    text: include_str!("java/Runner.java"),
    command: &["java", "-cp", "guava.jar"],
};
