use filterduel_engine::Store;

use super::output::notice;

/// As a shell reports an interrupt.
const INTERRUPTED: i32 = 130;

/// On Ctrl-C, saves all that has been played, says any last words, and exits. It waits for no
/// trial, since a filter that hangs is a common reason to stop.
///
/// Under `nohup` or a program's own handler this does nothing, and the regular saves stand.
pub(super) fn handle(last_words: impl Fn() + Send + 'static) {
    _ = ctrlc::try_set_handler(move || {
        Store::interrupt(|| {
            // The progress bar holds the line.
            notice("");
            last_words();
            std::process::exit(INTERRUPTED);
        });
    });
}
