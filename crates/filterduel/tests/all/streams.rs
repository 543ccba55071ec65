//! Duplicate detection: the thesis's tables, its four bounds, the referee and the filters.

mod accuracy;
mod attacks;
mod filters;
