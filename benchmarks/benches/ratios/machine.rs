//! What a run says of its CPU.

use std::fs;
use std::process::Command;

use filterduel_benchmarks::workloads::late_stores;
use filterduel_benchmarks::{Result, best, time};
use filterduel_mac::Cpu;

/// Where loads do not wait, grouping the stores gains next to nothing.
const WAITS_FROM: f64 = 2.0;

pub(crate) fn describe() -> Result<String> {
    let (mut one, mut eight) = (late_stores::<1>(), late_stores::<8>());
    let [one, eight] = best(200, || Ok([time(&mut one)?, time(&mut eight)?]))?;
    let verb = if one / eight >= WAITS_FROM {
        "waits"
    } else {
        "does not wait"
    };
    Ok(format!(
        "CPU: {}, using {}.\nA load {verb} for the address of the store before it: the bare loop \
         takes {one:.2} ns a store one by one, and {eight:.2} ns in groups of eight.",
        name().unwrap_or_else(|| format!("an unnamed {}", std::env::consts::ARCH)),
        Cpu::best().name(),
    ))
}

/// Virtual machines often give a bare brand, so the family and the model follow it.
fn name() -> Option<String> {
    let Ok(info) = fs::read_to_string("/proc/cpuinfo") else {
        let mut sysctl = Command::new("sysctl");
        let output = sysctl
            .args(["-n", "machdep.cpu.brand_string"])
            .output()
            .ok()?;
        let brand = String::from_utf8(output.stdout).ok()?;
        return output.status.success().then(|| brand.trim().to_owned());
    };
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        Some(fields.find(|(key, _)| key.trim() == name)?.1.trim())
    };
    let (brand, family, model) = (field("model name")?, field("cpu family")?, field("model")?);
    Some(format!("{brand} (family {family}, model {model})"))
}
