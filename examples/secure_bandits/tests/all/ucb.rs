//! UCB-DS and UCB-DS2 against the plain algorithm, and against the thesis's counts.

use std::collections::BTreeSet;

use filterduel::Seed;
use proptest::prelude::*;
use secure_bandits::crypto::{Counts, Secrecy};
use secure_bandits::network::{Outcome, Party, Protocol};
use secure_bandits::timing::shares;
use secure_bandits::ucb::{Body, Setting, Ucb};

use crate::{KEY_BITS, seeded};

fn setting(arms: usize, budget: usize, hides_leader: bool) -> Setting {
    Setting {
        arms,
        budget,
        key_bits: KEY_BITS,
        hides_leader,
        ..Setting::default()
    }
}

fn finish(run: &Ucb) -> Outcome {
    let keys = run.keys(run.rounds()).unwrap();
    run.run(&keys, run.rounds(), |_| Ok(())).unwrap()
}

/// Worked out from Algorithm 2 in Python. One arm always pays and one never, so no draw matters.
#[test]
fn ucb_tries_a_barren_arm_twelve_times_in_a_thousand() {
    let run = Ucb::with_means(setting(2, 1000, true), vec![1.0, 0.0], Seed::new(1)).unwrap();
    assert_eq!((run.plain_result(), finish(&run).result), (988, Some(988)));
}

#[test]
fn means_are_checked() {
    for (means, cause) in [
        (vec![0.5], "there are 1 means for 2 arms"),
        (vec![0.5, f64::NAN], "`mean` must be from 0 to 1, not NaN"),
    ] {
        let refused = Ucb::with_means(setting(2, 10, false), means, Seed::new(1)).err();
        assert_eq!(refused.unwrap().to_string(), cause);
    }
}

/// K = 5 and N = 104 make 100 rounds.
#[test]
fn the_counts_of_ucb_ds_are_those_of_table_7_3() {
    let run = Ucb::new(setting(5, 104, false), Seed::new(1)).unwrap();
    let outcome = finish(&run);
    let table = Counts {
        aes_encryptions: 5 + 500 + 400 + 100,
        aes_decryptions: 5 + 500 + 400 + 100,
        paillier_encryptions: 5,
        paillier_decryptions: 1,
    };
    assert_eq!(outcome.total(), table);
    assert_eq!(run.setting().thesis_counts(), table);
    let (party, counts) = outcome.counts[2];
    let steps_2_and_4 = (party, counts.aes_encryptions, counts.aes_decryptions);
    assert_eq!(steps_2_and_4, (Party::Selector, 500, 100));
}

/// A node encrypts its index when it takes the lead, and a random order of K bounds has H(K)
/// records on average. At K = 2 that is 1.5, above the K − 1 that section 7.4.4 calls the worst case.
#[test]
fn ucb_ds2_adds_an_encryption_for_each_new_leader() {
    for (means, harmonic) in [
        (vec![0.9, 0.6], 1.5),
        (vec![0.9, 0.7, 0.5, 0.3], 25.0 / 12.0),
    ] {
        let arms = means.len();
        let refined = setting(arms, 10_000, true);
        let run = Ucb::with_means(refined, means, Seed::new(1)).unwrap();
        let (counts, rounds) = (finish(&run).total(), run.rounds() as f64);
        let base = setting(arms, 10_000, false).thesis_counts();
        let added = (counts.aes_encryptions - base.aes_encryptions) as f64 / rounds;
        assert!((added - harmonic).abs() < 0.03, "{added}");
        let worst = refined.thesis_counts();
        assert_eq!(counts.aes_encryptions > worst.aes_encryptions, arms == 2);

        // AS tries the keys in order, up to the chosen arm's.
        let end = run.plain(run.rounds());
        let chosen = (1..)
            .zip(&end.scores)
            .map(|(tries, s)| tries * (s.pulls - 1));
        let tries = u64::from(chosen.sum::<u32>()) + end.next as u64 + 1;
        assert_eq!(counts.aes_decryptions, base.aes_decryptions + tries);
        assert!(counts.aes_decryptions <= worst.aes_decryptions);
    }
}

#[test]
fn no_ciphertext_repeats_or_differs_in_length_from_its_kind() {
    let run = Ucb::new(setting(4, 50, true), Seed::new(1)).unwrap();
    let (mut seen, mut lengths) = (BTreeSet::new(), BTreeSet::new());
    for message in run.view(Party::Observer, 47).unwrap().messages {
        let (step, bytes) = match message.body {
            Body::Order(bytes) => (2, bytes),
            Body::Lead(bytes) => (3, bytes),
            Body::Choice(bytes) => (4, bytes),
            Body::Reward(_) => panic!("the observer saw a reward"),
            _ => continue,
        };
        lengths.insert((step, bytes.len()));
        seen.insert(bytes);
    }
    assert_eq!((seen.len(), lengths.len()), (47 * 8, 3));
}

#[test]
fn every_participant_is_timed() {
    let run = Ucb::new(setting(2, 1500, false), Seed::new(1)).unwrap();
    let spent = shares(&run, &run.keys(run.rounds()).unwrap()).unwrap();
    let names = Vec::from_iter(spent.iter().map(|(party, _)| party.to_string()));
    assert_eq!(names, ["DO", "U", "AS", "R1", "R2"]);
    assert!(spent[2].1 > spent[0].1);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_pull_and_the_result_are_the_plain_algorithms(
        seed: u64,
        arms in 2usize..9,
        spare in 1usize..60,
        hides_leader: bool,
        secrecy in prop::sample::select(&[Secrecy::Full, Secrecy::FixedNonces, Secrecy::Clear]),
    ) {
        let setting = Setting { secrecy, ..setting(arms, arms + spare, hides_leader) };
        let (run, mut pulls) = (Ucb::new(setting, Seed::new(seed))?, Vec::new());
        let outcome = run.run(&run.keys(run.rounds())?, run.rounds(), |message| {
            if let (Body::Reward(_), Party::Arm(arm), 2..) = (message.body, message.from, message.round) {
                pulls.push(arm);
            }
            Ok(())
        })?;
        let plain = (2..=run.rounds()).filter_map(|round| run.plain(round).pulled);
        prop_assert_eq!(pulls.len(), spare);
        prop_assert_eq!(pulls, Vec::from_iter(plain));
        prop_assert_eq!(outcome.result, Some(run.plain_result()));
        prop_assert_eq!(outcome.total() == Counts::default(), secrecy == Secrecy::Clear);
    }
}
