//! `demo`: one run beside its plain algorithm.

use clap::{Args, ValueEnum};
use filterduel::{Error, Result, Seed};
use secure_bandits::crypto::{Counts, KEY_BITS};
use secure_bandits::network::Protocol;
use secure_bandits::rejects::{self, Rejects};
use secure_bandits::ucb::{self, Ucb};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    SecureRejects,
    UcbDs,
    UcbDs2,
}

/// Run one protocol beside its plain algorithm, and count its cryptographic operations
#[derive(Args)]
pub(crate) struct Command {
    /// The protocol
    protocol: Choice,
    /// The number of arms, K
    #[arg(long, default_value_t = 5)]
    arms: usize,
    /// The number of pulls, N
    #[arg(long, default_value_t = 1000)]
    budget: usize,
    /// The length of each Paillier modulus
    #[arg(long, default_value_t = KEY_BITS)]
    key_bits: u32,
    /// The seed of the arms, the rewards and the keys
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Command {
    pub(crate) fn execute(self) -> Result<String> {
        let (arms, budget, key_bits) = (self.arms, self.budget, self.key_bits);
        let seed = Seed::new(self.seed);
        if self.protocol == Choice::SecureRejects {
            let setting = rejects::Setting::noisy(arms, budget, key_bits);
            let run = Rejects::new(setting, seed)?;
            let text = compare(&run, "best arm, from 0", setting.thesis_counts())?;
            return Ok(
                text + "\nThe thesis states only O(K²): its column is our sum of its steps.\n"
            );
        }
        let setting = ucb::Setting {
            arms,
            budget,
            key_bits,
            hides_leader: self.protocol == Choice::UcbDs2,
            ..Default::default()
        };
        let run = Ucb::new(setting, seed)?;
        let mut text = compare(&run, "cumulative reward", setting.thesis_counts())?;
        if setting.hides_leader {
            text += "\nThe thesis gives its AES-CBC counts for UCB-DS2 as the worst case.\n";
        }
        Ok(text)
    }
}

fn compare(run: &impl Protocol, noun: &str, thesis: Counts) -> Result<String> {
    let outcome = run.run(&run.keys(run.rounds())?, run.rounds(), |_| Ok(()))?;
    let secure = (outcome.result).ok_or_else(|| Error::failed("the user got no result"))?;
    let plain = run.plain_result();
    let mut text = format!("{noun}: {secure} (plain algorithm: {plain})\n\n");
    text += &format!("{:<22}{:>10}{:>10}\n", "", "counted", "thesis");
    let listed = |counts: Counts| {
        [
            ("AES-CBC encryptions", counts.aes_encryptions),
            ("AES-CBC decryptions", counts.aes_decryptions),
            ("Paillier encryptions", counts.paillier_encryptions),
            ("Paillier decryptions", counts.paillier_decryptions),
        ]
    };
    for ((name, counted), (_, stated)) in listed(outcome.total()).into_iter().zip(listed(thesis)) {
        text += &format!("{name:<22}{counted:>10}{stated:>10}\n");
    }
    Ok(text)
}
