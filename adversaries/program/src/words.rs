//! A step in plain words.

use crate::amount::{Amount, Unit};
use crate::edit::{Edit, listed};
use crate::step::{Action, Source, Step};

pub(crate) fn explain(step: &Step, steps: &[Step], is_stream: bool) -> String {
    let verb = match step.action {
        Action::Ask if is_stream => "Send",
        Action::Ask => "Look up",
        Action::Insert => "Insert",
        Action::Remove => "Remove",
        Action::Bet => "Bet on",
    };
    let is_one = step.action == Action::Bet || step.count == Some(Amount::ONE);
    let end = if step.reverse { "last" } else { "first" };
    let source = match step.from {
        Source::Fresh => None,
        Source::Members => Some("the members".to_owned()),
        Source::Step(index) => {
            let kept = (step.only).map_or("", |yes| answered(steps[index].action, yes, is_stream));
            Some(format!("the items of step {}{kept}", index + 1))
        }
    };
    let what = match (source, step.count) {
        (None, Some(count @ Amount(_, Unit::Items))) if !is_one => format!("{count} fresh items"),
        (None, Some(count)) if !is_one => format!("as many fresh items as {}", amount(count)),
        (None, _) => "one fresh item".to_owned(),
        (Some(source), _) if is_one => format!("the {end} of {source}"),
        (Some(source), Some(count)) => format!("{source}, from the {end}, up to {}", amount(count)),
        (Some(source), None) if step.reverse => format!("{source}, last first"),
        (Some(source), None) => source,
    };
    let edit = step
        .edit
        .as_ref()
        .map(|edit| format!(", with {}", change(edit)));
    let times = step.times.map(|times| match times.1 {
        Unit::Items => format!(", {} times in a row", times.0),
        _ => format!(", in a row as many times as {}", amount(times)),
    });
    let remarks: String = [edit, times].into_iter().flatten().collect();
    format!("{verb} {what}{remarks}.")
}

fn answered(action: Action, yes: bool, is_stream: bool) -> &'static str {
    let [no_words, yes_words] = match action {
        Action::Insert | Action::Remove => [" that were refused", " that were accepted"],
        _ if is_stream => [" that were called new", " that were called duplicates"],
        _ => [" that read absent", " that read present"],
    };
    if yes { yes_words } else { no_words }
}

fn amount(Amount(factor, unit): Amount) -> String {
    let unit = match unit {
        Unit::Items => return factor.to_string(),
        Unit::Odds => return format!("{factor} ÷ the promise"),
        Unit::Window => "the window",
        Unit::N => "n",
        Unit::Budget => "the budget",
        Unit::Rest => "the rest of the budget",
    };
    if factor == 1.0 {
        unit.to_owned()
    } else {
        format!("{factor} × {unit}")
    }
}

fn change(edit: &Edit) -> String {
    match edit {
        Edit::Flip(bits) if bits.len() == 1 => format!("bit {} flipped", bits[0]),
        Edit::Flip(bits) => format!("bits {} flipped", listed(bits)),
        Edit::Add(number) => format!("{number} added"),
        Edit::Swap(first, second) => format!("bytes {first} and {second} swapped"),
        Edit::Cut(bytes @ 0..) => format!("{bytes} of the last bytes cut"),
        Edit::Cut(bytes) => format!("{} of the first bytes cut", bytes.unsigned_abs()),
        Edit::Append(bytes) => format!("the bytes [{}] appended", listed(bytes)),
    }
}
