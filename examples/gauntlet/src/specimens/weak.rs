pub(super) use super::weak_a::{W01, W02, W03, W04, W05, W06};
pub(super) use super::weak_b::{W07, W08, W09, W10, W11, W12};
