//! Secure Successive Rejects against the plain algorithm, and against the thesis's counts.

use filterduel::Seed;
use proptest::prelude::*;
use secure_bandits::crypto::Secrecy;
use secure_bandits::network::{Party, Protocol};
use secure_bandits::rejects::{Body, Rejects, Setting, pulls_by_phase};

use crate::{KEY_BITS, seeded};

fn five_arms(budget: usize) -> Rejects {
    Rejects::new(Setting::noisy(5, budget, KEY_BITS), Seed::new(1)).unwrap()
}

#[test]
fn the_phases_are_those_of_the_thesis_example() {
    assert_eq!(pulls_by_phase(4, 500), [79, 105, 157]);
    // Whole shares: 228 × 12/19 is 144.
    assert_eq!(pulls_by_phase(4, 232), [36, 48, 72]);
}

/// The four phases have 5 + 4 + 3 + 2 candidates.
#[test]
fn the_counts_are_those_of_section_6_2_4_at_any_budget() {
    for run in [6, 400_000].map(five_arms) {
        let outcome = run.run(&run.keys(4).unwrap(), 4, |_| Ok(())).unwrap();
        let counts = outcome.counts.iter();
        let counts = counts.map(|(to, c)| (*to, c.paillier_encryptions, c.paillier_decryptions));
        let expected = [
            (Party::Owner, 5 + 4, 0),
            (Party::User, 0, 1),
            (Party::Bai, 5 + 14 + 1, 0),
            (Party::Comp, 0, 14),
            (Party::Rp(1), 5, 1 + 5),
            (Party::Rp(2), 4, 1 + 4),
            (Party::Rp(3), 3, 1 + 3),
            (Party::Rp(4), 2, 1 + 2),
        ];
        assert_eq!(Vec::from_iter(counts), expected);
        assert_eq!(outcome.total(), run.setting().thesis_counts());
    }
}

#[test]
fn a_view_has_its_own_messages_only() {
    let run = five_arms(100);
    let seen = |party, until| {
        let messages = run.view(party, until).unwrap().messages.into_iter();
        Vec::from_iter(messages.map(|message| format!("{}>{}", message.from, message.to))).join(" ")
    };
    assert_eq!(seen(Party::Comp, 2), "RP1>Comp Comp>BAI RP2>Comp Comp>BAI");
    assert_eq!(seen(Party::User, 4), "U>BAI BAI>U");
    let second = "DO>RP2 BAI>RP2 RP2>RP2 RP2>BAI RP2>Comp";
    assert_eq!(seen(Party::Rp(2), 4), second);
    let all = "DO>RP1 DO>RP2 DO>RP3 DO>RP4 U>BAI BAI>RP1 RP1>BAI RP1>Comp Comp>BAI";
    assert_eq!(seen(Party::Observer, 1), all);
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Few values make ties, and a small budget makes phases with no pulls.
    #[test]
    fn every_sum_and_the_result_are_the_plain_algorithms(
        seed: u64,
        arms in 2usize..7,
        spare in prop_oneof![1usize..4, 4usize..300],
        values in 1i64..5,
        spread in 0i64..4,
        secrecy in prop::sample::select(&[Secrecy::Full, Secrecy::FixedNonces, Secrecy::Clear]),
    ) {
        let base = Setting::noisy(arms, arms + spare, KEY_BITS);
        let run = Rejects::new(Setting { values, spread, secrecy, ..base }, Seed::new(seed))?;
        let (keys, (phases, best)) = (run.keys(arms)?, run.plain());
        let (comp, mut order, mut checked) = (keys.of(Party::Comp), Vec::new(), 0);
        let outcome = run.run(&keys, arms, |message| {
            let plain = || &phases[message.round - 1];
            match &message.body {
                Body::Shuffle(shuffle) => order.clone_from(shuffle),
                Body::Lowest(place) => assert_eq!(order[*place], plain().rejected),
                Body::Sums(sums) if message.to == Party::Comp => {
                    for (arm, sum) in order.iter().zip(sums) {
                        assert_eq!(comp.open(sum)?, plain().sums[*arm]);
                        checked += 1;
                    }
                }
                _ => (),
            }
            Ok(())
        })?;
        prop_assert_eq!(checked, arms * (arms + 1) / 2 - 1);
        prop_assert_eq!(outcome.result, Some(best as i64));
    }

    #[test]
    fn the_plain_algorithm_keeps_its_budget_and_finds_the_best_arm(
        seed: u64,
        arms in 2usize..40,
        spare in 1usize..2000,
    ) {
        let budget = arms + spare;
        let pulls = pulls_by_phase(arms, budget);
        prop_assert!(pulls.iter().sum::<i64>() + pulls[arms - 2] <= budget as i64);
        let run = Rejects::new(Setting { arms, budget, ..Setting::default() }, Seed::new(seed))?;
        prop_assert_eq!(run.values().get(run.plain().1), run.values().iter().max());
    }
}
