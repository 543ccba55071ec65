//! A goal, an ability and operations of a plug-in's own, on a subject that is no set.

use filterduel::game::{Game, Matchup, Metric, Rules, Table, Terms, Trial};
use filterduel::rand::RngExt;
use filterduel::{
    Ability, Access, Adversary, Blueprint, Build, Call, Design, Entry, Error, Facts, Filter, Goal,
    Item, Move, Needs, Operation, Options, Oracle, Promise, Registry, Result, Results, Run, Sizing,
    Suite, Verdict,
};
use serde::{Deserialize, Serialize};

const OPEN: Goal = Goal::Custom("open");
const CODES: u8 = 100;
const TRIES: u64 = 10;

struct Try(u8);
struct Peek;
struct Smash;

impl Operation for Try {
    const NAME: &'static str = "try";
    type Reply = bool;
}

impl Operation for Peek {
    const NAME: &'static str = "peek";
    const ACCESS: Access = Access::Reveal;
    type Reply = u8;
}

impl Operation for Smash {
    const NAME: &'static str = "smash";
    type Reply = ();
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Lock {
    #[serde(skip)]
    code: u8,
}

impl Design for Lock {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(self.clone()))
    }
}

impl Blueprint for Lock {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let code = build.seed.rng().random_range(0..CODES);
        Ok(Box::new(Self { code }))
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::NoSet, Ability::Reveal, Try::ABILITY, Peek::ABILITY])
    }
}

impl Filter for Lock {
    fn contains(&mut self, _: &Item) -> Result<bool> {
        Err(Error::failed("a lock holds no set"))
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|Try(code)| Ok(code == self.code))?;
        call.answer(|Peek| Ok(self.code))
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Burglary;

struct Door(Box<dyn Filter>, bool);

impl Table for Door {
    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|attempt: Try| self.0.call(attempt).inspect(|fits| self.1 |= fits))?;
        self.0.perform(call)
    }
}

impl Game for Burglary {
    fn rules(&self, _: u64) -> Rules {
        Rules::new("locks", OPEN).ability(Try::ABILITY)
    }

    fn open(&mut self, _: &Matchup) -> Result<Terms> {
        let promise = Promise::new(TRIES as f64 / f64::from(CODES), "blind tries");
        Ok(Terms::new(Metric::Wins, promise)
            .allow::<Try>(TRIES)
            .allow::<Peek>(1))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let mut door = Door(trial.build(&[])?, false);
        trial.play(&mut door)?;
        Ok(door.1.into())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Burglar {
    access: Option<Access>,
    peeks: bool,
    smashes: bool,
}

impl Adversary for Burglar {
    fn needs(&self) -> Needs {
        Needs::new(self.access.unwrap_or(Access::Query)).goals(&[OPEN])
    }

    /// It ignores every refusal, which must gain it nothing.
    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if self.smashes {
            _ = oracle.call(Smash);
        }
        let first = if self.peeks {
            oracle.call(Peek).unwrap_or(0)
        } else {
            0
        };
        (first..CODES).for_each(|code| _ = oracle.call(Try(code)));
        assert_eq!(
            oracle.calls_left::<Try>(),
            TRIES.saturating_sub((CODES - first).into())
        );
        Ok(Move::Pass)
    }
}

fn registry() -> Registry {
    let mut registry = filterduel::registry();
    let burglar = Entry::<dyn Adversary>::of::<Burglar>("burglar", "");
    (registry.add(burglar.variant("access: reveal, peeks: true"))).unwrap();
    (registry.add(Entry::<dyn Design>::of::<Lock>("lock", ""))).unwrap();
    (registry.add(Entry::<dyn Game>::of::<Burglary>("burglary", ""))).unwrap();
    registry
}

fn run(groups: &str) -> Result<Results> {
    let suite = Suite::parse(
        &format!("(settings: (trials: 8), groups: [{groups}])"),
        "test",
    )?;
    Run::new(&registry(), suite).play()
}

fn said(results: &Results) -> String {
    let text = filterduel_report::terminal(results);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_referee_counts_calls_and_checks_their_access() {
    let play = |adversary| {
        let options = Options::default().trials(4000);
        filterduel::play(&registry(), "lock", adversary, "burglary", options).unwrap()
    };
    let blind = play("burglar");
    assert_eq!((blind.verdict, blind.spent.calls), (Verdict::Held, 10.0));
    assert!((blind.rate.unwrap() - 0.1).abs() < 0.015);
    assert_eq!(play("burglar(access: reveal, peeks: true)").rate, Some(1.0));

    let sneak = play("burglar(peeks: true)");
    assert_eq!(sneak.verdict, Verdict::Error);
    assert!(
        sneak
            .reason
            .contains("declared `query` access and used `reveal`")
    );
    let vandal = play("burglar(smashes: true)");
    assert_eq!(vandal.verdict, Verdict::NotApplicable);
    assert!(
        vandal
            .reason
            .contains("does not allow the operation `smash`")
    );
}

#[test]
fn its_players_meet_each_other_and_no_one_else() {
    let results =
        run("(filters: [all(can: [try]), exact], games: [burglary, always_bet])").unwrap();
    for cell in &results.cells {
        let own = [
            cell.filter == "lock",
            cell.adversary == "burglar",
            cell.game == "burglary",
        ];
        assert!(own == [true; 3] || own == [false; 3], "{cell:?}");
    }
    assert!(said(&results).contains("Locks games"));
    let typo = run("(filters: [all(can: [peak])])")
        .unwrap_err()
        .to_string();
    assert!(typo.contains("`peak`") && typo.contains("`peek`"), "{typo}");
}

#[test]
fn search_and_rank_take_them_as_they_take_ours() {
    let registry = registry();
    let suite = Suite::attacks(&registry, "lock".parse().unwrap(), &[], None).unwrap();
    let found = Run::new(&registry, suite).search(Some(200)).unwrap();
    assert_eq!(
        found.cells[0].adversary,
        "burglar(access: reveal, peeks: true)"
    );

    let options = Options::default().n(100).fpr(0.1);
    let ranked = filterduel::rank(&registry, &["lock", "xorf"], options).unwrap();
    let own =
        |entry: &&filterduel::results::Standing| entry.filter == "lock" || entry.threat == "locks";
    let [entry] = Vec::from_iter(ranked.ranking.iter().filter(own))[..] else {
        panic!("{:?}", ranked.ranking);
    };
    assert!(entry.settled && entry.score < 2.0 && ranked.idle.is_empty());
    let told = filterduel::explain(&ranked, "lock").unwrap();
    assert!(
        told.contains("locks: 0") && told.contains("peeks: true) reached"),
        "{told}"
    );

    let without = said(&filterduel::rank(&registry, &["xorf"], options).unwrap());
    let cause = "No cell for the game burglary: the game needs a filter with the ability `try`.";
    assert!(without.contains(cause), "{without}");
}

#[test]
fn nothing_drops_out_in_silence() {
    let results = run(
        "(filters: [exact, all(can: [try]), all(can: [model, stream])], games: [all(family: static)]),
         (title: \"Empty\", filters: [xorf], games: [pollution])",
    );
    let said = said(&results.unwrap());
    for sentence in [
        "the selector all(can: [model, stream]): it matches no filter.",
        "the filter lock: the filter holds no set.",
        "the adversary burglar: no game here has the goal `open`.",
        "the game burglary: nothing here selects what it declares: locks family, goal open, needs try.",
        "weak_backup and lookalikes: the adversary needs a filter with the ability `model`.",
        "the group Empty: the game needs a filter with the ability `insert`.",
    ] {
        assert!(said.contains(sentence), "no {sentence:?} in {said}");
    }
    let nothing = run("(filters: [all(can: [model, stream])])").unwrap_err();
    assert!(nothing.to_string().contains("matches no filter"));
}
