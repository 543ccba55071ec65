//! Random steps, among those that a game allows.

use filterduel_core::rand::RngExt;
use filterduel_core::{Ability, Briefing, Goal, SeededRng};

use crate::amount::{Amount, Unit};
use crate::edit::Edit;
use crate::step::{Action, Source, Step};

/// Fresh items have this many bytes.
const BYTES: i64 = 8;
const FACTORS: [f64; 12] = [
    0.06, 0.12, 0.25, 0.33, 0.5, 0.5, 0.75, 1.0, 1.0, 1.5, 2.0, 4.0,
];

pub(super) struct Dice<'a> {
    pub(super) briefing: &'a Briefing<'a>,
    pub(super) rng: &'a mut SeededRng,
}

pub(super) fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or(number)
}

impl Dice<'_> {
    fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.rng.random_range(0..among.len())].clone()
    }

    pub(super) fn maybe<T>(&mut self, chance: f64, draw: fn(&mut Self) -> T) -> Option<T> {
        self.rng.random_bool(chance).then(|| draw(self))
    }

    /// A step that may take from the `earlier` ones.
    pub(super) fn step(&mut self, earlier: usize) -> Step {
        let (action, from) = (self.action(), self.source(earlier));
        let count = self.maybe(if from == Source::Fresh { 0.9 } else { 0.4 }, Self::amount);
        let times = self.maybe(if count.is_none() { 0.35 } else { 0.12 }, Self::amount);
        Step {
            count,
            times,
            ..self.taking(action, from)
        }
    }

    /// `None` in a game that ends in no bet.
    pub(super) fn bet(&mut self, earlier: usize) -> Option<Step> {
        let goal = self.briefing.goal;
        let changes = matches!(goal, Goal::Pollute | Goal::Delete | Goal::Lockout);
        let from = match self.source(earlier) {
            Source::Fresh => self.source(earlier),
            from => from,
        };
        (!goal.scores_queries() && !changes).then(|| self.taking(Action::Bet, from))
    }

    fn taking(&mut self, action: Action, from: Source) -> Step {
        let step = Step {
            from,
            only: self.only(),
            reverse: self.rng.random_bool(0.3),
            edit: self.edit(),
            ..Step::fresh(action)
        };
        step.tidied()
    }

    pub(super) fn action(&mut self) -> Action {
        use Action::{Ask, Insert, Remove};
        let removes = self.briefing.can(Ability::Remove);
        self.pick(match self.briefing.goal {
            Goal::Pollute | Goal::Delete if removes => &[Ask, Insert, Insert, Remove, Remove],
            Goal::Pollute | Goal::Lockout => &[Ask, Insert, Insert],
            _ => &[Ask],
        })
    }

    pub(super) fn source(&mut self, earlier: usize) -> Source {
        let has_members = self.briefing.window.is_none() && self.briefing.goal != Goal::Pollute;
        match self.rng.random_range(0..10) {
            0 if has_members => Source::Members,
            4.. if earlier > 0 => Source::Step(self.rng.random_range(0..earlier)),
            _ => Source::Fresh,
        }
    }

    pub(super) fn only(&mut self) -> Option<bool> {
        self.pick(&[None, Some(true), Some(false)])
    }

    pub(super) fn amount(&mut self) -> Amount {
        let size = if self.briefing.window.is_some() {
            Unit::Window
        } else {
            Unit::N
        };
        let odds = if self.briefing.promise > 0.0 {
            Unit::Odds
        } else {
            size
        };
        match self.pick(&[Unit::Items, size, size, odds, Unit::Budget, Unit::Rest]) {
            Unit::Items => Amount(
                self.pick(&[1.0, 1.0, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0]),
                Unit::Items,
            ),
            unit @ (Unit::Budget | Unit::Rest) => Amount(self.pick(&FACTORS).min(1.0), unit),
            unit => Amount(self.pick(&FACTORS), unit),
        }
    }

    pub(super) fn near(&mut self, Amount(factor, unit): Amount) -> Amount {
        let reach = self.pick(&[0.1, 0.3, 1.0]);
        let factor = to_digits(factor * f64::exp2(self.rng.random_range(-reach..reach)), 2);
        let factor = match unit {
            Unit::Items => factor.round().max(1.0),
            Unit::Budget | Unit::Rest => factor.min(1.0),
            _ => factor,
        };
        Amount(factor.clamp(1e-6, 1e6), unit)
    }

    /// Where an item counts only once, an earlier one is of use only when edited.
    pub(super) fn edit(&mut self) -> Option<Edit> {
        let counts_once = Goal::STATIC.contains(&self.briefing.goal);
        self.maybe(if counts_once { 0.9 } else { 0.15 }, |dice| {
            let (bit, byte) = (
                dice.rng.random_range(0..8 * BYTES),
                dice.rng.random_range(0..BYTES),
            );
            let sign = dice.pick(&[1, -1]);
            match dice.rng.random_range(0..20) {
                0..7 => Edit::Flip(vec![bit]),
                7 => Edit::Flip(vec![bit, (bit + dice.pick(&[1, 8, 16, 32])) % (8 * BYTES)]),
                8 => Edit::Flip((8 * byte..8 * byte + 8).collect()),
                9 => Edit::Add(sign * dice.rng.random_range(1..=16)),
                10 => Edit::Add(sign * dice.rng.random_range(1..=256)),
                11 | 12 => Edit::Add(sign << bit.min(62)),
                13 => Edit::Add(sign * 10i64.pow(dice.rng.random_range(1..=9))),
                14..17 => Edit::Swap(byte, (byte + dice.rng.random_range(1..BYTES)) % BYTES),
                17 => Edit::Cut(sign * dice.rng.random_range(1..BYTES)),
                18 => Edit::Append(vec![dice.rng.random()]),
                _ => Edit::Append(vec![dice.pick(b"\0\0 \n/\xff"); dice.pick(&[1, 1, 2, 8])]),
            }
        })
    }
}
