//! The rows of the Python package `filterduel-blocked`, which `python_calls.py` times.

use std::process::{Command, Stdio};

use filterduel_benchmarks::{Result, Target, row};

use crate::commands::variable;

pub(crate) fn python() -> Result<()> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python_calls.py");
    let mut python = Command::new(variable("PYTHON")?);
    let output = python.arg(script).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{script} ended with {}", output.status).into());
    }
    for line in String::from_utf8(output.stdout)?.lines() {
        let [what, ours, theirs, most] = Vec::from_iter(line.split('\t'))[..] else {
            return Err(format!("{script} printed `{line}`").into());
        };
        let target = most.parse().map_or(Target::None, Target::AtMost);
        let what = format!("Python KeyedBlocked ÷ rbloom, {what}");
        row(&what, [ours.parse()?, theirs.parse()?], "ns", target);
    }
    Ok(())
}
