use std::path::{Path, PathBuf};

use clap::{Args, Parser};
use filterduel_audit::{Audit, Evidence, Replay, replay_cell};
use filterduel_core::{Error, Registry, Result, Spec};
use filterduel_engine::RESULTS;
use filterduel_keys::{KeyFile, read_text};
use filterduel_report::printable;
use filterduel_results::{Results, Verdict};
use serde_json::{Value, json};

use super::flags::Keys;
use super::output::{Status, print};

/// Run saved evidence again, to see whether a fault is still there
#[derive(Args)]
#[command(after_help = "\
The evidence names its filter, and a process(..) there starts that command. For a file from someone
else, read it first or give your own --filter.

Examples:
  filterduel replay filterduel-evidence/fixed_hashing.json
  filterduel replay filterduel-evidence --filter 'process(command: [\"python3\", \"fixed.py\"])'
  filterduel replay runs/mine --cell 3

Exit status: 0 nothing reproduced, 1 a fault reproduced, 2 bad input, 3 the filter failed")]
pub(super) struct Command {
    /// Evidence from an audit, the results of any run, or a folder that holds either
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Try it on this filter in place of the one that it names
    #[arg(long, value_name = "SPEC")]
    filter: Option<Spec>,
    /// Of saved results, replay only this cell, counting from 0
    #[arg(long, value_name = "INDEX")]
    cell: Option<usize>,
    /// Print the outcomes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    keys: Keys,
}

/// The key flags that a run saved.
#[derive(Parser)]
struct SavedKeys {
    #[command(flatten)]
    keys: Keys,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut outcomes = Vec::new();
        let mut show = |what: String, replay: Replay| {
            outcomes
                .push(json!({"what": what, "reproduced": replay.reproduced, "seen": replay.seen}));
            print(&if self.json {
                String::new()
            } else {
                printable(&format!("{what}\n  {replay}\n"))
            })
        };
        for path in &self.paths {
            for file in files(path)? {
                let replayed = self.replay(registry, &read_text(&file)?, &mut show);
                replayed.map_err(|error| error.at(file.display()))?;
            }
        }
        let reproduced = outcomes.iter().any(|outcome| outcome["reproduced"] == true);
        if self.json {
            let document = json!({"format": 1, "replays": outcomes});
            print(&format!("{document:#}\n"))?;
        } else if outcomes.is_empty() {
            print("nothing to replay: no finding, and no broken cell\n")?;
        }
        Ok(Status::of_gate(reproduced))
    }

    fn replay(
        &self,
        registry: &Registry,
        text: &str,
        show: &mut impl FnMut(String, Replay) -> Result<()>,
    ) -> Result<()> {
        let document: Value = serde_json::from_str(text).unwrap_or_default();
        let evidence = match (&document["findings"], &document["cells"], self.cell) {
            (Value::Array(findings), _, None) => findings
                .iter()
                .map(|finding| finding["evidence"].to_string())
                .collect(),
            (_, Value::Array(_), _) => {
                return self.cells(registry, &Results::from_json(text)?, show);
            }
            (.., Some(_)) => return Err(Error::invalid("`--cell` needs the results of a run")),
            _ => vec![text.to_owned()],
        };
        for text in evidence {
            let evidence = Evidence::from_json(&text)?;
            let filter = self.filter.as_ref().unwrap_or(evidence.filter());
            let replay = Audit::new(registry, filter.clone()).replay(&evidence)?;
            show(format!("{} in {filter}", evidence.cause()), replay)?;
        }
        Ok(())
    }

    fn cells(
        &self,
        registry: &Registry,
        results: &Results,
        show: &mut impl FnMut(String, Replay) -> Result<()>,
    ) -> Result<()> {
        let cells = results.cells.iter().enumerate();
        let broken = cells.filter(|(_, cell)| cell.verdict == Verdict::Broken);
        let chosen: Vec<_> = broken
            .filter(|(i, _)| self.cell.is_none_or(|only| only == *i))
            .collect();
        if let (Some(index), []) = (self.cell, &chosen[..]) {
            return Err(Error::invalid(format!("there is no broken cell {index}")));
        }
        let keys = self.keys(results)?;
        let other = self.filter.as_ref();
        for (index, cell) in chosen {
            let replay = replay_cell(registry, cell, results.seed, keys.as_ref(), other)?;
            let filter = other.map_or(cell.filter.clone(), Spec::to_string);
            let attack = format!("{} in {}", cell.adversary, cell.game);
            show(format!("cell {index}: {filter} against {attack}"), replay)?;
        }
        Ok(())
    }

    /// The keys given here, or else those that the run was played on.
    fn keys(&self, results: &Results) -> Result<Option<KeyFile>> {
        match (self.keys.open()?, &results.keys) {
            (None, Some(saved)) => {
                let start = ["replay".to_owned(), format!("--keys={}", saved.file)];
                let flags = SavedKeys::try_parse_from(start.iter().chain(&saved.flags));
                let keys = flags.map_err(Error::invalid)?.keys.open();
                keys.map_err(|error| error.at("the run's keys, which `--keys` can replace"))
            }
            (given, _) => Ok(given),
        }
    }
}

/// A file itself; or a folder's results; or else all the JSON files in it.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    } else if path.join(RESULTS).exists() {
        return Ok(vec![path.join(RESULTS)]);
    }
    let entries = path
        .read_dir()
        .map_err(|cause| Error::invalid(cause).at(path.display()))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension == "json")
    });
    files.sort();
    match files.is_empty() {
        true => Err(Error::invalid("it holds no evidence and no results").at(path.display())),
        false => Ok(files),
    }
}
