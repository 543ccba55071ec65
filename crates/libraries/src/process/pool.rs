//! The children of one command, which all its sizes and threads share.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use filterduel_core::referee::Mishap;
use filterduel_core::{Error, ErrorKind, Facts, Result};
use serde_json::Value;

use super::child::{Child, lock};
use super::message::{PROTOCOL, Reply, Request, excerpt};

/// After this many hangs the command is given up, so that a run waits a bounded time in all.
const MOST_HANGS: usize = 3;

/// A child serves one side for life, since some libraries key their hashing once a process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// Filters under test.
    Tested,
    /// Replicas and reloads.
    Other,
    /// Whatever may rightly end a process or fill the memory: damaged states, and odd capacities.
    Confined,
}

pub(super) struct Pool {
    program: String,
    arguments: Vec<String>,
    timeout: Duration,
    facts: OnceLock<Result<Facts>>,
    seats: Mutex<Vec<Seat>>,
    hangs: Mutex<Vec<String>>,
    next_id: AtomicU64,
}

struct Seat {
    user: ThreadId,
    worker: Arc<Worker>,
}

/// A child, which holds any number of filters for one thread at a time.
pub(super) struct Worker {
    side: Side,
    child: Mutex<Child>,
    fault: OnceLock<Error>,
}

impl Pool {
    pub(super) fn new(program: &str, arguments: &[String], timeout: Duration) -> Self {
        Self {
            program: program.to_owned(),
            arguments: arguments.to_vec(),
            timeout,
            facts: OnceLock::new(),
            seats: Mutex::default(),
            hangs: Mutex::default(),
            next_id: AtomicU64::new(1),
        }
    }

    /// What the command says of itself. One that cannot say is not started again.
    pub(super) fn facts(&self) -> Result<Facts> {
        let greet = || Ok(self.start(Side::Tested)?.1.facts());
        let mut facts: Facts = self.facts.get_or_init(greet).clone()?;
        facts.is_remote = true;
        Ok(facts)
    }

    pub(super) fn next_id(&self) -> u64 {
        self.next_id.fetch_add(1, Ordering::Relaxed)
    }

    /// The child that this thread is using, or else an idle one, or else a new one.
    pub(super) fn worker(&self, side: Side) -> Result<Arc<Worker>> {
        if let Some(last) = lock(&self.hangs).get(MOST_HANGS - 1) {
            let cause = format!("given up after {MOST_HANGS} hangs; the last time, {last}");
            return Err(Error::failed(cause));
        }
        let user = thread::current().id();
        let mut seats = lock(&self.seats);
        seats.retain(|seat| seat.worker.fault().is_none());
        let free = |seat: &&mut Seat| {
            seat.worker.side == side && (seat.user == user || Arc::strong_count(&seat.worker) == 1)
        };
        if let Some(seat) = seats
            .iter_mut()
            .filter(free)
            .max_by_key(|seat| seat.user == user)
        {
            seat.user = user;
            return Ok(seat.worker.clone());
        }
        drop(seats);
        match self.start(side) {
            // The command started once, so a failure now is no fault of the user's input.
            Err(error) if error.kind() == ErrorKind::Invalid => Err(Error::failed(error)),
            started => Ok(started?.0),
        }
    }

    /// The reply, or a failure if the child broke the protocol or reported an error.
    pub(super) fn ask(&self, worker: &Worker, request: &Request) -> Result<Reply> {
        if let Some(fault) = worker.fault() {
            return Err(fault.clone());
        }
        let hangs_before = lock(&self.hangs).len();
        let mut child = lock(&worker.child);
        let is_greeting = matches!(request, Request::Hello { .. });
        let blame = |mishap: Option<Mishap>, cause| match mishap.filter(|_| !is_greeting) {
            Some(mishap) => mishap.error(cause),
            None => Error::failed(cause),
        };
        let reply = child.ask(request, self.timeout).map_err(|fault| {
            // Threads that wait side by side lose the time once.
            let mut hangs = lock(&self.hangs);
            if fault.timed_out && worker.side != Side::Confined && hangs.len() == hangs_before {
                hangs.push(fault.cause.clone());
            }
            (worker
                .fault
                .get_or_init(|| blame(fault.mishap, fault.cause)))
            .clone()
        })?;
        let message = match &reply.error {
            None => return Ok(reply),
            Some(Value::String(text)) => excerpt(text.as_bytes()),
            Some(other) => excerpt(other.to_string().as_bytes()),
        };
        let cause = format!("answered `{}` with an error: {message}", request.op());
        let mishap = match message.to_lowercase().starts_with("panic") {
            true => Mishap::Panicked,
            false => Mishap::Threw,
        };
        Err(blame(Some(mishap), child.quote_soon(&cause)))
    }

    fn start(&self, side: Side) -> Result<(Arc<Worker>, Reply)> {
        let is_confined = side == Side::Confined;
        let started = Child::start(&self.program, &self.arguments, is_confined);
        let child = started.map_err(|cause| {
            let program = self.program.escape_debug();
            let hint = match self.arguments.is_empty() && self.program.contains(' ') {
                true => "; there is no shell, so give each argument as its own string",
                false => "",
            };
            Error::invalid(format!("cannot start `{program}`: {cause}{hint}"))
        })?;
        let worker = Arc::new(Worker {
            side,
            child: Mutex::new(child),
            fault: OnceLock::new(),
        });
        let hello = self.ask(&worker, &Request::Hello { protocol: PROTOCOL })?;
        if is_confined {
            lock(&worker.child).confine().map_err(Error::unsupported)?;
        }
        lock(&self.seats).push(Seat {
            user: thread::current().id(),
            worker: worker.clone(),
        });
        Ok((worker, hello))
    }
}

impl Worker {
    /// Why the child was killed, if it was.
    pub(super) fn fault(&self) -> Option<&Error> {
        self.fault.get()
    }
}
