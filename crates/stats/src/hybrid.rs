//! The rates of a filter whose model routes queries, when an adversary chooses some of them.
//! The theorems are those of Bishop and Tirmazi's first paper on learned Bloom filters.

/// The rate on traffic that splits into routes, each given as its share and its rate (Theorem 3).
pub fn routed_rate(routes: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    routes.into_iter().map(|(share, rate)| share * rate).sum()
}

/// A filter's false-positive rates on the two kinds of traffic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    /// On ordinary non-members.
    pub benign: f64,
    /// On an adversary's queries.
    pub attacked: f64,
}

/// Whether a filter or its classical rival has the lower rate, as the adversary's share grows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Crossover {
    /// The rival is as good with no adversary at all.
    RivalAlways,
    /// The rival is better beyond this share.
    At(f64),
    /// The filter is as good even when the adversary chooses every query.
    RivalNever,
}

impl Rates {
    /// The rate when the adversary chooses this share of the queries (Theorem 4).
    pub fn mixed(self, share: f64) -> f64 {
        routed_rate([(share, self.attacked), (1.0 - share, self.benign)])
    }

    /// Compares with a rival whose rate no adversary can move (Theorem 5).
    pub fn crossover(self, rival: f64) -> Crossover {
        if self.benign >= rival {
            Crossover::RivalAlways
        } else if self.attacked <= rival {
            Crossover::RivalNever
        } else {
            Crossover::At((rival - self.benign) / (self.attacked - self.benign))
        }
    }
}
