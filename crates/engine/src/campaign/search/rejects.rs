//! The schedule of Successive Rejects, which is due to Audibert, Bubeck and Munos.

/// The pulls that each arm still standing has had in all, at the end of each round. A round
/// rejects one arm, so there is one fewer than there are arms.
pub(super) fn rounds(arms: usize, budget: u64) -> impl Iterator<Item = u64> {
    let log_bar = 0.5 + (2..=arms).map(|i| 1.0 / i as f64).sum::<f64>();
    let spare = (budget - arms as u64) as f64;
    (2..=arms)
        .rev()
        .map(move |standing| (spare / (log_bar * standing as f64)).ceil() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_arms_share_500_pulls_as_in_the_thesis() {
        assert!(rounds(4, 500).eq([79, 79 + 26, 79 + 26 + 52]));
    }

    #[test]
    fn every_arm_is_pulled_and_the_budget_is_kept() {
        for arms in 2..200 {
            for spare in [1, 2, 199, 5000, 123_456_789] {
                let budget = arms as u64 + spare;
                let pulls: Vec<u64> = rounds(arms, budget).collect();
                assert!(pulls.len() == arms - 1 && pulls[0] > 0 && pulls.is_sorted());
                assert!(pulls.iter().sum::<u64>() + pulls[arms - 2] <= budget);
            }
        }
    }
}
