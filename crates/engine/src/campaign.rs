//! The campaigns, a module each. A campaign chooses the next batch from the cells so far, and says
//! what they come to. It is a function that `Run::conduct` calls, and it starts no thread, plays
//! no trial and touches no file.

mod costs;
mod invent;
mod ladder;
mod rank;
mod search;
mod suite;

pub use rank::Rank;
