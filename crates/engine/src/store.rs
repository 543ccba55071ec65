//! A run's folder: its progress while it plays, and its results when it ends.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use filterduel_challenger::Record;
use filterduel_core::{Error, Result};
use filterduel_keys::read_text;
use filterduel_results::{Outcome, Results, Shard, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::write_whole;

/// The name of the results in a folder.
pub const RESULTS: &str = "results.json";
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
    let (store, _) = Store::claim(folder, Some((&results.run, results.shard)))?;
    store.finish(results)
}

/// A run's identity and shard, or `None` for an audit.
type Owner<'a> = Option<(&'a str, Option<Shard>)>;

#[derive(Default, Serialize, Deserialize)]
struct Progress {
    run: String,
    shard: Option<Shard>,
    /// The first trials of each job.
    records: BTreeMap<String, Record>,
    /// What a campaign chose, such as the survivors of a generation.
    #[serde(default, alias = "survivors")]
    choices: BTreeMap<String, Value>,
}

/// A folder that this process alone may save in.
pub struct Store {
    folder: PathBuf,
    /// With the time of the next save.
    progress: Mutex<(Progress, Instant)>,
    /// The system frees it when the process ends, however that happens.
    _lock: File,
}

/// The stores of the runs that are under way.
static PLAYING: Mutex<Vec<Weak<Store>>> = Mutex::new(Vec::new());

impl Store {
    /// The folder of this run, and its results if it ended with no cell in error.
    pub(crate) fn of_run(
        folder: &Path,
        run: &str,
        shard: Option<Shard>,
    ) -> Result<(Arc<Self>, Option<Results>)> {
        let (store, results) = Self::claim(folder, Some((run, shard)))?;
        let (store, results) = (Arc::new(store), results.filter(is_complete));
        if results.is_none() {
            store.save(&mut held(&store.progress))?;
            let mut playing = held(&PLAYING);
            playing.retain(|other| other.strong_count() > 0);
            playing.push(Arc::downgrade(&store));
        }
        Ok((store, results))
    }

    /// An audit never resumes, since the filter behind a spec may have been fixed since. It
    /// replaces an earlier audit's results, and no other run's.
    pub fn of_audit(folder: &Path) -> Result<Self> {
        Ok(Self::claim(folder, None)?.0)
    }

    fn claim(folder: &Path, owner: Owner) -> Result<(Self, Option<Results>)> {
        // Looked at before locking too, so that another run's folder gets not even a lock file.
        contents(folder, owner)?;
        let lock = lock(folder)?;
        let (progress, results) = contents(folder, owner)?;
        let (run, shard) = owner.unwrap_or_default();
        let mut progress = progress.unwrap_or_default();
        (progress.run, progress.shard) = (run.to_owned(), shard);
        let store = Self {
            folder: folder.to_owned(),
            progress: Mutex::new((progress, Instant::now())),
            _lock: lock,
        };
        Ok((store, results))
    }

    /// Saves every trial that has ended in any run under way, and calls `exit` before another save
    /// can begin.
    pub fn interrupt(exit: impl FnOnce()) {
        let stores = Vec::from_iter(held(&PLAYING).iter().filter_map(Weak::upgrade));
        let mut locked = Vec::from_iter(stores.iter().map(|store| held(&store.progress)));
        for (store, progress) in stores.iter().zip(&mut locked) {
            // The last save stands, and only the trials since then are played again.
            _ = store.save(progress);
        }
        exit();
    }

    /// Where it saves.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn has_progress(&self) -> bool {
        let (progress, _) = &*held(&self.progress);
        !(progress.records.is_empty() && progress.choices.is_empty())
    }

    pub(crate) fn record(&self, slot: &str) -> Option<Record> {
        held(&self.progress).0.records.get(slot).cloned()
    }

    pub(crate) fn choice(&self, slot: &str) -> Option<Value> {
        held(&self.progress).0.choices.get(slot).cloned()
    }

    pub(crate) fn keep_choice(&self, slot: &str, choice: Value) -> Result<()> {
        let mut progress = held(&self.progress);
        // Choices are few and dear, so each new one is saved at once.
        if progress.0.choices.insert(slot.to_owned(), choice).is_some() {
            return Ok(());
        }
        self.save(&mut progress)
    }

    pub(crate) fn keep_record(&self, slot: &str, record: &Record) -> Result<()> {
        let mut progress = held(&self.progress);
        progress.0.records.insert(slot.to_owned(), record.clone());
        if Instant::now() < progress.1 {
            return Ok(());
        }
        self.save(&mut progress)
    }

    fn save(&self, (progress, next_save): &mut (Progress, Instant)) -> Result<()> {
        let clock = Instant::now();
        let json = serde_json::to_string(progress).map_err(Error::invalid)?;
        self.write(PROGRESS, &json)?;
        *next_save = Instant::now() + SAVE_EVERY.max(clock.elapsed() * SAVING_SHARE);
        Ok(())
    }

    pub(crate) fn finish(&self, results: &Results) -> Result<()> {
        let mut progress = held(&self.progress);
        // With the progress kept, the same command retries the failed cells and no others.
        if !is_complete(results) {
            self.save(&mut progress)?;
        }
        self.write(RESULTS, &results.to_json())?;
        if is_complete(results) {
            // Complete results take precedence, so a leftover does no harm.
            _ = fs::remove_file(self.folder.join(PROGRESS));
        }
        Ok(())
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        write_whole(&self.folder.join(name), text).map_err(|error| {
            Error::invalid(format!("{error}, and the same command resumes from it"))
        })
    }
}

fn is_complete(results: &Results) -> bool {
    results.count(Verdict::Error) == 0
}

fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the folder holds of its owner's. It is an error if it holds anything of another's.
fn contents(folder: &Path, owner: Owner) -> Result<(Option<Progress>, Option<Results>)> {
    let (progress_file, results_file) = (folder.join(PROGRESS), folder.join(RESULTS));
    let refuse =
        |cause: String| Error::invalid(format!("{cause}; choose another folder for --out"));
    let results = results_file.exists().then(|| load_results(&results_file));
    let results = (results.transpose()).map_err(|error| refuse(error.to_string()))?;
    let progress: Option<Progress> = match fs::read(&progress_file) {
        Ok(json) => serde_json::from_slice(&json).map_err(|cause| {
            refuse(format!("not a run's progress: {cause}")).at(progress_file.display())
        })?,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(refuse(cause.to_string()).at(folder.display())),
    };
    let finished = results.iter().map(|results| match Outcome::of(results) {
        Outcome::Audit(_) => None,
        _ => Some((&*results.run, results.shard)),
    });
    let unfinished = (progress.iter()).map(|progress| Some((&*progress.run, progress.shard)));
    if finished.chain(unfinished).any(|other| other != owner) {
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
