//! Duplicate detection: the thesis's tables, its theorems, the referee and the filters.

mod accuracy;
mod attacks;
mod filters;
mod rate_theorems;
