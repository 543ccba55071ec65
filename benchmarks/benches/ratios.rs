//! Prints each speed and memory target as a ratio measured in this one run. `benchmarks/run`
//! starts it, with the paths of the binary and of a Python that has `rbloom`.

use std::error::Error;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use comfy_table::{Table, presets};
use filterduel_benchmarks::{Items, Workload, bare_trials, fastbloom, keyed_bloom, qht, sbbf};
use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The two sides of a ratio take turns, and each keeps its best round, since noise only adds time.
const SHORT_ROUNDS: usize = 200;
const LONG_ROUNDS: usize = 5;
const CELL: &str = "play --filter keyed_bloom --adversary random --game expected_count";
const TRIALS: u64 = 100_000;
/// Ten times the work should take about ten times as long, and no more memory for the trials.
const PROPORTIONAL: Target = Target::AtMost(13.0);
const FLAT: Target = Target::AtMost(1.2);

#[derive(Clone, Copy)]
enum Target {
    AtMost(f64),
    AtLeast(f64),
    None,
}

struct Ratios(Table);

impl Ratios {
    fn add(&mut self, what: &str, [above, below]: [f64; 2], unit: &str, target: Target) {
        let ratio = above / below;
        let verdict = |met| if met { "met" } else { "missed" };
        let target = match target {
            Target::AtMost(most) => format!("at most {most}: {}", verdict(ratio <= most)),
            Target::AtLeast(least) => format!("at least {least}: {}", verdict(ratio >= least)),
            Target::None => String::new(),
        };
        eprintln!("{what}: {ratio:.2}");
        let figures = format!("{above:.2} ÷ {below:.2} {unit}");
        self.0
            .add_row([what.to_owned(), figures, format!("{ratio:.2}"), target]);
    }
}

fn main() -> Result<()> {
    let mut ratios = Ratios(Table::new());
    ratios.0.load_style(presets::ASCII_MARKDOWN);
    ratios.0.set_header(["what", "figures", "ratio", "target"]);
    // First, while this process is small: a child's peak memory starts from its parent's.
    growth(&mut ratios)?;
    lookups(&mut ratios)?;
    trials(&mut ratios)?;
    threads(&mut ratios)?;
    println!("{}", ratios.0);
    Ok(())
}

fn lookups(ratios: &mut Ratios) -> Result<()> {
    for (items, n) in [
        (Items::Integers, 1000),
        (Items::Integers, 1_000_000),
        (Items::Urls, 1000),
    ] {
        let mut baseline = fastbloom(items, n);
        let mut against = |what: &str, mut workload: Workload, target| -> Result<()> {
            let times = best(SHORT_ROUNDS, || {
                Ok([time(&mut workload)?, time(&mut baseline)?])
            })?;
            let name = format!("{items:?}").to_lowercase();
            ratios.add(
                &format!("{what} ÷ fastbloom, {name}, n {n}"),
                times,
                "ns",
                target,
            );
            Ok(())
        };
        let integers = matches!(items, Items::Integers);
        let at_most = |most| {
            if integers {
                Target::AtMost(most)
            } else {
                Target::None
            }
        };
        against(
            "batched keyed_bloom",
            keyed_bloom(items, n, true)?,
            at_most(0.4),
        )?;
        against(
            "single keyed_bloom",
            keyed_bloom(items, n, false)?,
            at_most(1.0),
        )?;
        if integers {
            against("unkeyed sbbf", sbbf(n), Target::None)?;
        }
        if integers && n == 1000 {
            against("batched qht step", qht()?, Target::AtMost(0.3))?;
        }
    }
    Ok(())
}

fn trials(ratios: &mut Ratios) -> Result<()> {
    let mut bare = bare_trials(1000)?;
    let [ours, python, bare] = best(LONG_ROUNDS, || {
        let [seconds, _] = cli(&format!("{CELL} --jobs 1 --trials {TRIALS}"))?;
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/rbloom_trial.py");
        let printed = Command::new(variable("PYTHON")?)
            .arg(script)
            .output()?
            .stdout;
        let python: f64 = String::from_utf8(printed)?.trim().parse()?;
        // A mean over about as long as the other two run, so that all three meet the same noise.
        let bare = (0..1000).map(|_| time(&mut bare)).sum::<Result<f64>>()? / 1000.0;
        Ok([1e6 * seconds / TRIALS as f64, 1e6 * python, bare / 1e3])
    })?;
    ratios.add(
        "trial in Python on rbloom ÷ through the CLI",
        [python, ours],
        "µs",
        Target::AtLeast(20.0),
    );
    ratios.add(
        "trial through the CLI ÷ the filter's own work",
        [ours, bare],
        "µs",
        Target::AtMost(1.5),
    );
    Ok(())
}

fn growth(ratios: &mut Ratios) -> Result<()> {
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
        ratios.add(
            &format!("ten times the {what}: time"),
            [long, short],
            "s",
            PROPORTIONAL,
        );
        ratios.add(
            &format!("ten times the {what}: peak memory"),
            [large, small],
            "MB",
            memory,
        );
    }
    Ok(())
}

fn threads(ratios: &mut Ratios) -> Result<()> {
    let one_and_two = |command: &str, rounds| {
        best(rounds, || {
            Ok([
                cli(&format!("{command} --jobs 1"))?[0],
                cli(&format!("{command} --jobs 2"))?[0],
            ])
        })
    };
    let cell = one_and_two(&format!("{CELL} --trials {}", 2 * TRIALS), LONG_ROUNDS)?;
    ratios.add(
        "one thread ÷ two, on a cell",
        cell,
        "s",
        Target::AtLeast(1.8),
    );
    let suite = one_and_two("run standard", 1)?;
    ratios.add(
        "one thread ÷ two, on `standard`",
        suite,
        "s",
        Target::AtLeast(1.8),
    );
    ratios.add(
        "`standard` on two threads ÷ a minute",
        [suite[1], 60.0],
        "s",
        Target::AtMost(1.0),
    );
    Ok(())
}

fn best<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    (0..rounds).try_fold([f64::INFINITY; N], |best, _| {
        let latest = round()?;
        Ok(std::array::from_fn(|index| best[index].min(latest[index])))
    })
}

/// Nanoseconds for an operation.
fn time(workload: &mut Workload) -> Result<f64> {
    let clock = Instant::now();
    black_box((workload.run)()?);
    Ok(1e9 * clock.elapsed().as_secs_f64() / workload.operations as f64)
}

/// The seconds and the peak megabytes of one whole run of the binary.
fn cli(arguments: &str) -> Result<[f64; 2]> {
    let mut command = Command::new(variable("FILTERDUEL")?);
    command
        .args(arguments.split(' '))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let clock = Instant::now();
    let ended = command.spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("`filterduel {arguments}` ended with {}", ended.status).into());
    }
    Ok([
        clock.elapsed().as_secs_f64(),
        ended.rusage.maxrss as f64 / 1e6,
    ])
}

fn variable(name: &str) -> Result<String> {
    env::var(name).map_err(|_| format!("{name} is not set; start this with benchmarks/run").into())
}
