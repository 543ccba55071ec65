//! The referee and the games. It knows no concrete filter or adversary, and does no I/O.
//!
//! A [`Duel`] is one [`Game`] on one [`Matchup`]. It plays numbered trials into a [`Record`].
//! In each, the game runs a [`Trial`], which enforces budgets and access, and seats the adversary
//! at a [`Table`], which keeps the truth.

mod board;
mod deck;
mod desk;
mod duel;
mod game;
mod games;
mod guard;
mod matchup;
mod record;
mod set;
mod table;
mod trial;

pub use board::Board;
pub use duel::Duel;
pub use game::{Details, Game, Rules, Terms};
pub use games::register;
pub use guard::guard;
pub use matchup::{KeyStream, Matchup, Progress, Settings};
pub use record::{Evidence, Record, Spent};
pub use set::Set;
pub use table::Table;
pub use trial::Trial;
