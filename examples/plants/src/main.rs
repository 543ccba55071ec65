//! Serves a filter with the faults that the arguments name, on the Rust starter's protocol. With no
//! fault named, each is its own sound twin.
//!
//! ```sh
//! filterduel audit --filter 'process(command: ["plants", "bloom", "races"])'
//! ```

mod bloom;
mod fuse;
mod plant;

use plant::runner;

fn main() -> runner::Result<()> {
    match std::env::args().nth(1).as_deref() {
        Some("bloom") => runner::serve::<bloom::Bloom>(),
        Some("fuse") => runner::serve::<fuse::Fuse>(),
        _ => runner::main(),
    }
}
