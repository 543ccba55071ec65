//! `experiments`: the thesis's timings, as Markdown tables.

use std::time::Duration;

use clap::{Args, ValueEnum};
use filterduel::{Error, Result, Seed};
use secure_bandits::crypto::{KEY_BITS, Keys, Secrecy, SecretKey};
use secure_bandits::network::{Party, Protocol};
use secure_bandits::rejects::{self, Rejects};
use secure_bandits::timing::{shares, timed};
use secure_bandits::ucb::{self, Ucb};

/// The six scenarios of Figure 7.3, as runs of arms with one mean.
const SCENARIOS: [&[(usize, f64)]; 6] = [
    &[(1, 0.9), (9, 0.8)],
    &[(1, 0.9), (1, 0.6)],
    &[(1, 0.9), (1, 0.8)],
    &[(1, 0.9), (3, 0.8), (3, 0.7), (3, 0.6)],
    &[(1, 0.9), (9, 0.6)],
    &[(1, 0.55), (1, 0.2), (8, 0.1)],
];
const UCB_TIMES: &str = "UCB | UCB-D | UCB-DS | UCB-DS2";
const UCB_SHARES: &str = "DO | U | AS | least R | most R";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Figure {
    #[value(name = "6.3")]
    Rejects,
    #[value(name = "7.3")]
    Budgets,
    #[value(name = "7.4")]
    Arms,
}

/// Time the protocols as the thesis's figures do, and print Markdown tables
#[derive(Args)]
pub(crate) struct Command {
    /// The figures; by default all, which take a few minutes
    figures: Vec<Figure>,
    /// The runs that each time is the mean of
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The length of each Paillier modulus
    #[arg(long, default_value_t = KEY_BITS)]
    key_bits: u32,
    /// Divide every budget by this, for a quick look
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=500))]
    shrink: u32,
}

/// A Markdown table.
fn table(title: &str, columns: &str, rows: &[String]) -> String {
    let rule = " --: |".repeat(columns.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("## {title}\n\n| {columns} |\n|{rule}\n{rows}\n")
}

/// In milliseconds, to about three digits.
fn milliseconds(time: Duration) -> String {
    let time = time.as_secs_f64() * 1e3;
    let decimals = (2.0 - time.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{time:.decimals$}")
}

impl Command {
    pub(crate) fn execute(self) -> Result<String> {
        SecretKey::check_bits(self.key_bits)?;
        let mut text = format!(
            "Milliseconds of one thread's CPU time, with Paillier keys of {} bits. Making the keys \
             is left out.\nRuns in each mean: {}. Every protocol returned what its plain algorithm \
             did.\n\n",
            self.key_bits, self.runs
        );
        let wanted = |figure: &&Figure| self.figures.is_empty() || self.figures.contains(figure);
        for figure in Figure::value_variants().iter().filter(wanted) {
            text += &match figure {
                Figure::Rejects => self.rejects(),
                Figure::Budgets => self.budgets(),
                Figure::Arms => self.arms(),
            }?;
        }
        Ok(format!("{}\n", text.trim_end()))
    }

    fn budget(&self, full: usize) -> usize {
        full / self.shrink as usize
    }

    /// The mean times of the plain algorithm and of the protocol.
    fn time<P: Protocol>(
        &self,
        keys: &Keys,
        make: impl Fn(Seed) -> Result<P>,
    ) -> Result<[String; 2]> {
        let mut totals = [Duration::ZERO; 2];
        for index in 0..self.runs {
            let run = make(Seed::new(index.into()))?;
            let (expected, plain) = timed(|| run.plain_result())?;
            let (outcome, secure) = timed(|| run.run(keys, run.rounds(), |_| Ok(())))?;
            if outcome?.result != Some(expected) {
                return Err(Error::failed("a protocol and its plain algorithm differ"));
            }
            totals = [totals[0] + plain, totals[1] + secure];
        }
        Ok(totals.map(|total| milliseconds(total / self.runs)))
    }

    /// Each participant's part of the time, in percent.
    fn percents<P: Protocol>(
        &self,
        keys: &Keys,
        make: impl Fn(Seed) -> Result<P>,
    ) -> Result<Vec<(Party, f64)>> {
        let mut spent = std::collections::BTreeMap::new();
        for index in 0..self.runs {
            for (party, time) in shares(&make(Seed::new(index.into()))?, keys)? {
                *spent.entry(party).or_insert(0.0) += time.as_secs_f64();
            }
        }
        let total: f64 = spent.values().sum();
        let percent = |(party, time)| (party, 100.0 * time / total);
        Ok(spent.into_iter().map(percent).collect())
    }

    fn rejects(&self) -> Result<String> {
        let (mut rows, mut parts) = (Vec::new(), Vec::new());
        for arms in [5, 10, 15] {
            let make = |budget, seed| {
                Rejects::new(rejects::Setting::noisy(arms, budget, self.key_bits), seed)
            };
            let keys = make(arms + 1, Seed::new(0))?.keys(arms)?;
            for budget in [100_000, 200_000, 300_000, 400_000].map(|n| self.budget(n)) {
                let [plain, secure] = self.time(&keys, |seed| make(budget, seed))?;
                rows.push(format!("{arms} | {budget} | {plain} | {secure}"));
            }
            if parts.is_empty() {
                parts = self.percents(&keys, |seed| make(self.budget(400_000), seed))?;
            }
        }
        let (names, percents): (Vec<_>, Vec<_>) = (parts.iter())
            .map(|(party, percent)| (party.to_string(), format!("{percent:.1}%")))
            .unzip();
        let times = "Figure 6.3a: Successive Rejects against K and N";
        let zoom = format!("Figure 6.3b: shares at K = 5, N = {}", self.budget(400_000));
        Ok(table(times, "K | N | SR | SR-secured", &rows)
            + &table(&zoom, &names.join(" | "), &[percents.join(" | ")]))
    }

    /// A row of times for each budget, and a row of UCB-DS's shares at the last.
    fn ucb(&self, scenario: &[(usize, f64)], budgets: &[usize]) -> Result<(Vec<String>, String)> {
        let repeated = |&(arms, mean)| std::iter::repeat_n(mean, arms);
        let means = Vec::from_iter(scenario.iter().flat_map(repeated));
        let make = |secrecy, hides_leader, budget, seed| {
            let setting = ucb::Setting {
                arms: means.len(),
                budget,
                key_bits: self.key_bits,
                secrecy,
                hides_leader,
            };
            Ucb::with_means(setting, means.clone(), seed)
        };
        let keys = |secrecy| make(secrecy, true, means.len() + 1, Seed::new(0))?.keys(usize::MAX);
        let (no_keys, keys) = (keys(Secrecy::Clear)?, keys(Secrecy::Full)?);
        let (mut rows, mut last) = (Vec::new(), 0);
        for budget in budgets.iter().map(|budget| self.budget(*budget)) {
            if budget > means.len() {
                let [plain, d] = self.time(&no_keys, |s| make(Secrecy::Clear, false, budget, s))?;
                let [_, ds] = self.time(&keys, |s| make(Secrecy::Full, false, budget, s))?;
                let [_, ds2] = self.time(&keys, |s| make(Secrecy::Full, true, budget, s))?;
                rows.push(format!("{budget} | {plain} | {d} | {ds} | {ds2}"));
                last = budget;
            }
        }
        let parts = self.percents(&keys, |seed| make(Secrecy::Full, false, last, seed))?;
        let (mut percents, mut nodes) = (Vec::new(), Vec::new());
        for (party, percent) in parts {
            match party {
                Party::Arm(_) => nodes.push(percent),
                _ => percents.push(percent),
            }
        }
        percents.push(nodes.iter().copied().fold(100.0, f64::min));
        percents.push(nodes.iter().copied().fold(0.0, f64::max));
        let percents = Vec::from_iter(percents.iter().map(|percent| format!("{percent:.1}%")));
        Ok((rows, format!("{last} | {}", percents.join(" | "))))
    }

    /// The two tables of a figure on UCB, whose scenarios each have a label.
    fn ucb_tables<'a>(
        &self,
        [figure, against, columns]: [&str; 3],
        scenarios: impl IntoIterator<Item = (String, &'a [(usize, f64)])>,
        budgets: &[usize],
    ) -> Result<String> {
        let (mut times, mut parts) = (Vec::new(), Vec::new());
        for (label, scenario) in scenarios {
            let (rows, zoom) = self.ucb(scenario, budgets)?;
            times.extend(rows.iter().map(|row| format!("{label} | {row}")));
            parts.push(format!("{label} | {zoom}"));
        }
        let title = format!("Figure {figure}: UCB against {against}");
        let zoom = format!("Figure {figure}: shares in UCB-DS");
        Ok(
            table(&title, &format!("{columns} | N | {UCB_TIMES}"), &times)
                + &table(&zoom, &format!("{columns} | N | {UCB_SHARES}"), &parts),
        )
    }

    fn budgets(&self) -> Result<String> {
        let scenarios = (1..).zip(SCENARIOS).map(|(number, scenario)| {
            let arms: usize = scenario.iter().map(|(arms, _)| arms).sum();
            (format!("{number} | {arms}"), scenario)
        });
        let budgets = [100, 1000, 10_000, 100_000];
        self.ucb_tables(["7.3", "N", "scenario | K"], scenarios, &budgets)
    }

    /// The thesis stops at 20 arms here. 100 is the size of Figure 7.5's largest scenarios.
    fn arms(&self) -> Result<String> {
        let means = [5, 10, 15, 20, 100].map(|arms| (arms, [(1, 0.9), (arms - 1, 0.8)]));
        let scenarios = (means.iter()).map(|(arms, means)| (arms.to_string(), &means[..]));
        self.ucb_tables(["7.4", "K", "K"], scenarios, &[100_000])
    }
}
