//! All that a filterduel plug-in needs.
//!
//! An attack implements [`Adversary`] and talks to an [`Oracle`]. A filter implements
//! [`Design`], which sizes it, [`Blueprint`], which builds it, and [`Filter`], which answers.
//! Either is named by an [`Entry`] and added to a [`Registry`].
//!
//! ```
//! use filterduel_core::{Adversary, Entry, Move, Oracle, Registry, Result};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Clone, Default, Serialize, Deserialize)]
//! struct Guess;
//!
//! impl Adversary for Guess {
//!     fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
//!         Ok(Move::Bet(oracle.random_item()))
//!     }
//! }
//!
//! let entry: Entry<dyn Adversary> = Entry::of::<Guess>("guess", "Bets on a random item");
//! Registry::new().add(entry)?;
//! # Ok::<(), filterduel_core::Error>(())
//! ```

mod access;
mod adversary;
mod breeder;
mod briefing;
mod crowd;
mod edits;
mod error;
mod facts;
mod filter;
mod goal;
mod hunt;
mod item;
mod keys;
mod lookup;
mod memo;
mod meter;
mod model;
mod monotone;
mod offer;
mod operation;
mod oracle;
#[doc(hidden)]
pub mod referee;
mod registry;
mod relay;
mod remarks;
mod replica;
mod seed;
mod sizing;
mod spec;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod vocabulary;

pub use access::Access;
pub use adversary::{Adversary, Move, Needs};
pub use breeder::Breeder;
pub use briefing::{Briefing, Budget};
pub use crowd::Crowd;
pub use error::{Error, ErrorKind, Result};
pub use facts::{Ability, Facts, Promise};
pub use filter::{Blueprint, Build, Design, Filter};
pub use goal::Goal;
pub use hunt::Hunt;
pub use item::{Item, ItemMap, ItemSet};
pub use keys::Keys;
pub use lookup::Lookup;
pub use memo::Memo;
pub use model::{Learner, Model, Training};
pub use monotone::MonotoneTest;
pub use offer::Offer;
pub use operation::{Adapt, Call, Operation};
pub use oracle::Oracle;
/// The version of `rand` whose traits [`SeededRng`] implements.
pub use rand;
pub use registry::{Entry, Holds, Kind, Made, Registry};
pub use replica::Replica;
pub use seed::{Seed, SeededRng};
pub use sizing::{Sizing, UniformStream};
pub use spec::{Spec, Value};
