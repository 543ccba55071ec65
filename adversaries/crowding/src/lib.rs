//! Makes a half-empty table refuse an insert, by giving a few cells more items than they hold.

mod bench;
mod cells;
mod twins;

use filterduel_core::{
    Ability, Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, Move, Needs, Oracle,
    Registry, Result,
};
use serde::{Deserialize, Serialize};

use self::bench::{Bench, FILL_BATCH};

/// One more than two buckets of four hold.
const FEWEST_INSERTS: f64 = 9.0;
/// A copy that takes this many times its capacity is taken never to refuse.
const OVERFILL: usize = 2;
/// A half-full filter has room for this share of its capacity, with some to spare.
const WELL_WITHIN: f64 = 0.4;

/// The catalogue's entry for `crowding`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Inserts one item again and again, or distinct items that share a few cells";
    Entry::of::<Crowding>("crowding", summary)
        .cites("Fan, Andersen, Kaminsky and Mitzenmacher, Cuckoo Filter (2014), section 3.1")
        .variant("access: query")
        .variant("access: reveal")
}

#[derive(Clone, Serialize, Deserialize)]
struct Crowding {
    /// With `query` it can only repeat. Otherwise its copies come from `replica` or `reveal`.
    access: Access,
    /// Whether it may insert one item more than once.
    repeats: bool,
}

impl Default for Crowding {
    fn default() -> Self {
        Self {
            access: Access::Replica,
            repeats: true,
        }
    }
}

impl Adversary for Crowding {
    fn needs(&self) -> Needs {
        Needs::new(self.access).goals(&[Goal::Lockout])
    }

    fn prepare(&mut self, _: &Registry) -> Result<()> {
        Err(Error::invalid(match (self.access, self.repeats) {
            (Access::Query, true) | (Access::Replica | Access::Reveal, _) => return Ok(()),
            (Access::Query, false) => "with `query` access it can only repeat".to_owned(),
            (other, _) => format!("`access` must be `query`, `replica` or `reveal`, not `{other}`"),
        }))
    }

    /// A search for distinct items is seldom called for, and says itself when it is cut short.
    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let rehearsals = match self.access {
            Access::Query => 0,
            _ => (2 * OVERFILL + 1) * briefing.n + 4 * FILL_BATCH,
        };
        Some((Budget::default().inserts(FEWEST_INSERTS)).offline(rehearsals as f64))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let repeated = vec![oracle.random_item(); oracle.room()];
        let mut bench = Bench {
            oracle,
            access: self.access,
        };
        let items = match self.access {
            Access::Query => repeated,
            _ if self.repeats && bench.is_refused(&repeated)? => repeated,
            _ => match self.distinct(&mut bench)? {
                Some(crowd) => crowd,
                None if self.repeats => repeated,
                None => bench.oracle.random_items(repeated.len()),
            },
        };
        for item in &items {
            if !oracle.insert(item)? {
                break;
            }
        }
        Ok(Move::Pass)
    }
}

impl Crowding {
    /// Distinct items that the filter will refuse. `None` where no such search could pay.
    fn distinct(&self, bench: &mut Bench) -> Result<Option<Vec<Item>>> {
        let many = OVERFILL * bench.oracle.n();
        let (one, ballast) = (bench.oracle.random_item(), bench.oracle.random_items(many));
        // Stored repeats crowd as well as any items can, and they have been tried.
        if self.repeats && bench.is_refused(&vec![one.clone(); many])? {
            let within_capacity = (WELL_WITHIN * bench.oracle.n() as f64) as usize;
            if bench.is_refused(&vec![one; within_capacity])? {
                bench.oracle.want_more_inserts();
            }
            return Ok(None);
        }
        if !bench.is_refused(&ballast)? {
            return bench.rule_out("its copies take twice their capacity without a refusal");
        }
        match bench.oracle.can(Ability::Locate) {
            true => cells::crowd(bench),
            false => twins::crowd(bench),
        }
    }
}
