//! One running command. A thread serves each of its pipes, so that none can block the caller.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use filterduel_core::referee::Mishap;

use super::group::Group;
use super::message::{Reply, Request, excerpt, printable};

const LONGEST_LINE_MIB: u64 = 128;
const STDERR_TAIL: usize = 1500;
/// A request gets the time-out once more for each this many bytes. Only builds and loads are so big.
const BYTES_PER_TIMEOUT: usize = 1 << 20;
/// How long a command gets to end by itself, and its last words to arrive.
const GRACE: Duration = Duration::from_millis(250);
/// A confined child is weighed so often, and stopped above so much, that it stays under 1 GB.
const BETWEEN_WEIGHINGS: Duration = Duration::from_millis(10);
const MOST_MEGABYTES: u64 = 900;
/// Damaged states often hang a library, and are too small to need a time-out that was raised.
const SHORT_REQUEST: usize = 16 << 10;
const LONGEST_HANG: Duration = Duration::from_secs(15);

pub(super) struct Child {
    group: Option<Group>,
    requests: Option<Sender<Vec<u8>>>,
    lines: Receiver<Line>,
    stderr: Arc<Mutex<Vec<u8>>>,
    stderr_reader: JoinHandle<()>,
    /// Whether it has been waited for once. A child that throws often must not cost a wait each time.
    awaited: bool,
    /// When it was last weighed, if it is confined.
    weighed: Option<Instant>,
}

enum Line {
    Whole(Vec<u8>),
    TooLong,
    /// None will come, since the child has passed its cap on memory.
    TooHeavy,
}

/// How a child broke the protocol. It has been killed.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) cause: String,
    /// What the library did, where the fault is not in the runner's speech.
    pub(super) mishap: Option<Mishap>,
    pub(super) timed_out: bool,
}

impl Child {
    pub(super) fn start(program: &str, arguments: &[String], sparse: bool) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut group = Group::spawn(&mut command, sparse)?;
        let child = &mut group.child;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut input), Some(output), Some(errors)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };

        let (requests, to_write) = mpsc::channel::<Vec<u8>>();
        let (read, lines) = mpsc::sync_channel(1);
        let stderr = Arc::default();
        let tail = Arc::clone(&stderr);
        let spawn = thread::Builder::new;
        spawn().spawn(move || to_write.iter().try_for_each(|line| input.write_all(&line)))?;
        spawn().spawn(move || read_lines(output, &read))?;
        Ok(Self {
            stderr_reader: spawn().spawn(move || keep_tail(errors, &tail))?,
            group: Some(group),
            requests: Some(requests),
            lines,
            stderr,
            awaited: false,
            weighed: None,
        })
    }

    /// Puts it under the cap on memory, or says why it cannot.
    pub(super) fn confine(&mut self) -> Result<(), &'static str> {
        let unknown = "it needs a cap on the runner's memory, which only Linux allows";
        if 2 * self.resident().ok_or(unknown)? > MOST_MEGABYTES * 1_000_000 {
            return Err("the idle runner takes over half of the memory that it would be allowed");
        }
        self.weighed = Some(Instant::now());
        Ok(())
    }

    fn resident(&mut self) -> Option<u64> {
        self.group.as_mut()?.resident()
    }

    fn receive(&mut self, timeout: Duration) -> Result<Line, RecvTimeoutError> {
        let start = Instant::now();
        while let Some(weighed) = self.weighed.filter(|_| start.elapsed() < timeout) {
            if weighed.elapsed() >= BETWEEN_WEIGHINGS {
                if self.resident() > Some(MOST_MEGABYTES * 1_000_000) {
                    return Ok(Line::TooHeavy);
                }
                self.weighed = Some(Instant::now());
            }
            match self.lines.recv_timeout(BETWEEN_WEIGHINGS) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return outcome,
            }
        }
        (self.lines).recv_timeout(timeout.saturating_sub(start.elapsed()))
    }

    /// Sends a request and waits for its reply.
    pub(super) fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        let op = request.op();
        // A line that comes early is taken for the reply to `hello`, which needs no reading.
        if op != "hello"
            && let Ok(Line::Whole(line)) = self.lines.try_recv()
        {
            let cause = format!("sent a line that nothing asked for: {}", excerpt(&line));
            return Err(self.kill(&cause, None, false));
        }
        let mut line = serde_json::to_vec(request).expect("a request has only strings for keys");
        line.push(b'\n');
        let timeout = match self.weighed {
            Some(_) if line.len() < SHORT_REQUEST => timeout.min(LONGEST_HANG),
            _ => timeout * (1 + line.len() / BYTES_PER_TIMEOUT) as u32,
        };
        if let Some(requests) = &self.requests {
            // A child that no longer reads is found out by its silence.
            let _ = requests.send(line);
        }

        let received = self.receive(timeout);
        let timed_out = matches!(received, Err(RecvTimeoutError::Timeout));
        let (cause, mishap) = match received {
            Ok(Line::Whole(line)) => match Reply::parse(&line, request) {
                Ok(reply) => return Ok(reply),
                Err(flaw) => {
                    let line = excerpt(&line);
                    (format!("sent a bad reply to `{op}` ({flaw}): {line}"), None)
                }
            },
            Ok(Line::TooLong) => {
                let cause = format!("sent more than {LONGEST_LINE_MIB} MiB in reply to `{op}`");
                (cause, None)
            }
            Ok(Line::TooHeavy) => {
                let cause = format!("was stopped at {MOST_MEGABYTES} MB of memory, in `{op}`");
                (cause, Some(Mishap::Swelled))
            }
            Err(_) if timed_out && self.group.as_mut().and_then(Group::status).is_none() => {
                // Before a child is confined, the command has answered ordinary input in time.
                let hint = match self.weighed {
                    None => " (flush each reply, or raise `timeout`)",
                    Some(_) => "",
                };
                let seconds = timeout.as_secs_f64();
                let cause = format!("timed out: no answer to `{op}` in {seconds} s{hint}");
                (cause, Some(Mishap::Hung))
            }
            Err(_) => {
                let cause = format!("{} before it answered `{op}`", self.end());
                (cause, Some(Mishap::Died))
            }
        };
        Err(self.kill(&cause, mishap, timed_out))
    }

    /// Quotes a child that is still running, once what it has just written has had time to arrive.
    pub(super) fn quote_soon(&mut self, cause: &str) -> String {
        if !std::mem::replace(&mut self.awaited, true) {
            within_grace(|| lock(&self.stderr).last().copied());
        }
        self.quote(cause)
    }

    /// The cause, followed by the end of the child's standard error.
    fn quote(&self, cause: &str) -> String {
        match printable(&lock(&self.stderr)).trim() {
            "" => format!("the process {cause}"),
            tail => format!("the process {cause}; its standard error ends:\n{tail}"),
        }
    }

    fn end(&mut self) -> String {
        let status = within_grace(|| self.group.as_mut()?.status());
        status.map_or("closed its output".to_owned(), |status| {
            format!("ended ({status})")
        })
    }

    fn kill(&mut self, cause: &str, mishap: Option<Mishap>, timed_out: bool) -> Fault {
        self.group = None;
        within_grace(|| self.stderr_reader.is_finished().then_some(()));
        let cause = self.quote(cause);
        Fault {
            cause,
            mishap,
            timed_out,
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // The end of its input asks it to tidy up and leave.
        self.requests = None;
        if let Some(group) = &mut self.group {
            within_grace(|| group.status());
        }
    }
}

fn within_grace<T>(mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match poll() {
            None if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(2)),
            outcome => return outcome,
        }
    }
}

/// Passes on each line that is not blank, without a byte-order mark or surrounding space.
fn read_lines(output: impl Read, lines: &SyncSender<Line>) {
    let mut output = BufReader::with_capacity(1 << 16, output);
    loop {
        let mut line = Vec::new();
        let mut bounded = output.by_ref().take(LONGEST_LINE_MIB << 20);
        if !matches!(bounded.read_until(b'\n', &mut line), Ok(1..)) {
            return;
        }
        if bounded.limit() == 0 {
            let _ = lines.send(Line::TooLong);
            return;
        }
        let text = line
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(&line)
            .trim_ascii();
        if !text.is_empty() && lines.send(Line::Whole(text.to_vec())).is_err() {
            return;
        }
    }
}

fn keep_tail(mut errors: impl Read, tail: &Mutex<Vec<u8>>) {
    let mut buffer = vec![0; 1 << 16];
    while let Ok(length @ 1..) = errors.read(&mut buffer) {
        let mut tail = lock(tail);
        tail.extend(&buffer[..length]);
        let excess = tail.len().saturating_sub(STDERR_TAIL);
        tail.drain(..excess);
    }
}

/// Nothing here is left half-changed by a panic, so a poisoned lock is still good.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
