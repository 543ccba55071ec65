//! The whole filterduel command line, with this crate's KIND added.

fn main() -> filterduel::Result<std::process::ExitCode> {
    let mut registry = filterduel::registry();
    REGISTER?;
    Ok(filterduel::cli(registry))
}
