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
    /// The words that come before the file in the command that starts it. One that must be compiled
    /// has none.
    pub command: &'static [&'static str],
}

/// For Python.
pub const PYTHON: Starter = Starter {
    file: "runner.py",
    text: include_str!("python/runner.py"),
    command: &["python3"],
};

/// For Node.
pub const NODE: Starter = Starter {
    file: "runner.mjs",
    text: include_str!("node/runner.mjs"),
    command: &["node"],
};

/// For Java.
pub const JAVA: Starter = Starter {
    file: "Runner.java",
    text: include_str!("java/Runner.java"),
    command: &["java"],
};

/// For C and C++.
pub const C: Starter = Starter {
    file: "runner.c",
    text: include_str!("c/runner.c"),
    command: &[],
};

/// For Go.
pub const GO: Starter = Starter {
    file: "runner.go",
    text: include_str!("go/runner.go"),
    command: &[],
};

/// For Rust.
pub const RUST: Starter = Starter {
    file: "runner.rs",
    text: include_str!("rust/runner.rs"),
    command: &[],
};
