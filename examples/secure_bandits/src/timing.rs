//! The CPU time of a run, and of each participant. Making the keys is left out.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use filterduel::{Error, Result};

use crate::crypto::Keys;
use crate::network::{Message, Node, Party, Protocol, position};

/// Reading the clock costs more than one message does, so messages are timed in batches.
const BATCH: usize = 1024;

/// What `work` gives, and the time that this thread spent on it.
pub fn timed<T>(work: impl FnOnce() -> T) -> Result<(T, Duration)> {
    let no_clock = |cause| Error::failed(cause).at("the thread's CPU clock");
    let start = ThreadTime::try_now().map_err(no_clock)?;
    let done = black_box(work());
    Ok((done, start.try_elapsed().map_err(no_clock)?))
}

/// Each participant's time. A twin of each answers the same messages alone, under the clock.
pub fn shares<P: Protocol>(run: &P, keys: &Keys) -> Result<Vec<(Party, Duration)>> {
    let mut twins = run.nodes(keys);
    let mut inboxes = Vec::from_iter(twins.iter().map(|_| Vec::new()));
    let mut spent = Vec::new();
    for twin in &mut twins {
        let (started, time) = timed(|| twin.react(None).map(Iterator::count))?;
        started?;
        spent.push((twin.party(), time));
    }
    run.run(keys, run.rounds(), |message| {
        if message.is_sent() {
            let at = position(&twins, message.to)?;
            inboxes[at].push(message);
            if inboxes[at].len() == BATCH {
                spent[at].1 += work_off(&mut twins[at], &mut inboxes[at])?;
            }
        }
        Ok(())
    })?;
    for (at, twin) in twins.iter_mut().enumerate() {
        spent[at].1 += work_off(twin, &mut inboxes[at])?;
    }
    Ok(spent)
}

fn work_off<B>(node: &mut Node<B>, inbox: &mut Vec<Message<B>>) -> Result<Duration> {
    let answer = |message: Message<B>| node.react(Some(&message)).map(drop);
    let (done, time) = timed(|| inbox.drain(..).try_for_each(answer))?;
    done.map(|()| time)
}
