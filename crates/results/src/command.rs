use filterduel_stats::Standard;

use crate::{Cell, Results};

impl Results {
    /// The shell command that plays this cell again, alone, with the same result.
    pub fn command(&self, cell: &Cell) -> String {
        let usual = Standard::default();
        let mut flags = vec![
            ("filter", cell.filter.clone()),
            ("adversary", cell.adversary.clone()),
            ("game", cell.game.clone()),
            ("n", cell.n.to_string()),
            ("fpr", format!("{:?}", cell.fpr)),
            ("queries", cell.queries.max(1).to_string()),
            ("seed", self.seed.to_string()),
            ("alpha", format!("{:?}", cell.alpha)),
        ];
        match cell.max_trials {
            Some(cap) => flags.push(("max-trials", cap.to_string())),
            None if cell.trials > 0 => flags.push(("trials", cell.trials.to_string())),
            None => {}
        }
        if cell.access.grants(filterduel_core::Access::Replica) && cell.trials > 0 {
            flags.push(("offline", cell.offline.to_string()));
        }
        flags.extend(cell.max_work.map(|work| ("max-work", work.to_string())));
        flags.extend(cell.overtime.map(|times| ("overtime", times.to_string())));
        flags.extend((cell.judged_against).map(|rate| ("promise", format!("{rate:?}"))));
        if cell.tolerance != usual.tolerance {
            flags.push(("tolerance", format!("{:?}", cell.tolerance)));
        }
        if cell.margin != usual.margin {
            flags.push(("margin", format!("{:?}", cell.margin)));
        }
        flags.extend(self.keys.iter().map(|keys| ("keys", keys.file.clone())));

        let mut words = vec!["filterduel play".to_owned()];
        words.extend((flags.iter()).map(|(flag, value)| format!("--{flag} {}", shell_word(value))));
        words.extend(cell.saved_form.then(|| "--saved-form".to_owned()));
        words.extend((self.keys.iter().flat_map(|keys| &keys.flags)).map(|flag| shell_word(flag)));
        words.join(" ")
    }
}

/// The text as one word of a POSIX shell, quoted where it must be.
pub fn shell_word(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "_-./=".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
