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
    /// An item's probes are correlated. In battery 1: filters of ordinary size miss low rates.
    CorrelatedProbes,
    /// Items pass through too short a hash. In battery 1: only the largest filters miss their rate.
    ShortHash,
    /// The rate is higher on structured items than on random ones.
    WeakHash,
    /// The rate is too high once the filter has grown.
    GrowthBreaksRate,
    /// Distinct items become the same before they are hashed.
    Aliases,
    /// Separate builds share their false positives.
    FixedHashing,
    /// A union lacks members of one of its filters.
    UnionLosesMembers,
    /// An intersection lacks members that both filters had.
    IntersectionLosesMembers,
    /// A copy lacks members of its source.
    CopyLosesMembers,
    /// Inserts or removals lose members, but only after some other operation.
    SequenceLosesMembers,
    /// A build that lists an item twice fails, or loses members.
    DuplicatesBreakBuild,
    /// A filter that holds nothing throws, or answers yes.
    EmptyFilterFails,
    /// An empty, very long or otherwise unusual item is lost, refused or throws.
    EdgeItemFails,
    /// A change to one filter shows in another.
    SharedState,
    /// Items stay after a clear, a removal or an intersection.
    ItemsLinger,
    /// The count is beyond any honest error.
    WrongCount,
    /// An insert within the capacity is refused, or throws.
    InsertRefused,
    /// A lookup throws an exception, or panics.
    LookupThrows,
    /// Another operation throws on some ordinary input.
    OperationThrows,
    /// The rate is too high, and no follow-up told why.
    RateTooHigh,
    /// The rate is too high at some sizes, and sound at slightly larger ones.
    RateSpikes,
    /// The table stops growing with the capacity.
    SizeCapped,
    /// Whole items collide at a rate that only the load decides.
    ShortFingerprints,
    /// The rate is too high after a reload, a copy, a union, a clear or removals.
    OperationRaisesRate,
    /// An operation other than an insert throws once the filter is far past its capacity.
    OverfullFilterThrows,
    /// A rate of about a half or more is missed.
    LaxRateMissed,
    /// Some items collide under every seed of the hash function.
    SeedIsNoKey,
    /// A filter takes a capacity of 0, and then throws or loses members.
    ZeroCapacityFails,
    /// Separate builds draw the same seed, so it can be guessed.
    ShortSeed,
    /// A hash with no key picks an item's block or shard.
    PublicBlocks,
    /// An item that was looked up before its insert still reads absent after it.
    StaleAnswer,
    /// Builds fail or lose members just under a step in the table's size, and not just above it.
    BuildFailsAtSize,
    /// A table past 2^32 bits is used only in part, so that its rate stops falling.
    ShortIndex,
    /// Bytes changed from the filter's own saved form crash or hang it, or load though cut off.
    DamagedState,
    /// The filter's process dies on a valid request.
    Crash,
    /// Members are lost when they are inserted from several threads.
    LostUnderThreads,
    /// What one version saves, another loads without its members.
    VersionMismatch,
}

/// Its name in JSON, such as `fixed_hashing`.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
