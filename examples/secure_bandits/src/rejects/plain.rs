//! Successive Rejects without protection (Algorithm 1), and the draws that both versions share.

use super::Rejects;
use super::draws::pulls_by_phase;

/// The state at the end of a phase.
#[derive(Clone, Debug)]
pub struct Phase {
    /// The arms that were pulled in it, in rising order.
    pub candidates: Vec<usize>,
    /// Every arm's sum of rewards. That of a rejected arm stays as it was.
    pub sums: Vec<i64>,
    /// The arm that it rejected.
    pub rejected: usize,
}

impl Rejects {
    /// Each phase of the plain algorithm, and the arm that is left.
    pub fn plain(&self) -> (Vec<Phase>, usize) {
        let setting = self.setting;
        let (mut shuffler, mut ties) = (self.shuffler(), self.ties());
        let mut candidates: Vec<_> = (0..setting.arms).collect();
        let (mut phases, mut sums, mut pulled) = (Vec::new(), vec![0; setting.arms], 0);
        for (phase, total) in (1..).zip(pulls_by_phase(setting.arms, setting.budget)) {
            let (noise, pulls) = (self.noise(phase), total - pulled);
            pulled = total;
            for &arm in &candidates {
                sums[arm] += pulls * self.values[arm] + noise.total(arm, pulls, setting.spread);
            }
            // The order matters only to ties, which then fall as they do in the protocol.
            let order = shuffler.arrange(&candidates);
            let listed: Vec<_> = order.iter().map(|arm| sums[*arm]).collect();
            let rejected = order[ties.lowest(&listed)];
            phases.push(Phase {
                candidates: candidates.clone(),
                sums: sums.clone(),
                rejected,
            });
            candidates.retain(|arm| *arm != rejected);
        }
        (phases, candidates[0])
    }
}
