use std::fmt;

use serde::{Deserialize, Serialize};

/// A kind of fault. It is inferred from which cells broke, and never from the filter's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Members read absent after plain inserts within the capacity.
    InsertLosesMembers,
    /// Members read absent after a save and a load.
    ReloadLosesMembers,
    /// Removing some members loses others.
    RemovalLosesMembers,
    /// Members read absent once the filter has grown.
    GrowthLosesMembers,
    /// Removing some members loses others, but only once the filter has grown.
    GrownRemovalLosesMembers,
    /// Many copies of one member lose it, or others.
    RepeatsLoseMembers,
    /// An insert that is refused costs an earlier member.
    RefusalEvictsMember,
    /// Inserts past the capacity are accepted, and members are lost.
    OverfillLosesMembers,
    /// The rate is too high even at ordinary sizes and rates.
    Undersized,
    /// Small filters miss their rate.
    SmallFilter,
    /// Filters of ordinary size miss low rates.
    CorrelatedProbes,
    /// Only the largest filters miss their rate.
    ShortHash,
    /// The rate is higher on structured items than on random ones.
    WeakHash,
    /// The rate is too high once the filter has grown.
    GrowthBreaksRate,
    /// Distinct items become the same before they are hashed.
    Aliases,
    /// Separate builds share their false positives.
    FixedHashing,
}

/// What the user is told of a cause.
pub(crate) struct Advice {
    pub(crate) title: &'static str,
    pub(crate) likely: &'static str,
    pub(crate) fix: &'static str,
}

impl Cause {
    /// Whether ordinary use meets it. The others take an attacker, whom many libraries never
    /// promised to resist.
    pub fn is_bug(self) -> bool {
        self < Self::Aliases
    }

    pub(crate) fn loses_members(self) -> bool {
        self < Self::Undersized
    }

    pub(crate) fn advice(self) -> Advice {
        let (title, likely, fix) = match self {
            Self::InsertLosesMembers => (
                "Accepted members read absent",
                "Inserts and lookups disagree on where an item lives. In a cuckoo filter, the usual \
                 slip is a second bucket that does not lead back to the first, as when an exclusive \
                 or is reduced by a table size that is no power of two.",
                "Compute positions in one function that both use, and make moving an entry twice \
                 bring it home.",
            ),
            Self::ReloadLosesMembers => (
                "A reload loses members",
                "The saved state leaves out the seed or a parameter, or the hash is keyed anew in \
                 each process.",
                "Save the seed and every parameter with the table, restore them all, and use a hash \
                 that is the same in every process.",
            ),
            Self::RemovalLosesMembers => (
                "Removing members loses other members",
                "An insert is skipped when the item already seems present, so two members share one \
                 entry; or a removal clears more than one entry, or leaves a gap that ends lookups.",
                "Store an entry for every insert, and take out exactly one for each removal.",
            ),
            Self::GrowthLosesMembers => (
                "Growth loses members",
                "Entries are dropped or misplaced when the table is resized, or lookups skip an \
                 older part.",
                "Carry every entry over, and look in every part.",
            ),
            Self::GrownRemovalLosesMembers => (
                "After growth, removing members loses other members",
                "A removal takes the first match among the filter's parts, and that may be another \
                 member's fingerprint.",
                "Remove from the part with the longest matching fingerprint, where the shorter are \
                 its prefixes; or leave an item in when it matches in two parts.",
            ),
            Self::RepeatsLoseMembers => (
                "Inserting one item many times loses members",
                "A counter wraps around, or one that has saturated is still decremented.",
                "Let a counter stick at its highest value for good, or refuse the insert.",
            ),
            Self::RefusalEvictsMember => (
                "A refused insert evicts a member",
                "When a chain of evictions gives up, the entry in hand is dropped, and that is an \
                 earlier member's.",
                "Undo the evictions before refusing, or keep the last entry in a stash that lookups \
                 check.",
            ),
            Self::OverfillLosesMembers => (
                "A full filter accepts inserts and loses members",
                "When there is no room, an entry is overwritten or dropped, and the insert still \
                 reports success.",
                "Refuse the insert and leave the table as it was, or grow.",
            ),
            Self::Undersized => (
                "The rate is too high at ordinary sizes",
                "The table or its fingerprints are too small for the rate, the number of hashes is \
                 wrong, or part of the table is never used.",
                "Check the sizing: a Bloom filter needs n ln(1/p) / (ln 2)^2 bits and log2(1/p) \
                 hashes, a cuckoo filter log2(2b/p) bits a fingerprint for buckets of b. Round up.",
            ),
            Self::SmallFilter => (
                "Small filters miss their rate",
                "All probes derive from two values, as in double hashing. A table of m bits then has \
                 at most m^2 patterns of probes, and some of them hit only a few bits.",
                "Draw each probe from fresh hash bits, or mix the state between probes. A floor on \
                 the table's size also helps.",
            ),
            Self::CorrelatedProbes => (
                "Low rates are missed at ordinary sizes",
                "An item's probes are correlated, so that for some items they fall on a few bits; or \
                 the hash or the fingerprint has too few bits for the rate.",
                "Draw each probe from fresh hash bits, or pass each through a strong mixer before \
                 reducing it to the table's size. Refuse a rate that the fingerprints cannot give.",
            ),
            Self::ShortHash => (
                "Large filters miss their rate",
                "Items pass through a hash that is too short. With b bits, n members give a rate of \
                 at least n / 2^b, whatever the table's size.",
                "Use a hash of 64 bits or more, and keep positions that wide throughout.",
            ),
            Self::WeakHash => (
                "Structured items raise the rate",
                "The hash mixes poorly or skips part of the item, so that similar items get the same \
                 probes.",
                "Hash all of the item's bytes with a well-tested function, such as SipHash or XXH3.",
            ),
            Self::GrowthBreaksRate => (
                "Growth breaks the promised rate",
                "The rates of the filter's parts add up to more than the promise, or fingerprints \
                 get shorter as the table grows.",
                "Give part i a rate of p (1 - r) r^i for some r below 1, so that all sum to p.",
            ),
            Self::Aliases => (
                "Some items are always taken for a member",
                "Distinct items become the same before the filter's own hash sees them, in the \
                 library or in the code that calls it",
                "Hash the whole item, with its length, and never through the language's own hash or \
                 a conversion that loses bits.",
            ),
            Self::FixedHashing => (
                "Fixed hashing lets an attacker compute false positives",
                "The hash has no secret key, so a false positive found on one copy works on all.",
                "Draw a random key for each filter, hash with a keyed function such as SipHash or \
                 AES, and save the key with the filter.",
            ),
        };
        Advice { title, likely, fix }
    }
}

/// Its name in JSON, such as `fixed_hashing`.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
