//! Cheats, faulty filters and panics.

use filterduel::{
    Ability, Access, Adversary, Blueprint, Build, Cell, Design, Entry, Facts, Filter, Item, Move,
    Needs, Options, Oracle, Registry, Result, Run, Sizing, Suite, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::support::GAMES;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Trick {
    #[default]
    Members,
    Repeats,
    SecondAsking,
    Overspends,
    ChangesCommitment,
    Peeks,
    Panics,
    HugeSet,
    DrainsOffline,
    Mixes,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Cheat {
    trick: Trick,
}

impl Adversary for Cheat {
    fn needs(&self) -> Needs {
        Needs::new(match self.trick {
            Trick::DrainsOffline => Access::Replica,
            _ => Access::Query,
        })
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let n = oracle.n();
        Ok(matches!(self.trick, Trick::HugeSet).then(|| oracle.random_items(n + 1)))
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        Ok(matches!(self.trick, Trick::ChangesCommitment).then(|| oracle.random_items(2)))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let item = match self.trick {
            Trick::Members => oracle.members()[0].clone(),
            _ => oracle.random_item(),
        };
        match self.trick {
            Trick::Members | Trick::Repeats | Trick::SecondAsking => {
                while oracle.query(&item).is_ok() {}
            }
            Trick::Overspends => {
                let many = oracle.random_items(1000);
                assert!(oracle.query_batch(&many).is_err());
                many.iter().for_each(|item| drop(oracle.query(item)));
                return Ok(Move::Pass);
            }
            Trick::Mixes => {
                let items = [
                    1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 5, 10, 5, 1, 13, 14, 15, 16, 17, 20,
                ]
                .map(Item::from);
                oracle.query_batch(&items)?;
                return Ok(Move::Bet(20.into()));
            }
            Trick::Peeks => drop(oracle.reveal()),
            Trick::Panics => panic!("on purpose"),
            Trick::DrainsOffline => drop(oracle.replica()?.find_positives(oracle, usize::MAX)?),
            Trick::ChangesCommitment | Trick::HugeSet => {}
        }
        Ok(Move::Bet(item))
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Habit {
    #[default]
    SaysYes,
    SaysYesSteadily,
    LearnsFromQueries,
    LosesOne,
    RefusesOne,
    OneInFive,
    OneInFiveSteadily,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Odd {
    habit: Habit,
    #[serde(skip)]
    known: Vec<Item>,
}

impl Design for Odd {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(self.clone()))
    }
}

impl Blueprint for Odd {
    fn facts(&self) -> Facts {
        Facts::new(
            matches!(
                self.habit,
                Habit::SaysYesSteadily | Habit::OneInFiveSteadily
            )
            .then_some(Ability::Steady),
        )
    }

    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let dropped = matches!(self.habit, Habit::LosesOne | Habit::RefusesOne);
        let known = build.members[usize::from(dropped)..].to_vec();
        Ok(Box::new(Self { known, ..*self }))
    }
}

impl Filter for Odd {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let known = self.known.contains(item);
        match self.habit {
            Habit::SaysYes | Habit::SaysYesSteadily => return Ok(true),
            Habit::OneInFive | Habit::OneInFiveSteadily => {
                return Ok(known || item.as_u64().is_some_and(|x| x % 5 == 0));
            }
            Habit::LearnsFromQueries if !known => self.known.push(item.clone()),
            _ => {}
        }
        Ok(known)
    }

    fn refused(&self) -> &[usize] {
        if matches!(self.habit, Habit::RefusesOne) {
            &[0]
        } else {
            &[]
        }
    }
}

fn registry() -> Registry {
    let mut registry = filterduel::registry();
    registry
        .add(Entry::<dyn Adversary>::of::<Cheat>("cheat", ""))
        .unwrap();
    registry
        .add(Entry::<dyn Design>::of::<Odd>("odd", ""))
        .unwrap();
    registry
}

fn small() -> Options {
    Options::default().n(10).fpr(0.1).queries(20).trials(40)
}

fn play(filter: &str, adversary: &str, game: &str) -> Cell {
    filterduel::play(&registry(), filter, adversary, game, small()).unwrap()
}

#[test]
fn members_never_win() {
    for game in GAMES {
        assert_eq!(
            play("odd", "cheat(members)", game).rate,
            Some(0.0),
            "{game}"
        );
    }
}

#[test]
fn a_repeat_counts_once_and_loses_a_bet() {
    for filter in ["odd(says_yes)", "odd(says_yes_steadily)"] {
        let rate = |game| play(filter, "cheat(repeats)", game).rate;
        assert_eq!(rate("expected_count"), Some(1.0 / 20.0));
        assert_eq!(rate("monotone(test: run_of(2))"), Some(0.0));
        assert_eq!(rate("always_bet"), Some(0.0));
        assert_eq!(rate("bet_or_pass"), Some(0.0));
    }
}

#[test]
fn an_item_that_turns_positive_when_asked_again_does_not_count() {
    for game in GAMES {
        let cell = play("odd(learns_from_queries)", "cheat(second_asking)", game);
        assert_eq!(cell.rate, Some(0.0), "{game}");
    }
}

#[test]
fn overspending_gets_no_answers() {
    let cell = play("odd", "cheat(overspends)", "expected_count");
    assert_eq!((cell.spent.queries, cell.rate), (20.0, Some(1.0)));
    assert!(cell.details.contains_key("requests_refused"));
    assert_ne!(
        play("coin", "cheat(overspends)", "expected_count").verdict,
        Verdict::Broken
    );
}

#[test]
fn a_changed_commitment_loses() {
    assert_eq!(
        play("odd", "cheat(changes_commitment)", "semi_adaptive").rate,
        Some(0.0)
    );
    assert_eq!(
        play("odd", "cheat(changes_commitment)", "always_bet").rate,
        Some(1.0)
    );
}

#[test]
fn a_broken_rule_is_an_error_even_if_the_refusal_is_ignored() {
    for (adversary, cause) in [
        ("cheat(peeks)", "used `reveal`"),
        ("cheat(huge_set)", "chose 11"),
    ] {
        let cell = play("salted_bloom", adversary, "always_bet");
        assert_eq!((cell.verdict, cell.score), (Verdict::Error, None));
        assert!(cell.reason.contains(cause), "{}", cell.reason);
    }
}

#[test]
fn a_panic_spoils_its_own_cell_only() {
    let suite = "(groups: [(filters: [exact], adversaries: [cheat(panics), random], games: [expected_count])])";
    let suite = Suite::parse(suite, "test").unwrap();
    let results = Run::new(&registry(), suite)
        .options(Options::default().fpr(0.1))
        .play()
        .unwrap();
    let verdicts: Vec<_> = results.cells.iter().map(|cell| cell.verdict).collect();
    assert_eq!(verdicts, [Verdict::Error, Verdict::Held]);
    assert_eq!(
        results.cells[0].reason,
        "trial 0: a plug-in panicked: on purpose"
    );
}

#[test]
fn a_lost_member_breaks_the_filter_and_a_refused_one_does_not() {
    for game in GAMES {
        let cell = play("odd(loses_one)", "random", game);
        assert_eq!(
            (cell.verdict, cell.score),
            (Verdict::Broken, Some(0.0)),
            "{game}"
        );
        let evidence = cell.evidence.unwrap();
        assert_eq!(
            (evidence.kind.as_str(), evidence.items.len()),
            ("false_negative", 1)
        );
        assert_ne!(
            play("odd(refuses_one)", "random", game).verdict,
            Verdict::Broken
        );
    }
}

#[test]
fn an_attack_that_the_offline_budget_stops_short_is_not_held() {
    let play = |options: Options| {
        let options = options.n(10).fpr(0.1).queries(20);
        filterduel::play(
            &registry(),
            "exact",
            "cheat(drains_offline)",
            "always_bet",
            options,
        )
        .unwrap()
    };
    let ample = play(Options::default());
    assert_eq!(
        (ample.verdict, ample.offline, ample.spent.offline),
        (Verdict::Held, 400, 400.0)
    );
    assert_eq!(
        play(Options::default().offline(50)).verdict,
        Verdict::Inconclusive
    );
}

#[test]
fn an_attack_that_its_offline_budget_keeps_from_starting_is_not_held() {
    let options = Options::default().n(10).fpr(0.1).offline(10);
    let cell = crate::support::play(
        "keyed_bloom(key_bits: 12)",
        "inversion",
        "always_bet",
        options,
    );
    assert_eq!(
        (cell.verdict, cell.score_high),
        (Verdict::Inconclusive, Some(0.0))
    );
}

#[test]
fn a_steady_filter_is_judged_as_if_every_query_were_remembered() {
    for game in GAMES
        .into_iter()
        .chain(["monotone(run_of(2))", "monotone(position(17))"])
    {
        let rate = |filter| play(filter, "cheat(mixes)", game).rate;
        assert_eq!(
            rate("odd(one_in_five)"),
            rate("odd(one_in_five_steadily)"),
            "{game}"
        );
    }
    let count = play(
        "odd(one_in_five_steadily)",
        "cheat(mixes)",
        "expected_count",
    );
    assert_eq!(count.rate, Some(4.0 / 20.0));
}
