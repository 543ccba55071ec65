//! How a window is split among the parts.

/// The thesis's L and c.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) parts: u64,
    pub(super) capacity: u64,
}
