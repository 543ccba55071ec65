/// An answer with its cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lookup {
    /// The filter's answer.
    pub positive: bool,
    /// Memory accesses, or nanoseconds where the game uses the clock.
    pub cost: f64,
}

impl Lookup {
    /// An answer that took `cost`.
    pub fn new(positive: bool, cost: f64) -> Self {
        Self { positive, cost }
    }
}
