//! One cell of a plan.

use filterduel_challenger::PlayableCell;
use filterduel_core::Result;
use filterduel_results::Cell;

use crate::Options;

pub(crate) struct Planned {
    /// The cell's names and settings, with nothing played yet.
    pub(crate) blank: Cell,
    /// With `alpha` set to the cell's own share.
    pub(crate) options: Options,
    pub(crate) playable: Result<PlayableCell>,
}

impl Planned {
    /// The cell as progress and messages name it.
    pub(crate) fn name(&self) -> String {
        let cell = &self.blank;
        format!("{} × {} × {}", cell.filter, cell.adversary, cell.game)
    }
}
