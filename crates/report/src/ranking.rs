//! Tables of scores with the best filter first, and what they come to.

pub(crate) mod advice;
pub(crate) mod answer;
pub(crate) mod caveats;
pub(crate) mod levels;
pub(crate) mod model;
pub(crate) mod overall;
pub(crate) mod streams;
pub(crate) mod threats;
