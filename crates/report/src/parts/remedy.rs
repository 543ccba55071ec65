//! The usual defence against a break. It follows from the kind of game and the access that the
//! attack took, and never from the filter's name.

use filterduel_core::Access;
use filterduel_core::vocabulary::{Family, Witness};
use filterduel_results::Cell;
use filterduel_results::reading::{family, shows};

use crate::facts::{SOUND, loses_members, shows_clustering};

pub(crate) fn remedy(cell: &Cell) -> &'static str {
    let loses = loses_members(cell);
    match (family(cell), cell.access) {
        (Some(Family::Stream), _) if loses => {
            "A stream filter forgets. Where no duplicate may be missed, use one that keeps an entry \
             for each item of the window, and give it the memory for that."
        }
        (Some(Family::Stream), _) => {
            "Give the filter more memory for each item of its window, and hash under a secret key. \
             One that remembers items beyond its window needs an exact check behind it."
        }
        _ if shows_clustering(cell) && cell.score >= Some(SOUND) => {
            "None is needed unless runs of false positives matter to you: sound Bloom filters \
             cluster too."
        }
        (_, Access::Honest) if loses => {
            "Ordinary use loses members. Stay well within the capacity, and let `filterduel audit` \
             look for the cause."
        }
        _ if loses => {
            "Remove an item only after checking that it is really in the set, and insert no item \
             twice. Without a copy of the set, take removals only from those whom you trust."
        }
        _ if shows(cell, Witness::RefusedInsert) => {
            "Insert no item twice, hash under a secret key, and rebuild with a new key when an \
             insert is refused."
        }
        (_, Access::Honest) => {
            "Ordinary use exceeds the rate. Ask for a lower rate or a larger capacity, and let \
             `filterduel audit` look for the cause."
        }
        (Some(Family::Repeats), _) => {
            "Remember each false positive once you have found it out, or use a filter that adapts. \
             A secret key does not help."
        }
        (_, Access::Timing) => "Make every lookup take the same time, with no early exit.",
        (_, Access::Replica) => {
            "Hash under a secret key that is drawn afresh for each filter, so that a copy tells \
             nothing of yours."
        }
        (_, Access::Model) => {
            "Never let the model alone say yes: pass every item through a keyed filter that meets \
             the rate by itself."
        }
        (_, Access::Reveal) => {
            "Hash under a secret key, and keep that key apart from the stored or saved filter. A \
             visible salt is no key."
        }
        (Some(Family::Changing), _) => {
            "Limit what one client may insert and remove, watch the false-positive rate, and \
             rebuild with a new key when it rises."
        }
        _ => {
            "Its answers give false positives away. Encrypt each whole item under a secret key \
             before the filter sees it, as `prp` does, or choose a keyed filter that holds."
        }
    }
}
