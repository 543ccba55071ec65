//! filterduel's command line with the gauntlet's filters. `gauntlet serve PLANT` is a runner.

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os());
    match &arguments[..] {
        [_, command, plant] if command == "serve" => {
            let served = gauntlet::serve(&plant.to_string_lossy());
            served.map_or_else(
                |error| {
                    eprintln!("error: {error}");
                    ExitCode::FAILURE
                },
                |()| ExitCode::SUCCESS,
            )
        }
        _ => filterduel::cli(gauntlet::registry()),
    }
}
