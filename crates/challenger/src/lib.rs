//! The referee and the games. It knows no concrete filter or adversary, and does no I/O.
//!
//! A [`PlayableCell`] is one [`Game`] on one [`Matchup`]. It plays numbered trials into a [`Record`].
//! In each, the game runs a [`Trial`], which enforces budgets and access, and seats the adversary
//! at a [`Table`], which keeps the truth.

mod board;
mod enforcer;
mod footprint;
mod game;
mod games;
mod guard;
mod matchup;
mod members;
mod misfit;
mod playable;
mod record;
mod remarks;
mod sampler;
mod series;
mod set;
mod specimen;
mod starvation;
mod table;
mod trial;

pub use board::Board;
pub use footprint::footprint;
pub use game::{Details, Game, Rules, Terms};
pub use games::{register, upkeep};
pub use guard::guard;
pub use matchup::{KeyStream, Matchup, Progress, Settings, resize};
pub use misfit::Misfit;
pub use playable::PlayableCell;
pub use record::{Evidence, Proofs, Record, Spent};
pub use set::Set;
pub use starvation::Starvation;
pub use table::Table;
pub use trial::Trial;
