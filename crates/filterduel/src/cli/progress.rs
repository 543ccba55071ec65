use std::io::{IsTerminal, stderr};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use filterduel_engine::Event;
use filterduel_report::printable;
use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::output::notice;

/// The bar counts thousandths of a cell, so that it moves when there is only one.
const STEPS_IN_A_CELL: u64 = 1000;
const TEMPLATE: &str = "{elapsed_precise} {bar:24} {prefix} {wide_msg}";
/// Where there is no terminal, a line this often shows that a long run is alive.
const LOG_EVERY: Duration = Duration::from_secs(5);
const FIRST_LOG: Duration = Duration::from_secs(3);

/// Shows a run's progress on standard error.
pub(super) struct Progress {
    bar: ProgressBar,
    next_log: Option<Mutex<Instant>>,
    left: Mutex<Option<Duration>>,
}

impl Progress {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
        Self {
            bar: ProgressBar::new(0)
                .with_style(style)
                .with_finish(ProgressFinish::AndClear),
            next_log: (!stderr().is_terminal()).then(|| Mutex::new(Instant::now() + FIRST_LOG)),
            left: Mutex::default(),
        }
    }

    pub(super) fn show(&self, event: Event) {
        let bar = &self.bar;
        match event {
            Event::Notice(text) => bar.suspend(|| notice(text)),
            Event::Started(cells) => {
                bar.set_length(cells as u64 * STEPS_IN_A_CELL);
                bar.set_position(0);
                self.count_cells();
            }
            Event::Trials {
                cell, done, most, ..
            } => {
                self.within_cell(done, most);
                let (done, cell) = (HumanCount(done), printable(cell));
                bar.set_message(format!("{done} trials of {cell}"));
            }
            Event::Steps { done, total, .. } => {
                self.within_cell(done, total);
                let (done, total) = (HumanCount(done), HumanCount(total));
                bar.set_message(format!("item {done} of {total}"));
            }
            Event::Left(left) => {
                *self.left.lock().unwrap_or_else(PoisonError::into_inner) = Some(left);
                self.count_cells();
            }
            Event::Finished => {
                bar.inc(STEPS_IN_A_CELL);
                self.count_cells();
            }
            _ => {}
        }
        self.log();
    }

    fn within_cell(&self, done: u64, total: u64) {
        if self.bar.length() == Some(STEPS_IN_A_CELL) {
            let share = done as f64 / total as f64;
            self.bar
                .set_position((share * (STEPS_IN_A_CELL - 1) as f64) as u64);
        }
    }

    fn count_cells(&self) {
        let steps = [self.bar.position(), self.bar.length().unwrap_or(0)];
        let [done, all] = steps.map(|steps| steps / STEPS_IN_A_CELL);
        let left = *self.left.lock().unwrap_or_else(PoisonError::into_inner);
        let left = left.map(|left| {
            format!(
                ", about {} left",
                HumanDuration(left.max(Duration::from_secs(1)))
            )
        });
        (self.bar).set_prefix(format!("{done}/{all} cells{}", left.unwrap_or_default()));
    }

    fn log(&self) {
        let Some(next_log) = &self.next_log else {
            return;
        };
        let mut next_log = next_log.lock().unwrap_or_else(PoisonError::into_inner);
        if Instant::now() >= *next_log {
            // The gaps grow, so that a week's run does not fill a log.
            *next_log = Instant::now() + LOG_EVERY.max(self.bar.elapsed() / 10);
            notice(&format!("{}, {}", self.bar.prefix(), self.bar.message()));
        }
    }
}
