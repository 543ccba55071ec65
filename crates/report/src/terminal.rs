use comfy_table::{Table, presets};
use filterduel_results::{Cell, Results, Verdict};

use crate::figures::{printable, rate};

/// The results as plain text: one cell in full, or the scores of many.
pub fn terminal(results: &Results) -> String {
    let mut parts = match &results.cells[..] {
        [cell] => vec![one_cell(cell)],
        _ => vec![scores(results)],
    };
    for (cell, expected) in results.surprises() {
        parts.push(format!("expected {expected:?}: {}", one_cell(cell)));
    }
    let errors = results
        .cells
        .iter()
        .filter(|cell| cell.verdict == Verdict::Error);
    parts.extend(errors.filter(|_| results.cells.len() > 1).map(one_cell));
    printable(&parts.join("\n"))
}

fn one_cell(cell: &Cell) -> String {
    format!(
        "{} against {} in {}\n{}: {}\nrate {} ({} to {}), promise {}, {} trials\n{:?}\n",
        cell.filter,
        cell.adversary,
        cell.game,
        cell.verdict,
        cell.reason,
        rate(cell.rate),
        rate(cell.low),
        rate(cell.high),
        rate(cell.promise),
        cell.trials,
        cell.details,
    )
}

fn scores(results: &Results) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header(["family", "access", "filter", "score", "from high"]);
    for score in &results.scores {
        let (low, high) = (
            format!("{:.0}", score.score),
            format!("{:.0}", score.score_high),
        );
        table.add_row([
            score.family.clone(),
            score.access.to_string(),
            score.filter.clone(),
            low,
            high,
        ]);
    }
    table.trim_fmt() + "\n"
}
