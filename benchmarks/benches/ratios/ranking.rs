//! The rows that time `rank`.

use filterduel_benchmarks::{Result, Target, best, row};
use filterduel_results::Results;

use crate::commands::{Usage, run};

const ROUNDS: usize = 3;
const WITHIN: Target = Target::AtMost(1.0);

pub(crate) fn ranking() -> Result<()> {
    let [released, whole, one] = best(ROUNDS, || {
        let cpu = |program, flags| run(program, &format!("rank {flags}--jobs 2"));
        Ok([
            cpu("RELEASED", "")?.cpu_seconds,
            cpu("FILTERDUEL", "")?.cpu_seconds,
            cpu("FILTERDUEL", "--only queries ")?.cpu_seconds,
        ])
    })?;
    for (command, now, speedup) in [("rank", whole, 3.0), ("rank --only queries", one, 10.0)] {
        let what = format!("`rank` at 02a8f27 ÷ `{command}`, in CPU time");
        row(&what, [released, now], "s", Target::AtLeast(speedup));
    }
    let three = "keyed_bloom fastbloom qfilter --n 1M --fpr 0.1%";
    let used = run("FILTERDUEL", &format!("rank {three} --jobs 2"))?;
    at_size("of three at a million keys", &used, 2);

    let three = "keyed_blocked fastbloom qfilter --n 50M --fpr 0.1%";
    at_size(
        "--only queries of three at 50 million keys",
        &settled(three)?,
        4,
    );

    let runner = concat!(env!("CARGO_MANIFEST_DIR"), "/../runners/python/runner.py");
    let seconds = settled(&format!(r#"process(command:["python3","{runner}"])"#))?.seconds;
    let what = "rank --only queries of a Python class ÷ 30 s";
    row(what, [seconds, 30.0], "s", WITHIN);
    Ok(())
}

/// A run of one threat, whose time counts only if it settles every entry.
fn settled(arguments: &str) -> Result<Usage> {
    let command = format!("rank {arguments} --only queries --jobs 2 --json");
    let used = run("FILTERDUEL", &command)?;
    let ranking = Results::from_json(str::from_utf8(&used.printed)?)?.ranking;
    if ranking.is_empty() || ranking.iter().any(|entry| !entry.settled) {
        return Err(format!("`filterduel {command}` left an entry unsettled").into());
    }
    Ok(used)
}

fn at_size(what: &str, used: &Usage, gigabytes: u32) {
    let time = format!("rank {what} ÷ 3 minutes");
    row(&time, [used.seconds, 180.0], "s", WITHIN);
    let memory = format!("the same: peak memory ÷ {gigabytes} GB");
    let most = 1000.0 * f64::from(gigabytes);
    row(&memory, [used.megabytes, most], "MB", WITHIN);
}
