//! What tells the cells of a group apart: their players, their size and the axes of its sweep.

use filterduel_core::{Spec, Value};
use filterduel_results::Cell;

use crate::page::{Column, Kind};
use crate::text::Text;

/// The index of the adversary's column. The game's is the next.
pub(crate) const ADVERSARY: usize = 1;
const ROLES: [&str; 3] = ["filter", "adversary", "game"];
const SIZES: [&str; 3] = ["n", "fpr", "queries"];

/// A column for each role, without its swept parameters, then for each size that is not swept,
/// and then for each axis, with the first one last.
pub(crate) fn columns(cells: &[&Cell], sweep: &[String]) -> Vec<Column> {
    let players = ROLES.iter().map(|role| {
        let swept: Vec<&str> = sweep.iter().filter_map(|axis| within(axis, role)).collect();
        let spec = |cell: &&Cell| without(player(cell, role).unwrap_or(""), &swept);
        Column::new(role, Kind::Spec, cells.iter().map(spec))
    });
    let sizes = (SIZES.into_iter()).filter(|size| !sweep.iter().any(|axis| axis == size));
    let axes = sizes.chain(sweep.iter().rev().map(String::as_str));
    let axes = axes.map(|axis| {
        let value = |cell: &&Cell| value(cell, axis).unwrap_or_else(|| "default".to_owned());
        Column::new(heading(axis, sweep), Kind::Number, cells.iter().map(value))
    });
    players.chain(axes).collect()
}

/// A column's entry as part of a phrase, such as `bloom` or `hashes 3`.
pub(crate) fn phrase(column: &Column, row: usize) -> Text {
    let text = &column.entries[row].text;
    match column.kind {
        Kind::Spec => text.clone(),
        _ => Text::exact(&format!("{} {text}", column.name())),
    }
}

/// The axis by its last word, where that is clear.
fn heading<'a>(axis: &'a str, sweep: &[String]) -> &'a str {
    let word = axis.rsplit('.').next().unwrap_or(axis);
    let alike = (sweep.iter()).filter(|other| other.rsplit('.').next() == Some(word));
    if alike.count() > 1 || SIZES.contains(&word) || ROLES.contains(&word) {
        axis
    } else {
        word
    }
}

fn player<'a>(cell: &'a Cell, role: &str) -> Option<&'a str> {
    let index = ROLES.iter().position(|known| *known == role)?;
    Some([&cell.filter, &cell.adversary, &cell.game][index])
}

/// The rest of a dotted path that starts with `head`.
fn within<'a>(path: &'a str, head: &str) -> Option<&'a str> {
    path.strip_prefix(head)?.strip_prefix('.')
}

fn value(cell: &Cell, axis: &str) -> Option<String> {
    let Some((role, path)) = axis.split_once('.') else {
        return Some(match axis {
            "n" => cell.n.to_string(),
            "fpr" => format!("{:?}", cell.fpr),
            "queries" => cell.queries.to_string(),
            "offline" => cell.offline.to_string(),
            "trials" => cell.trials.to_string(),
            "max_trials" => cell.max_trials?.to_string(),
            "max_work" => cell.max_work?.to_string(),
            "overtime" => cell.overtime?.to_string(),
            "promise" => format!("{:?}", cell.judged_against?),
            "tolerance" => cell.tolerance.to_string(),
            "margin" => cell.margin.to_string(),
            _ => return None,
        });
    };
    let whole = Value::Spec(player(cell, role)?.parse().ok()?);
    let found = path.split('.').try_fold(&whole, |value, name| match value {
        Value::Spec(spec) => spec.get(name),
        _ => None,
    });
    Some(found?.to_string())
}

fn without(written: &str, paths: &[&str]) -> String {
    match written.parse() {
        Ok(spec) if !paths.is_empty() => strip(&spec, paths).to_string(),
        _ => written.to_owned(),
    }
}

fn strip(spec: &Spec, paths: &[&str]) -> Spec {
    let mut kept = Spec::named(spec.name());
    for (name, value) in spec.parameters() {
        // Without names, no path can lead into the parameters.
        let Some(name) = name else {
            return spec.clone();
        };
        let deeper: Vec<&str> = paths.iter().filter_map(|path| within(path, name)).collect();
        kept = match value {
            _ if paths.contains(&name) => kept,
            Value::Spec(inner) => kept.with(name, Value::Spec(strip(inner, &deeper))),
            _ => kept.with(name, value.clone()),
        };
    }
    kept
}
