//! The suites that are built into filterduel. This folder is a crate so that they are packaged.

/// Each suite's name and text.
pub const SUITES: &[(&str, &str)] = &[
    ("standard", include_str!("standard.ron")),
    ("pollution", include_str!("pollution.ron")),
    ("streams", include_str!("streams.ron")),
    ("thesis", include_str!("thesis.ron")),
    ("learned", include_str!("learned.ron")),
    ("separations", include_str!("separations.ron")),
    ("invented", include_str!("invented.ron")),
];

/// The threats that `rank` plays.
pub const THREATS: &str = include_str!("rank/threats.ron");
