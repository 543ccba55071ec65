//! A run's folder: its progress while it plays, and its results when it ends.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use filterduel_challenger::Record;
use filterduel_core::{Error, Result, Spec};
use filterduel_results::{Results, Shard, Verdict};
use serde::{Deserialize, Serialize};

use crate::event::Listener;
use crate::{Event, read_text};

const RESULTS: &str = "results.json";
const PROGRESS: &str = "progress.json";
const LOCK: &str = ".lock";
const SAVE_EVERY: Duration = Duration::from_millis(500);
/// Saving takes at most one part in this many of a run, however large the run or slow the disk.
const SAVING_SHARE: u32 = 50;

/// Reads saved results from a run's folder, or from the file itself.
pub fn load_results(path: &Path) -> Result<Results> {
    let file = if path.is_dir() {
        path.join(RESULTS)
    } else {
        path.to_owned()
    };
    if !file.exists() && path.join(PROGRESS).exists() {
        let cause = "this run is unfinished; repeat its command to resume it";
        return Err(Error::invalid(cause).at(path.display()));
    }
    Results::from_json(&read_text(&file)?).map_err(|error| error.at(file.display()))
}

/// Saves results in a folder, unless it holds a different run or is in use.
pub fn save_results(folder: &Path, results: &Results) -> Result<()> {
    Store::claim(folder, &results.run, results.shard)?
        .0
        .finish(results)
}

#[derive(Serialize, Deserialize)]
struct Progress {
    run: String,
    shard: Option<Shard>,
    /// Each cell's first trials, by its index in the whole run.
    records: BTreeMap<usize, Record>,
    /// The survivors of each generation of a search that breeds.
    #[serde(default)]
    survivors: BTreeMap<usize, Vec<Spec>>,
}

pub(crate) struct Store {
    folder: PathBuf,
    state: Mutex<(Progress, Instant)>,
    /// The system frees it when the process ends, however that happens.
    _lock: File,
}

pub(crate) enum Opened {
    Finished(Box<Results>),
    Unfinished(Store),
}

impl Store {
    pub(crate) fn open(
        folder: &Path,
        run: &str,
        shard: Option<Shard>,
        listener: &Listener,
    ) -> Result<Opened> {
        let (store, results) = Self::claim(folder, run, shard)?;
        let notice = |text| listener(Event::Notice(&format!("{}: {text}", folder.display())));
        if let Some(results) = results.filter(|results| results.count(Verdict::Error) == 0) {
            notice("this run is complete, so these are its saved results");
            return Ok(Opened::Finished(Box::new(results)));
        }
        let mut state = store.state();
        if !(state.0.records.is_empty() && state.0.survivors.is_empty()) {
            notice("resuming");
        }
        store.save(&mut state)?;
        drop(state);
        Ok(Opened::Unfinished(store))
    }

    fn claim(folder: &Path, run: &str, shard: Option<Shard>) -> Result<(Self, Option<Results>)> {
        // Looked at before locking too, so that another run's folder gets not even a lock file.
        contents(folder, run, shard)?;
        let lock = lock(folder)?;
        let (progress, results) = contents(folder, run, shard)?;
        let store = Self {
            folder: folder.to_owned(),
            state: Mutex::new((progress, Instant::now())),
            _lock: lock,
        };
        Ok((store, results))
    }

    fn state(&self) -> MutexGuard<'_, (Progress, Instant)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn record(&self, cell: usize) -> Option<Record> {
        self.state().0.records.get(&cell).cloned()
    }

    pub(crate) fn update(&self, cell: usize, record: &Record) -> Result<()> {
        let mut state = self.state();
        state.0.records.insert(cell, record.clone());
        if Instant::now() < state.1 {
            return Ok(());
        }
        self.save(&mut state)
    }

    pub(crate) fn survivors(&self, generation: usize) -> Option<Vec<Spec>> {
        self.state().0.survivors.get(&generation).cloned()
    }

    pub(crate) fn keep(&self, generation: usize, survivors: &[Spec]) -> Result<()> {
        let mut state = self.state();
        state.0.survivors.insert(generation, survivors.to_vec());
        self.save(&mut state)
    }

    fn save(&self, (progress, next_save): &mut (Progress, Instant)) -> Result<()> {
        let clock = Instant::now();
        let json = serde_json::to_vec(progress).map_err(Error::invalid)?;
        self.write(PROGRESS, &json)?;
        *next_save = Instant::now() + SAVE_EVERY.max(clock.elapsed() * SAVING_SHARE);
        Ok(())
    }

    pub(crate) fn finish(self, results: &Results) -> Result<()> {
        // With the progress kept, the same command retries the failed cells and no others.
        let failed = results.count(Verdict::Error) > 0;
        if failed {
            self.save(&mut self.state())?;
        }
        self.write(RESULTS, results.to_json().as_bytes())?;
        if !failed {
            // Complete results take precedence, so a leftover does no harm.
            _ = fs::remove_file(self.folder.join(PROGRESS));
        }
        Ok(())
    }

    /// The file is always either its old self or its new one.
    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let (path, partial) = (
            self.folder.join(name),
            self.folder.join(format!(".{name}.partial")),
        );
        let written = File::create(&partial).and_then(|mut file| {
            file.write_all(bytes)?;
            file.sync_all()?;
            fs::rename(&partial, &path)
        });
        written.map_err(|cause| {
            _ = fs::remove_file(&partial);
            let advice = "what was saved before is intact, and the same command resumes from it";
            Error::invalid(format!("cannot save: {cause}; {advice}")).at(path.display())
        })
    }
}

/// What the folder holds of this run. It is an error if it holds any of another.
fn contents(folder: &Path, run: &str, shard: Option<Shard>) -> Result<(Progress, Option<Results>)> {
    let (progress_file, results_file) = (folder.join(PROGRESS), folder.join(RESULTS));
    let refuse =
        |cause: String| Error::invalid(format!("{cause}; choose another folder for --out"));
    let results = results_file
        .exists()
        .then(|| load_results(&results_file))
        .transpose();
    let results = results.map_err(|error| refuse(error.to_string()))?;
    let progress = match fs::read(&progress_file) {
        Ok(json) => serde_json::from_slice(&json).map_err(|cause| {
            refuse(format!("not a run's progress: {cause}")).at(progress_file.display())
        })?,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Progress {
            run: run.to_owned(),
            shard,
            records: BTreeMap::new(),
            survivors: BTreeMap::new(),
        },
        Err(cause) => return Err(refuse(cause.to_string()).at(folder.display())),
    };
    let saved = results
        .iter()
        .map(|results| (results.run.as_str(), results.shard));
    let unfinished = (progress.run.as_str(), progress.shard);
    if saved.chain([unfinished]).any(|held| held != (run, shard)) {
        return Err(refuse("this folder holds a different run".to_owned()).at(folder.display()));
    }
    Ok((progress, results))
}

fn lock(folder: &Path) -> Result<File> {
    let locked = fs::create_dir_all(folder).and_then(|()| {
        let file = File::options()
            .create(true)
            .append(true)
            .open(folder.join(LOCK))?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => Err(io::Error::other("it is in use by another run")),
            Err(TryLockError::Error(cause)) => Err(cause),
        }
    });
    locked
        .map_err(|cause| Error::invalid(format!("cannot save here: {cause}")).at(folder.display()))
}
