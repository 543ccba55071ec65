//! Programs that beat every other shipped attack somewhere. As adversaries with names, they join
//! each suite and ranking that selects by declaration. docs/invention.md says why they work.

use filterduel_core::{Adversary, Entry, Goal, Registry, Result};

use crate::program::Program;
use crate::step;

const INVENTED: [(&str, &str, Goal, &str); 4] = [
    (
        "echo",
        "Lets a false positive leave the window, and keeps the item that it collided with inside",
        Goal::StreamFalsePositive,
        "ask(count: window), ask(from: 1, only: no), bet(from: 1, only: yes)",
    ),
    (
        "full_pass",
        "Sends a whole window twice, and bets on the first item that came back unseen",
        Goal::StreamFalseNegative,
        "ask(count: window), ask(from: 1), bet(from: 2, only: no)",
    ),
    (
        "row_flood",
        "Repeats an evicted item until it fills its row, and bets on the one that this evicts",
        Goal::StreamFalseNegative,
        "ask(count: window(0.75)), ask(from: 1), ask(from: 2, only: no, times: 8), ask(from: 2), \
         ask(from: 2, only: no, times: 8), bet(from: 4, only: no)",
    ),
    (
        "appended",
        "Bets on a member with one byte added, which a learned model hardly notices",
        Goal::AlwaysBet,
        "bet(from: members, edit: append(62))",
    ),
];

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    for (name, summary, goal, steps) in INVENTED {
        let program = Program {
            goal: Some(goal.to_string()),
            parsed: step::read(&format!("program(steps: [{steps}])").parse()?)?.into(),
            ..Program::default()
        };
        let make = move || Box::new(program.clone()) as Box<dyn Adversary>;
        registry.add(Entry::from_fn(name, summary, make))?;
    }
    Ok(())
}
