//! Ties a command, and all that it starts, to the life of this process.

use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, io};

/// A search reads the status of every process on the machine.
const BETWEEN_SEARCHES: Duration = Duration::from_millis(250);

/// A running command. Dropping it kills the command and its descendants.
pub(super) struct Group {
    pub(super) child: Child,
    keeper: Option<Keeper>,
    /// When its processes were last sought, and their folders in `/proc`.
    members: Option<(Instant, Vec<PathBuf>)>,
}

/// Leads a process group, and kills it when its own input closes. The kernel closes that pipe
/// however this process ends, so even `kill -9` leaves nothing behind.
struct Keeper(Child);

impl Group {
    /// A `sparse` command gets small pages, so that a giant table costs only what is touched.
    pub(super) fn spawn(command: &mut Command, sparse: bool) -> io::Result<Self> {
        // On macOS, the pipes of children that start at once can leak into each other.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let keeper = Keeper::adopt(command)?;
        let child = match sparse {
            true => without_huge_pages(command)?,
            false => command.spawn()?,
        };
        Ok(Self {
            child,
            keeper,
            members: None,
        })
    }

    /// How the command ended, if it has.
    pub(super) fn status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// The bytes that all its processes have in memory, on a system that tells.
    pub(super) fn resident(&mut self) -> Option<u64> {
        let group = self.keeper.as_ref()?.0.id().to_string();
        let bytes = |process: &PathBuf| {
            let status = fs::read_to_string(process.join("status")).ok()?;
            let field = |name| {
                let mut values = status.lines().filter_map(|line| line.strip_prefix(name));
                values.next()?.split_whitespace().next()
            };
            (field("NSpgid:")? == group).then_some(1024 * field("VmRSS:")?.parse::<u64>().ok()?)
        };
        if (self.members.as_ref()).is_none_or(|(found, _)| found.elapsed() > BETWEEN_SEARCHES) {
            let all = fs::read_dir("/proc").ok()?.flatten().map(|it| it.path());
            self.members = Some((
                Instant::now(),
                all.filter(|it| bytes(it).is_some()).collect(),
            ));
        }
        (self.members.as_ref()?.1.iter().filter_map(bytes)).reduce(u64::saturating_add)
    }
}

/// A child inherits the setting. Where it cannot be made, the cap on memory still holds.
#[cfg(target_os = "linux")]
fn without_huge_pages(command: &mut Command) -> io::Result<Child> {
    use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};

    let before = transparent_huge_pages_are_disabled().unwrap_or(false);
    _ = disable_transparent_huge_pages(true);
    let child = command.spawn();
    _ = disable_transparent_huge_pages(before);
    child
}

#[cfg(not(target_os = "linux"))]
fn without_huge_pages(command: &mut Command) -> io::Result<Child> {
    command.spawn()
}

impl Keeper {
    #[cfg(unix)]
    fn adopt(command: &mut Command) -> io::Result<Option<Self>> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let keeper = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP INT TERM; read -r _; kill -s KILL 0"])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        command.process_group(keeper.id().cast_signed());
        Ok(Some(Self(keeper)))
    }

    #[cfg(not(unix))]
    fn adopt(_: &mut Command) -> io::Result<Option<Self>> {
        Ok(None)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Both fail only if the command has already ended.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        // Waiting closes its input first.
        let _ = self.0.wait();
    }
}
