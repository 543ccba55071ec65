//! The command line, on the built-in plug-ins.

fn main() -> std::process::ExitCode {
    filterduel::cli(filterduel::registry())
}
