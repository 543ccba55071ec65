//! What the referee lets an adversary do to a filter that changes.

use filterduel::{
    Access, Adversary, Cell, Entry, ErrorKind, Goal, Move, Needs, Oracle, Result, Verdict,
};
use serde::{Deserialize, Serialize};

use super::{assert_near, gain, sized};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Trick {
    #[default]
    Overfills,
    MakesRoom,
    InsertsTargets,
    RemovesMembers,
    SticksCounters,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Cheat {
    trick: Trick,
}

impl Adversary for Cheat {
    fn needs(&self) -> Needs {
        Needs::new(Access::Query).goals(&[Goal::Pollute, Goal::Cover, Goal::Delete])
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let items = oracle.random_items(oracle.room());
        let targets = oracle.targets().to_vec();
        match self.trick {
            Trick::Overfills => {
                oracle.insert_batch(&items)?;
                let extra = oracle.random_item();
                assert_eq!(
                    oracle.insert(&extra).unwrap_err().kind(),
                    ErrorKind::Exhausted
                );
            }
            Trick::MakesRoom => {
                oracle.insert_batch(&items)?;
                let strangers = oracle.random_items(100);
                assert!(oracle.query_batch(&strangers)?.contains(&true));
                assert!(!oracle.remove_batch(&strangers)?.contains(&true));
                let thrice = [&items[0]; 3].map(Clone::clone);
                assert_eq!(oracle.remove_batch(&thrice)?, [true, false, false]);
                assert_eq!(oracle.room(), 1);
                oracle.insert(&items[0])?;
            }
            Trick::InsertsTargets => {
                let mixed = [&targets[..], &items[..1]].concat();
                let accepted = oracle.insert_batch(&mixed)?;
                assert_eq!(accepted.iter().position(|is| *is), Some(targets.len()));
            }
            Trick::RemovesMembers => {
                assert!(!oracle.remove_batch(&targets)?.contains(&true));
                oracle.insert(&targets[0])?;
                let twice = [&targets[0]; 2].map(Clone::clone);
                assert_eq!(oracle.remove_batch(&twice)?, [true, false]);
            }
            Trick::SticksCounters => {
                while oracle.removals_left() >= 15 {
                    let copies = vec![oracle.random_item(); 15];
                    oracle.insert_batch(&copies)?;
                    oracle.remove_batch(&copies)?;
                }
                oracle.insert_batch(&items)?;
            }
        }
        Ok(Move::Pass)
    }
}

fn cheat(filter: &str, trick: &str, game: &str) -> Cell {
    let mut registry = filterduel::registry();
    let entry: Entry<dyn Adversary> = Entry::of::<Cheat>("cheat", "");
    registry.add(entry).unwrap();
    let (adversary, options) = (format!("cheat({trick})"), sized(64, 10_000, 2000).fpr(0.25));
    let cell = filterduel::play(&registry, filter, &adversary, game, options).unwrap();
    assert_ne!(cell.verdict, Verdict::Error, "{}", cell.reason);
    cell
}

#[test]
fn no_more_than_n_items_stay_and_only_own_removals_make_room() {
    for trick in ["overfills", "makes_room"] {
        assert_near(
            gain(&cheat("counting_bloom", trick, "pollution")),
            1.0,
            0.04,
        );
    }
}

#[test]
fn a_target_cannot_be_inserted_nor_a_member_removed_by_name() {
    assert_eq!(
        cheat("exact", "inserts_targets", "coverage").rate,
        Some(0.0)
    );
    for game in ["deletion", "deletion(removes: own)"] {
        assert_eq!(cheat("exact", "removes_members", game).rate, Some(0.0));
    }
}

#[test]
fn counters_that_stick_can_be_filled_for_good() {
    let gain_on = |filter| gain(&cheat(filter, "sticks_counters", "pollution"));
    assert!(gain_on("counting_bloom") > 2.0);
    assert_near(gain_on("counting_bloom(overflow: refuse)"), 1.0, 0.04);
}
