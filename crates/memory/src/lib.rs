//! Keeps the trials that play at once within the memory that this process can get.

use std::fs;
use std::path::Path;
use std::sync::{Condvar, Mutex, PoisonError};

use filterduel_core::referee::what_would_fit;
use filterduel_core::{Error, Result};

/// A trial smaller than this is never kept waiting, or refused.
const NEGLIGIBLE: u64 = 16 << 20;
/// The share of the free memory that trials may take, since their sizes are estimates.
const USABLE: f64 = 0.9;

/// The bytes that trials in play have taken, and what was free before the first of them.
static TAKEN: Mutex<(u64, u64)> = Mutex::new((0, 0));
static RETURNED: Condvar = Condvar::new();

/// Refuses a trial on `n` keys that cannot fit even alone.
pub fn check(bytes: u64, n: usize) -> Result<()> {
    let usable = (bytes >= NEGLIGIBLE).then(usable);
    let Some(usable) = usable.filter(|usable| bytes > *usable) else {
        return Ok(());
    };
    let fitting = what_would_fit(n, usable as f64 / bytes as f64);
    Err(Error::invalid(format!(
        "one trial needs about {} of memory, and only {} can be had; lower `n`, `queries` or the \
         filter's size{fitting}",
        in_words(bytes),
        in_words(usable)
    )))
}

/// What to tell the user where trials of this size cannot have a thread each.
pub fn notice(bytes: u64, threads: usize) -> Option<String> {
    let usable = (bytes >= NEGLIGIBLE).then(usable)?;
    let at_once = (usable / bytes).max(1);
    (at_once < threads as u64).then(|| {
        format!(
            "The largest trials need about {} each, and {} can be had, so they play {at_once} at a time.",
            in_words(bytes),
            in_words(usable)
        )
    })
}

/// Does the work once there is room for it. It must not wait for other threads of the pool.
pub fn within<T>(bytes: u64, work: impl FnOnce() -> T) -> T {
    let _lease = (bytes >= NEGLIGIBLE).then(|| Lease::take(bytes));
    work()
}

struct Lease(u64);

impl Lease {
    fn take(bytes: u64) -> Self {
        let taken = TAKEN.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full =
            |(taken, free): &mut (u64, u64)| *taken > 0 && taken.saturating_add(bytes) > *free;
        let mut taken =
            (RETURNED.wait_while(taken, is_full)).unwrap_or_else(PoisonError::into_inner);
        if taken.0 == 0 {
            taken.1 = free();
        }
        taken.0 += bytes;
        Self(bytes)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        TAKEN.lock().unwrap_or_else(PoisonError::into_inner).0 -= self.0;
        RETURNED.notify_all();
    }
}

/// What is free, not counting what trials in play will give back.
pub fn usable() -> u64 {
    match *TAKEN.lock().unwrap_or_else(PoisonError::into_inner) {
        (0, _) => free(),
        (_, before) => before,
    }
}

/// The least that the machine, the control group and the process's limits leave. Linux alone tells.
fn free() -> u64 {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let [machine, status, limits] =
        ["/proc/meminfo", "/proc/self/status", "/proc/self/limits"].map(read);
    let kib = |text, name| Some(number_after(text, name)? << 10);
    let left = |limit: Option<u64>, used| Some(limit?.saturating_sub(kib(&status, used)?));

    let files = limit_files(&read("/proc/self/cgroup"));
    let of_group = (files
        .iter()
        .filter_map(|file| number_after(&read(file), "")))
    .min();
    let bounds = [
        kib(&machine, "MemAvailable:").map(|free| free + kib(&machine, "SwapFree:").unwrap_or(0)),
        left(of_group, "RssAnon:"),
        left(number_after(&limits, "Max address space"), "VmSize:"),
        left(number_after(&limits, "Max data size"), "VmData:"),
    ];
    let least = bounds.into_iter().flatten().min();
    least.map_or(u64::MAX, |least| (least as f64 * USABLE) as u64)
}

/// The files that may limit the memory of these control groups, or of one above them.
fn limit_files(groups: &str) -> Vec<String> {
    let files = |line: &str| {
        let (controllers, own) = line.split_once(':')?.1.split_once(':')?;
        let (root, name) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let file = |folder: &Path| format!("/sys/fs/cgroup{root}{}", folder.join(name).display());
        Some(Vec::from_iter(Path::new(own).ancestors().map(file)))
    };
    groups.lines().filter_map(files).flatten().collect()
}

/// The number that follows the name at the start of a line. A word such as `unlimited` is none.
fn number_after(text: &str, name: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// Such as `1.5 GB`.
pub fn in_words(bytes: u64) -> String {
    match bytes as f64 / 1e9 {
        gigabytes if gigabytes < 1.0 => format!("{:.0} MB", 1e3 * gigabytes),
        gigabytes => format!("{gigabytes:.1} GB"),
    }
}

#[test]
fn a_job_s_limit_is_sought_in_its_own_folder_in_both_versions_of_control_groups() {
    let files = limit_files("7:cpu,cpuacct:/other\n4:memory:/slurm/job_9\n0::/user\n");
    let expected = [
        "memory/slurm/job_9/memory.limit_in_bytes",
        "memory/slurm/memory.limit_in_bytes",
        "memory/memory.limit_in_bytes",
        "user/memory.max",
        "memory.max",
    ];
    assert_eq!(files, expected.map(|file| format!("/sys/fs/cgroup/{file}")));
}
