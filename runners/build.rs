//! Lists the files that serve the real systems, so that a new system is its folder and no more.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut paths = vec!["java/Runner.java".into(), "python/runner.py".into()];
    collect(Path::new("systems"), &mut paths)?;
    paths.sort();
    let mut files = Vec::new();
    for path in paths {
        let name = path.to_string_lossy().replace('\\', "/");
        files.push((name, fs::read_to_string(path)?.replace("\r\n", "\n")));
    }
    let mut digest = DefaultHasher::new();
    files.hash(&mut digest);
    let code = format!("({}, &{files:?})", digest.finish());
    println!("cargo::rerun-if-changed=systems");
    println!("cargo::rerun-if-changed=java/Runner.java");
    println!("cargo::rerun-if-changed=python/runner.py");
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("systems.rs"), code)
}

fn collect(folder: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        match entry.path() {
            // Python's caches, and hidden files.
            _ if entry.file_name().to_string_lossy().starts_with(['_', '.']) => {}
            inner if inner.is_dir() => collect(&inner, paths)?,
            file => paths.push(file),
        }
    }
    Ok(())
}
