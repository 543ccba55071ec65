//! Places a fixed set in two cuckoo tables, where each member may go in one cell of each.

use filterduel_core::{Build, Error, Result, Seed};

/// Cells in each table for each member. Cuckoo hashing needs more than 1.
pub(crate) const ROOM: f64 = 1.125;

/// The memory for each cell while the members are being placed.
pub(crate) const PLACING_BITS: f64 = 128.0;

/// A key fails to place a full set about one time in six, so that this many never all do.
const KEYS_TO_TRY: u64 = 256;

/// Draws keys until `attempt` places the members with one.
pub(crate) fn first_fit<F>(build: &Build, attempt: impl FnMut(Seed) -> Option<F>) -> Result<F> {
    let mut keys = (0..KEYS_TO_TRY).map(|index| build.seed.nth(index));
    keys.find_map(attempt).ok_or_else(|| {
        let members = build.members.len();
        Error::failed(format!("{members} members do not fit in the two tables"))
    })
}

/// Has `put` store each member in one of its two `nests`, and says whether all found room.
///
/// A cell that only one unplaced member wants goes to that member. What then remains is a set
/// of cycles, where any choice works, or a knot with more members than cells.
#[inline]
pub(crate) fn place<T: Copy>(
    members: &[T],
    cells: usize,
    nests: impl Fn(T) -> [usize; 2],
    mut put: impl FnMut(T, usize),
) -> bool {
    let mut wishes = vec![Wishes::default(); cells];
    for (index, member) in members.iter().enumerate() {
        for cell in nests(*member) {
            wishes[cell].add(index);
        }
    }
    let mut give = |wishes: &mut [Wishes], index: usize, cell: usize| {
        put(members[index], cell);
        let [first, second] = nests(members[index]);
        wishes[first].remove(index);
        wishes[second].remove(index);
        first ^ second ^ cell
    };
    for start in 0..cells {
        let mut cell = start;
        while let Some(index) = wishes[cell].only() {
            cell = give(&mut wishes, index, cell);
        }
    }
    if wishes.iter().any(|wishes| wishes.count > 2) {
        return false;
    }
    for (index, member) in members.iter().enumerate() {
        let [start, second] = nests(*member);
        // Both cells of a member on a cycle are still wanted; a placed member's own is not.
        if wishes[start].count == 2 && wishes[second].count == 2 {
            let mut cell = give(&mut wishes, index, start);
            while let Some(index) = wishes[cell].only() {
                cell = give(&mut wishes, index, cell);
            }
        }
    }
    true
}

/// The unplaced members that could go in a cell.
#[derive(Clone, Copy, Default)]
struct Wishes {
    count: u32,
    /// The exclusive or of their indices, which names the last one left.
    members: u32,
}

impl Wishes {
    fn add(&mut self, member: usize) {
        self.count += 1;
        self.members ^= member as u32;
    }

    fn remove(&mut self, member: usize) {
        self.count -= 1;
        self.members ^= member as u32;
    }

    fn only(self) -> Option<usize> {
        (self.count == 1).then_some(self.members as usize)
    }
}
