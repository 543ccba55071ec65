//! Redis, RocksDB, Parquet and Spark by name. Each is a `process` whose runner this program carries.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs, io};

use filterduel_core::{Blueprint, Design, Entry, Error, Offer, Registry, Result, Sizing};
use filterduel_starters::SYSTEMS;
use serde::{Deserialize, Serialize};

use crate::process::Process;

const KEYED: &str = "Draw 16 random bytes, and pass each key through a keyed hash under them first. \
    Give that secret to every writer and reader, and keep it apart from the filter.";

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    let (_, files) = SYSTEMS;
    for (path, names) in files {
        let Some(folder) = path.strip_suffix("/names") else {
            continue;
        };
        let about = files
            .iter()
            .find(|(path, _)| *path == format!("{folder}/about"));
        let mut about = about.into_iter().flat_map(|(_, text)| text.lines());
        let (summary, known_bug) = (about.next().unwrap_or_default(), about.next());
        for name in names.split_whitespace() {
            let make = move |parameters| -> Box<dyn Design> {
                let process = OnceLock::new();
                Box::new(System {
                    name,
                    known_bug,
                    parameters,
                    process,
                })
            };
            registry.add(Entry::from_parameters(name, summary, make).only_when_named())?;
        }
    }
    Ok(())
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// Whether each key goes through a keyed hash first.
    keyed: bool,
    /// Further arguments for the runner.
    options: Option<Vec<String>>,
    /// The seconds that a reply may take.
    timeout: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            keyed: false,
            options: None,
            timeout: 120.0,
        }
    }
}

struct System {
    name: &'static str,
    known_bug: Option<&'static str>,
    parameters: Parameters,
    process: OnceLock<Result<Process>>,
}

impl Design for System {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let process = self.process.get_or_init(|| self.installed());
        process.as_ref().map_err(Error::clone)?.plan(sizing)
    }
}

impl System {
    /// Its process, or the runner's own words on what to install.
    fn installed(&self) -> Result<Process> {
        let Parameters {
            keyed,
            options,
            timeout,
        } = &self.parameters;
        let serve = unpacked()?.join("systems/serve").display().to_string();
        let mut check = Command::new("bash");
        check
            .args([&serve, "--check", self.name])
            .stdin(Stdio::null());
        let checked = (check.output())
            .map_err(|cause| Error::invalid(format!("its runner needs `bash`: {cause}")))?;
        if !checked.status.success() {
            return Err(Error::invalid(
                String::from_utf8_lossy(&checked.stderr).trim(),
            ));
        }
        let mut command = vec!["bash".to_owned(), serve, self.name.to_owned()];
        command.extend(keyed.then(|| "--keyed".to_owned()));
        command.extend(options.iter().flatten().cloned());
        let mut offer = Offer::new("It comes with that system.");
        offer.key = keyed.then(|| KEYED.to_owned());
        offer.known_bug = self.known_bug.map(str::to_owned);
        Ok(Process::new(command, *timeout, offer))
    }
}

/// The folder of this version's runners in the user's cache. What they install lies beside it.
fn unpacked() -> Result<PathBuf> {
    let stated = env::var_os("XDG_CACHE_HOME").filter(|path| !path.is_empty());
    let cache = (stated.map(PathBuf::from)).or_else(|| Some(env::home_dir()?.join(".cache")));
    let cache =
        cache.ok_or_else(|| Error::invalid("set XDG_CACHE_HOME to a folder for its runner"))?;
    let folder = cache.join(format!("filterduel/runners-{:016x}", SYSTEMS.0));
    // Another run may have put it there meanwhile.
    if !folder.is_dir()
        && let Err(cause) = unpack(&folder)
        && !folder.is_dir()
    {
        let cause = format!("cannot write its runner here: {cause}; set XDG_CACHE_HOME");
        return Err(Error::invalid(cause).at(folder.display()));
    }
    Ok(folder)
}

/// Makes the folder whole or not at all.
fn unpack(folder: &Path) -> io::Result<()> {
    let make_parent = |path: &Path| path.parent().map_or(Ok(()), fs::create_dir_all);
    make_parent(folder)?;
    let scratch = tempfile::tempdir_in(folder.with_file_name(""))?;
    for (name, text) in SYSTEMS.1 {
        let path = scratch.path().join(name);
        make_parent(&path)?;
        fs::write(path, text)?;
    }
    fs::rename(scratch.path(), folder)
}
