//! One move of a program, and how it is written.

use std::fmt;

use filterduel_core::{Error, Result, Spec, Value};

use crate::amount::Amount;
use crate::edit::Edit;

pub(crate) const MOST_STEPS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Ask,
    Insert,
    Remove,
    Bet,
}

const ACTIONS: [(&str, Action); 4] = [
    ("ask", Action::Ask),
    ("insert", Action::Insert),
    ("remove", Action::Remove),
    ("bet", Action::Bet),
];
const PARAMETERS: [&str; 6] = ["from", "only", "reverse", "edit", "count", "times"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Fresh,
    Members,
    /// The items of an earlier step, by its index.
    Step(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) action: Action,
    pub(crate) from: Source,
    /// Keeps the items that got this answer in that step.
    pub(crate) only: Option<bool>,
    pub(crate) reverse: bool,
    pub(crate) edit: Option<Edit>,
    /// By default, all that the source has, or one fresh item.
    pub(crate) count: Option<Amount>,
    /// How often each is sent in a row.
    pub(crate) times: Option<Amount>,
}

pub(crate) fn parse(steps: &[Spec]) -> Result<Vec<Step>> {
    if steps.len() > MOST_STEPS {
        let cause = format!(
            "it has {} steps, and the limit is {MOST_STEPS}",
            steps.len()
        );
        return Err(Error::invalid(cause));
    }
    let parse = |(index, spec)| {
        let step = Step::parse(spec, index).and_then(|step| match step.action {
            Action::Bet if index + 1 < steps.len() => Err(Error::invalid("a bet must come last")),
            _ => Ok(step),
        });
        step.map_err(|error| error.at(format_args!("step {}", index + 1)))
    };
    steps.iter().enumerate().map(parse).collect()
}

/// The steps of a whole `program(...)`.
pub(crate) fn read(program: &Spec) -> Result<Vec<Step>> {
    let Some(Value::List(steps)) = program.get("steps") else {
        return Err(Error::invalid("this is no program"));
    };
    let specs = steps.iter().map(|step| match step {
        Value::Spec(spec) => Ok(spec.clone()),
        _ => Err(Error::invalid("this is no step")),
    });
    parse(&specs.collect::<Result<Vec<_>>>()?)
}

pub(crate) fn write(steps: &[Step]) -> Spec {
    let steps = Vec::from_iter(steps.iter().map(Step::to_string)).join(", ");
    (format!("program(steps: [{steps}])").parse()).expect("each step is written as a spec")
}

impl Step {
    pub(crate) fn fresh(action: Action) -> Self {
        Self {
            action,
            from: Source::Fresh,
            only: None,
            reverse: false,
            edit: None,
            count: None,
            times: None,
        }
    }

    fn parse(spec: &Spec, index: usize) -> Result<Self> {
        let action = ACTIONS.iter().find(|(name, _)| *name == spec.name());
        let unknown = || Error::unknown("move", spec.name(), ACTIONS.map(|(name, _)| name));
        let (mut step, mut given) = (Self::fresh(action.ok_or_else(unknown)?.1), Vec::new());
        for (name, value) in spec.parameters() {
            let name =
                name.ok_or_else(|| Error::invalid("name each parameter, as in `count: 5`"))?;
            if given.contains(&name) {
                return Err(Error::invalid(format!("`{name}` is given twice")));
            }
            given.push(name);
            (step.set(name, value, index)).map_err(|error| error.at(format_args!("`{name}`")))?;
        }
        match step == step.clone().tidied() {
            true => Ok(step),
            false => Err(Error::invalid(
                "`only` needs an earlier step to take from, `reverse` and `edit` need that or the \
                 members, and a bet has no `count` or `times`",
            )),
        }
    }

    fn set(&mut self, name: &str, value: &Value, index: usize) -> Result<()> {
        let word = value.to_string();
        match (name, value, word.as_str()) {
            ("from", _, "fresh") => self.from = Source::Fresh,
            ("from", _, "members") => self.from = Source::Members,
            ("from", Value::Integer(step), _) if (1..=index as i128).contains(step) => {
                self.from = Source::Step(*step as usize - 1);
            }
            ("from", ..) => {
                return Err(Error::invalid(
                    "expected `fresh`, `members` or the number of an earlier step",
                ));
            }
            ("only", _, "yes" | "no") => self.only = Some(word == "yes"),
            ("only", ..) => return Err(Error::invalid("expected `yes` or `no`")),
            ("reverse", Value::Bool(reverse), _) => self.reverse = *reverse,
            ("reverse", ..) => return Err(Error::invalid("expected `true` or `false`")),
            ("edit", ..) => self.edit = Some(Edit::parse(value)?),
            ("count", ..) => self.count = Some(Amount::parse(value)?),
            ("times", ..) => self.times = Some(Amount::parse(value)?),
            _ => return Err(Error::unknown("parameter", name, PARAMETERS)),
        }
        Ok(())
    }

    /// Without the parameters that mean nothing for its action and its source.
    pub(crate) fn tidied(mut self) -> Self {
        if !matches!(self.from, Source::Step(_)) {
            self.only = None;
        }
        if self.from == Source::Fresh {
            (self.reverse, self.edit) = (false, None);
        }
        if self.action == Action::Bet {
            (self.count, self.times) = (None, None);
        }
        self
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = [
            match self.from {
                Source::Fresh => None,
                Source::Members => Some("members".to_owned()),
                Source::Step(index) => Some((index + 1).to_string()),
            },
            self.only
                .map(|yes| if yes { "yes" } else { "no" }.to_owned()),
            self.reverse.then(|| "true".to_owned()),
            self.edit.as_ref().map(Edit::to_string),
            self.count.map(|count| count.to_string()),
            self.times.map(|times| times.to_string()),
        ];
        let given = PARAMETERS.iter().zip(values);
        let given = given.filter_map(|(name, value)| Some(format!("{name}: {}", value?)));
        let (action, _) = ACTIONS[self.action as usize];
        write!(f, "{action}({})", Vec::from_iter(given).join(", "))
    }
}
