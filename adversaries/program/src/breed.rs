//! Changes and simplifies programs. Nothing here knows an attack.

mod draw;

use filterduel_core::rand::RngExt;
use filterduel_core::{Breeder, Briefing, Result, SeededRng, Spec};

use self::draw::Dice;
use crate::amount::{Amount, Unit};
use crate::step::{Action, Source, Step, read, write};

const MOST_DRAWN: usize = 4;
const MOST_BRED: usize = 8;

pub(crate) struct Programs;

impl Breeder for Programs {
    fn blank(&self) -> Spec {
        write(&[])
    }

    fn draw(&self, briefing: &Briefing, rng: &mut SeededRng) -> Spec {
        let mut dice = Dice { briefing, rng };
        let moves = dice.rng.random_range(1..=MOST_DRAWN);
        let mut steps = Vec::from_iter((0..moves).map(|index| dice.step(index)));
        steps.extend(dice.bet(moves));
        write(&steps)
    }

    fn mutate(&self, parent: &Spec, briefing: &Briefing, rng: &mut SeededRng) -> Result<Spec> {
        let (mut steps, mut dice) = (read(parent)?, Dice { briefing, rng });
        loop {
            change(&mut steps, &mut dice);
            if dice.rng.random_bool(0.6) {
                return Ok(write(&steps));
            }
        }
    }

    fn simpler(&self, spec: &Spec) -> Result<Vec<Spec>> {
        let steps = read(spec)?;
        let moves = (0..steps.len()).filter(|index| steps[*index].action != Action::Bet);
        let mut simpler = Vec::from_iter(moves.map(|index| without(&steps, index)));
        let plainer: [fn(&mut Step); 7] = [
            |step| step.times = None,
            |step| step.edit = None,
            |step| step.only = None,
            |step| step.reverse = false,
            |step| step.count = None,
            |step| step.count = step.count.map(rounder),
            |step| step.times = step.times.map(rounder),
        ];
        for plain in plainer {
            for index in 0..steps.len() {
                let mut changed = steps.clone();
                plain(&mut changed[index]);
                simpler.extend((changed != steps).then_some(changed));
            }
        }
        Ok(simpler.iter().map(|steps| write(steps)).collect())
    }

    fn explain(&self, spec: &Spec, briefing: &Briefing) -> Result<Vec<String>> {
        let (steps, is_stream) = (read(spec)?, briefing.window.is_some());
        if steps.is_empty() {
            return Ok(vec!["Do nothing.".to_owned()]);
        }
        let words = |step| crate::words::explain(step, &steps, is_stream);
        Ok(steps.iter().map(words).collect())
    }
}

fn change(steps: &mut Vec<Step>, dice: &mut Dice) {
    let moves = steps
        .iter()
        .filter(|step| step.action != Action::Bet)
        .count();
    if moves == 0 || (moves < MOST_BRED && dice.rng.random_bool(0.2)) {
        return add(steps, dice.rng.random_range(0..=moves), dice);
    }
    if moves > 1 && dice.rng.random_bool(0.1) {
        *steps = without(steps, dice.rng.random_range(0..moves));
        return;
    }
    let index = dice.rng.random_range(0..steps.len());
    let mut step = steps[index].clone();
    match dice.rng.random_range(0..12) {
        0 => step.from = dice.source(index),
        1 => step.only = dice.only(),
        2 => step.reverse ^= true,
        3 => step.edit = dice.edit(),
        4 => step.count = dice.maybe(0.7, Dice::amount),
        5 => step.times = dice.maybe(0.5, Dice::amount),
        6 if step.action != Action::Bet => step.action = dice.action(),
        7 => step.times = step.times.map(|times| dice.near(times)),
        _ => step.count = step.count.map(|count| dice.near(count)),
    }
    steps[index] = step.tidied();
}

/// Puts a random step in. Half of the time, those that took from its source then take from it.
fn add(steps: &mut Vec<Step>, place: usize, dice: &mut Dice) {
    let (new, takes_over) = (dice.step(place), dice.rng.random_bool(0.5));
    for step in &mut steps[place..] {
        step.from = match step.from {
            from @ Source::Step(_) if takes_over && from == new.from => Source::Step(place),
            Source::Step(index) if index >= place => Source::Step(index + 1),
            from => from,
        };
    }
    steps.insert(place, new);
}

/// Those that took from the step take from its source.
fn without(steps: &[Step], place: usize) -> Vec<Step> {
    let mut steps = steps.to_vec();
    let gone = steps.remove(place);
    let mend = |mut step: Step| {
        step.from = match step.from {
            Source::Step(index) if index == place => gone.from,
            Source::Step(index) if index > place => Source::Step(index - 1),
            from => from,
        };
        step.tidied()
    };
    steps.into_iter().map(mend).collect()
}

/// The factor to one digit. One of a single digit becomes 1.
fn rounder(Amount(factor, unit): Amount) -> Amount {
    let rounded = draw::to_digits(factor, 1);
    Amount(
        if rounded == factor && unit != Unit::Items {
            1.0
        } else {
            rounded
        },
        unit,
    )
}
