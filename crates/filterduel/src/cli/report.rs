use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use filterduel_core::{Error, Result};
use filterduel_engine::load_results;
use filterduel_report::{csv, figures, html, latex, markdown, terminal};
use filterduel_results::Results;

use super::output::{Status, notice, print, screen};

/// Turn saved results into a web page, Markdown, LaTeX, CSV and plots
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel run --out runs/standard
  filterduel report runs/standard --out runs/standard
  filterduel report runs/standard --format csv > cells.csv
  filterduel report runs/standard --format latex > tables.tex")]
pub(super) struct Command {
    /// A run's folder, or its results.json
    results: PathBuf,
    /// Give this format only [default: the first four with --out, and terminal without]
    #[arg(long)]
    format: Option<Format>,
    /// Write into this folder, or to this one file if it ends in .html, .md, .csv, .svg, .tex or .txt
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// report.html: one page with every cell, which works offline
    Html,
    /// report.md: rankings and tables
    #[value(alias = "md")]
    Markdown,
    /// cells.csv: a row for each cell
    Csv,
    /// Rankings and plots, a file each; without a folder, the first
    Svg,
    /// report.txt: what `run` prints
    Terminal,
    /// tables.tex: tables for a paper, which need the booktabs package
    #[value(alias = "tex")]
    Latex,
}

impl Command {
    pub(super) fn execute(self) -> Result<Status> {
        let results = load_results(&self.results)?;
        let Some(out) = &self.out else {
            print(&match self.format {
                None | Some(Format::Terminal) => screen().results(&results),
                Some(format) => format.render(&results)?,
            })?;
            return Ok(Status::Done);
        };
        let files =
            match (Format::of_file(out), self.format) {
                (Some(named), Some(asked)) if named != asked => {
                    return Err(Error::invalid("this name's ending does not suit --format")
                        .at(out.display()));
                }
                (Some(format), _) => vec![(out.clone(), format.render(&results)?)],
                (None, _) if out.is_file() => {
                    return Err(Error::invalid("--out needs a folder, and this is a file")
                        .at(out.display()));
                }
                (None, format) => folder(&results, format)?
                    .into_iter()
                    .map(|(name, text)| (out.join(name), text))
                    .collect(),
            };
        if let Some((path, _)) = files
            .iter()
            .find(|(path, _)| is_same_file(path, &self.results))
        {
            return Err(
                Error::invalid("the report would overwrite its own results").at(path.display())
            );
        }
        write_files(&files).map(|()| Status::Done)
    }
}

/// Writes every format into the folder.
pub(super) fn write_all(results: &Results, out: &Path) -> Result<()> {
    let files = folder(results, None)?.into_iter();
    write_files(&Vec::from_iter(
        files.map(|(name, text)| (out.join(name), text)),
    ))
}

fn write_files(files: &[(PathBuf, String)]) -> Result<()> {
    for (path, text) in files {
        let failed = |cause| Error::invalid(format!("cannot write: {cause}")).at(path.display());
        write(path, text).map_err(failed)?;
    }
    let more = match files.len() - 1 {
        0 => String::new(),
        more => format!(", and {more} more beside it"),
    };
    notice(&format!("wrote {}{more}", files[0].0.display()));
    Ok(())
}

impl Format {
    fn of_file(path: &Path) -> Option<Self> {
        match &*path
            .extension()
            .filter(|_| !path.is_dir())?
            .to_str()?
            .to_lowercase()
        {
            "html" | "htm" => Some(Self::Html),
            "md" => Some(Self::Markdown),
            "csv" => Some(Self::Csv),
            "svg" => Some(Self::Svg),
            "tex" => Some(Self::Latex),
            "txt" => Some(Self::Terminal),
            _ => None,
        }
    }

    /// One document that stands alone.
    fn render(self, results: &Results) -> Result<String> {
        Ok(match self {
            Self::Html => html(results),
            Self::Markdown => markdown(results, &[]),
            Self::Latex => latex(results),
            Self::Csv => csv(results),
            Self::Svg => {
                figures(results)
                    .into_iter()
                    .next()
                    .ok_or_else(nothing_to_plot)?
                    .svg
            }
            Self::Terminal => terminal(results),
        })
    }
}

fn nothing_to_plot() -> Error {
    Error::invalid("these results have no score, sweep or curve to plot")
}

/// The files of a report's folder, by name. There is at least one.
fn folder(results: &Results, format: Option<Format>) -> Result<Vec<(String, String)>> {
    let wants = |this| format.is_none_or(|format| format == this);
    let figures = if wants(Format::Svg) {
        figures(results)
    } else {
        Vec::new()
    };
    let documents = [
        wants(Format::Html).then(|| ("report.html", html(results))),
        wants(Format::Markdown).then(|| ("report.md", markdown(results, &figures))),
        wants(Format::Csv).then(|| ("cells.csv", csv(results))),
        (format == Some(Format::Terminal)).then(|| ("report.txt", terminal(results))),
        (format == Some(Format::Latex)).then(|| ("tables.tex", latex(results))),
    ];
    let documents = documents
        .into_iter()
        .flatten()
        .map(|(name, text)| (name.to_owned(), text));
    let files: Vec<_> = documents
        .chain(
            figures
                .into_iter()
                .map(|figure| (figure.file_name, figure.svg)),
        )
        .collect();
    if files.is_empty() {
        Err(nothing_to_plot())
    } else {
        Ok(files)
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Replaces the file, and so never writes through a link into another.
fn write(path: &Path, text: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    _ = fs::remove_file(path);
    std::io::Write::write_all(&mut fs::File::create_new(path)?, text.as_bytes())
}
