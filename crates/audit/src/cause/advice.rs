//! What the user is told of each cause.

use super::Cause;

pub(crate) struct Advice {
    pub(crate) title: &'static str,
    /// Whether the cells that lead to this cause rule out its rivals. If not, `likely` lists them.
    pub(crate) is_shown: bool,
    pub(crate) likely: &'static str,
    pub(crate) fix: &'static str,
}

impl Advice {
    fn titled(self, title: &'static str) -> Self {
        Self { title, ..self }
    }
}

impl Cause {
    pub(crate) fn advice(self) -> Advice {
        let (title, likely, fix) = match self {
            Self::InsertLosesMembers => (
                "Accepted members read absent",
                "Inserts and lookups disagree on where an item lives, as when a cuckoo filter's \
                 second bucket does not lead back to the first; or an entry is dropped in \
                 silence; or, at tiny capacities, the table is rounded down to nothing.",
                "Compute positions in one function that both use, make moving an entry twice \
                 bring it home, and round sizes up.",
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
                 entry; or a removal clears more than one entry, or leaves a gap that ends lookups; \
                 or items with one fingerprint share one of their two buckets and not the other.",
                "Store an entry for every insert, and take out exactly one for each removal. If \
                 plain inserts lose members too, mend that first.",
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
                "The rate plunges with the load, so the table or a part of it is too full. It has \
                 too few bits, as when a size is rounded down; or the number of hashes is wrong; \
                 or the probes crowd together, as in blocks, or where they are correlated and the \
                 table's size has small factors.",
                "Check the sizing: a Bloom filter needs n ln(1/p) / (ln 2)^2 bits and log2(1/p) \
                 hashes, and one in blocks needs more. Round up, and draw each probe from fresh \
                 hash bits, so that it can reach any bit.",
            ),
            Self::SmallFilter => {
                return Self::RateTooHigh
                    .advice()
                    .titled("Small filters miss their rate");
            }
            Self::CorrelatedProbes => (
                "Low rates are missed at ordinary sizes",
                "An item's probes are not independent, as when all derive from two values by \
                 double hashing. Some items then hit only a few bits, or the very bits of a \
                 member.",
                "Draw each probe from fresh hash bits, or pass each through a strong mixer before \
                 reducing it to the table's size.",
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
                 AES, and save the key with the filter. `keyed_blocked` shows how little that costs.",
            ),
            Self::UnionLosesMembers => (
                "A union loses members",
                "The tables are combined by the wrong operation or over the wrong length, part of \
                 the other filter is skipped, or the two hash differently though they were made \
                 alike.",
                "Combine every cell of every part, and refuse two filters whose seeds or \
                 parameters differ.",
            ),
            Self::IntersectionLosesMembers => (
                "An intersection loses common members",
                "The tables are combined by the wrong operation, or an item need not lie in the \
                 same place in both, as in a cuckoo filter or one that grows in parts.",
                "Intersect cell by cell only where an item has one fixed set of cells, and refuse \
                 it elsewhere.",
            ),
            Self::CopyLosesMembers => (
                "A copy loses members",
                "The copy leaves out the seed, a parameter or part of the table.",
                "Copy every field, and work none of them out again.",
            ),
            Self::SequenceLosesMembers => (
                "A sequence of operations loses members",
                "An earlier step of the example leaves a field stale, or a table in a state that \
                 later steps do not expect.",
                "Find the step that the example cannot do without, and have it restore every \
                 field.",
            ),
            Self::DuplicatesBreakBuild => (
                "A duplicate breaks a build",
                "The construction assumes distinct keys, as the peeling of xor and ribbon filters \
                 does, and gives up or corrupts the table.",
                "Sort and drop equal hashes before the construction. If the library's docs ask \
                 for distinct keys, do that in the runner.",
            ),
            Self::EmptyFilterFails => (
                "An empty filter fails",
                "A size of zero is divided by or indexed into, or a table that was never \
                 allocated is used.",
                "Give the table a least size, or treat the empty filter apart.",
            ),
            Self::ZeroCapacityFails => (
                "A filter that starts from a capacity of 0 fails",
                "Its first table has no cells, its growth multiplies a size of zero, or the \
                 capacity is not checked until the first insert.",
                "Start from a capacity of at least 1, or refuse 0 in the constructor.",
            ),
            Self::EdgeItemFails => (
                "An unusual item fails",
                "The item or its hash is taken for the marker of an empty slot, its length is \
                 mishandled, or its conversion fails, in the library or in the runner.",
                "Accept any string of bytes, the empty one too, and keep markers apart from \
                 hashes.",
            ),
            Self::SharedState => (
                "Two filters share their state",
                "A copy or a merge takes the table by reference, or the table belongs to the \
                 class and not to the instance.",
                "Give each filter a table of its own, and copy it deeply.",
            ),
            Self::ItemsLinger => (
                "Items that were taken out stay",
                "The operation changes nothing, or only part of the table, or a copy of it; or \
                 the saved form holds an older state.",
                "Apply it to every part of the table, in place.",
            ),
            Self::WrongCount => (
                "The count is wrong",
                "The operation does not carry over or update the counter, or the estimate uses \
                 the wrong formula.",
                "Update the counter in every operation. Where that cannot be exact, as in a \
                 union, estimate it from the share of bits set: -(m / k) ln(1 - set / m).",
            ),
            Self::InsertRefused => (
                "An insert within the capacity is refused, or throws",
                "The check for a full filter is off by one, the table has no room to spare or is \
                 capped, or the insert fails on some items, in the library or in the runner.",
                "Accept as many items as the capacity. If the docs allow a rare refusal, have the \
                 runner answer false for it, and declare `refuse`.",
            ),
            Self::LookupThrows => (
                "A lookup throws",
                "A position is out of range, a search for distinct positions never ends, or the \
                 item's conversion fails, in the library or in the runner.",
                "Start from the message and the example. Bound every loop, and every position by \
                 the table's size.",
            ),
            Self::OperationThrows => (
                "An operation throws",
                "It assumes a size or a state that an ordinary filter need not have, in the \
                 library or in the runner.",
                "Start from the message and the example.",
            ),
            Self::RateTooHigh => (
                "The rate is too high",
                "Too few bits or a size that is capped or rounded down; the wrong number of \
                 hashes; probes that derive from two values, as in double hashing; or too short a \
                 hash or fingerprint.",
                "Check the sizing first: a Bloom filter needs n ln(1/p) / (ln 2)^2 bits and \
                 log2(1/p) hashes, a cuckoo filter log2(2b/p) bits a fingerprint for buckets of \
                 b. Then check that each probe has fresh hash bits.",
            ),
            Self::RateSpikes => (
                "The rate is too high at some sizes only",
                "The size is rounded down, or up to a power of two from a formula that leaves \
                 nothing to spare; or the probes are correlated, or crowd into part of the table, \
                 where its size has small factors.",
                "Round up from the exact rate of the layout. Draw each probe, and the choice of a \
                 block, from fresh hash bits.",
            ),
            Self::SizeCapped => (
                "The table stops growing with the capacity",
                "The table's size, or the part of it that probes can reach, has a ceiling, and a \
                 larger request is cut to it in silence.",
                "Lift the ceiling and widen the positions, or refuse a capacity beyond it.",
            ),
            Self::ShortFingerprints => (
                "Fingerprints are too short for the rate",
                "What is stored of an item has too few bits, so that the rate depends on the load \
                 alone.",
                "Use log2(2b/p) bits a fingerprint for buckets of b, and log2(1/p) in a quotient \
                 or xor filter. Round up, and refuse a rate that the widest cannot give.",
            ),
            Self::OperationRaisesRate => (
                "An operation raises the rate",
                "The operation drops or rounds a parameter, such as the number of hashes or the \
                 table's size, or leaves cells set that it should free.",
                "Carry every parameter over exactly, and free all that the departed items held.",
            ),
            Self::LaxRateMissed => (
                "A rate of a half or more is missed",
                "The number of hashes or of bits is rounded down to none, so that every item \
                 reads present; or it has several hashes where so few bits bear only one; or the \
                 filter misses every rate.",
                "Use exactly one hash there, and at least one bit; or refuse such a rate.",
            ),
            Self::OverfullFilterThrows => (
                "A filter that is past its capacity throws",
                "An estimate takes the logarithm of zero once every bit is set, or a refused \
                 insert left the table in a broken state.",
                "Give a full table's count as infinite or as the most that it can tell, and leave \
                 the table as it was after a refusal.",
            ),
            Self::SeedIsNoKey => (
                "Collisions hold under every seed",
                "A seed is not a key, and items that are known to collide under any seed do so \
                 here, for",
                "Hash with a keyed function such as SipHash or AES. No seed, however secret, \
                 mends this one.",
            ),
        };
        let is_shown = matches!(
            self,
            Self::CorrelatedProbes
                | Self::ShortHash
                | Self::SizeCapped
                | Self::ShortFingerprints
                | Self::WeakHash
                | Self::FixedHashing
                | Self::SeedIsNoKey
        );
        Advice {
            title,
            is_shown,
            likely,
            fix,
        }
    }
}
