//! The rows that time the whole binary.

use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use filterduel_benchmarks::workloads::bare_trials;
use filterduel_benchmarks::{Result, Target, best, row, time};
use wait4::Wait4;

const LONG_ROUNDS: usize = 5;
const CELL: &str = "play --filter keyed_bloom --adversary random --game expected_count";
const TRIALS: u64 = 100_000;
/// Ten times the work should take about ten times as long, and no more memory for the trials.
const PROPORTIONAL: Target = Target::AtMost(13.0);
const FLAT: Target = Target::AtMost(1.2);

pub(crate) fn trials() -> Result<()> {
    let mut bare = [
        bare_trials("keyed_blocked", 1000)?,
        bare_trials("keyed_bloom", 1000)?,
    ];
    let [python, blocked, bloom, bare_blocked, bare_bloom] = best(LONG_ROUNDS, || {
        let through_cli = |filter: &str| -> Result<f64> {
            let [seconds, _] = cli(&format!(
                "{} --jobs 1 --trials {TRIALS}",
                CELL.replace("keyed_bloom", filter)
            ))?;
            Ok(1e6 * seconds / TRIALS as f64)
        };
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/rbloom_trial.py");
        let printed = Command::new(variable("PYTHON")?)
            .arg(script)
            .output()?
            .stdout;
        let python: f64 = String::from_utf8(printed)?.trim().parse()?;
        // A mean over about as long as the others run, so that all meet the same noise.
        let [blocked, bloom] = bare.each_mut().map(|bare| {
            let total = (0..1000).map(|_| time(bare)).sum::<Result<f64>>();
            total.map(|nanoseconds| nanoseconds / 1000.0 / 1e3)
        });
        Ok([
            1e6 * python,
            through_cli("keyed_blocked")?,
            through_cli("keyed_bloom")?,
            blocked?,
            bloom?,
        ])
    })?;
    for (filter, ours, bare, speedup, overhead) in [
        ("keyed_blocked", blocked, bare_blocked, 20.0, Target::None),
        ("keyed_bloom", bloom, bare_bloom, 15.0, Target::AtMost(1.5)),
    ] {
        row(
            &format!("trial in Python on rbloom ÷ {filter} through the CLI"),
            [python, ours],
            "µs",
            Target::AtLeast(speedup),
        );
        row(
            &format!("{filter} trial through the CLI ÷ the filter's own work"),
            [ours, bare],
            "µs",
            overhead,
        );
    }
    Ok(())
}

pub(crate) fn growth() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let key_file = |count: u64| -> Result<String> {
        let path = folder.path().join(count.to_string());
        let mut file = BufWriter::new(fs::File::create(&path)?);
        (0..count).try_for_each(|key| writeln!(file, "key-{key},{}", key % 2))?;
        file.flush()?;
        Ok(format!("{CELL} --trials 20 --keys {}", path.display()))
    };
    let trials = |count: u64| format!("{CELL} --trials {count}");
    let stream = |length: u64| {
        format!("play --filter qht --game stream_accuracy(length:{length},alphabet_bits:20)")
    };
    for (what, commands, memory) in [
        ("trials", [trials(2 * TRIALS), trials(TRIALS / 5)], FLAT),
        (
            "keys",
            [key_file(500_000)?, key_file(50_000)?],
            PROPORTIONAL,
        ),
        ("stream", [stream(100_000_000), stream(10_000_000)], FLAT),
    ] {
        let [long, large, short, small] = best(LONG_ROUNDS, || {
            let [more, fewer] = commands
                .each_ref()
                .map(|command| cli(&format!("{command} --jobs 1")));
            let ([long, large], [short, small]) = (more?, fewer?);
            Ok([long, large, short, small])
        })?;
        row(
            &format!("ten times the {what}: time"),
            [long, short],
            "s",
            PROPORTIONAL,
        );
        row(
            &format!("ten times the {what}: peak memory"),
            [large, small],
            "MB",
            memory,
        );
    }
    Ok(())
}

pub(crate) fn threads() -> Result<()> {
    let one_and_two = |command: &str, rounds| {
        best(rounds, || {
            Ok([
                cli(&format!("{command} --jobs 1"))?[0],
                cli(&format!("{command} --jobs 2"))?[0],
            ])
        })
    };
    let cell = one_and_two(&format!("{CELL} --trials {}", 2 * TRIALS), LONG_ROUNDS)?;
    row(
        "one thread ÷ two, on a cell",
        cell,
        "s",
        Target::AtLeast(1.8),
    );
    let suite = one_and_two("run standard", 1)?;
    row(
        "one thread ÷ two, on `standard`",
        suite,
        "s",
        Target::AtLeast(1.8),
    );
    row(
        "`standard` on two threads ÷ a minute",
        [suite[1], 60.0],
        "s",
        Target::AtMost(1.0),
    );
    Ok(())
}

/// The seconds and the peak megabytes of one whole run of the binary.
fn cli(arguments: &str) -> Result<[f64; 2]> {
    let used = run("FILTERDUEL", arguments)?;
    Ok([used.seconds, used.megabytes])
}

pub(crate) struct Usage {
    pub(crate) seconds: f64,
    pub(crate) cpu_seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) printed: Vec<u8>,
}

/// Runs the program that this variable names.
pub(crate) fn run(program: &str, arguments: &str) -> Result<Usage> {
    let printed = tempfile::NamedTempFile::new()?;
    let mut command = Command::new(variable(program)?);
    command
        .args(arguments.split(' '))
        .stdout(printed.reopen()?)
        .stderr(Stdio::null());
    let clock = Instant::now();
    let ended = command.spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("`filterduel {arguments}` ended with {}", ended.status).into());
    }
    Ok(Usage {
        seconds: clock.elapsed().as_secs_f64(),
        cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        megabytes: ended.rusage.maxrss as f64 / 1e6,
        printed: fs::read(printed)?,
    })
}

pub(crate) fn variable(name: &str) -> Result<String> {
    env::var(name).map_err(|_| format!("{name} is not set; start this with benchmarks/run").into())
}
