//! Refuses text that is no list, as what it seems to be.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use filterduel_core::{Error, Result};

use super::source::{MAX_LONG_LINE, Source};

/// How a file that holds no keys may start, in lower case.
const OTHER_TEXTS: [(&str, &str); 5] = [
    ("<!doctype html", WEB_PAGE),
    ("<html", WEB_PAGE),
    ("<head", WEB_PAGE),
    ("<?xml", XML),
    (
        "version https://git-lfs.",
        "a Git LFS pointer, and not the file that it stands for",
    ),
];
const WEB_PAGE: &str = "a saved web page";
const XML: &str = "an XML document";

/// A file that opens with a tag. Its keys may be tags too, so only an end tag shows a document.
pub(super) struct Markup {
    /// The end tag of the first element, unless the first line has it.
    root_end: Option<String>,
    /// Whether the latest line is that tag.
    is_closed: bool,
}

impl Markup {
    fn opening(start: &str) -> Option<Self> {
        let first_line = start.lines().next()?.strip_prefix('<')?;
        let name = first_line.split([' ', '\t', '>']).next()?;
        let root_end = Some(format!("</{name}>")).filter(|end| !first_line.contains(end));
        Some(Self {
            root_end,
            is_closed: false,
        })
    }

    pub(super) fn add(&mut self, line: &str) -> Result<()> {
        let line = line.to_ascii_lowercase();
        if line.ends_with("</html>") {
            return Err(no_list(WEB_PAGE));
        }
        self.is_closed = self.root_end == Some(line);
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        match self.is_closed {
            true => Err(no_list(XML)),
            false => Ok(()),
        }
    }
}

/// Reads bytes and not lines, since such text may have no line ends.
pub(super) fn check_start(source: &Source) -> Result<Option<Markup>> {
    let mut start = Vec::new();
    let text = source.text(MAX_LONG_LINE)?;
    (text.take(1024).read_to_end(&mut start)).map_err(Error::invalid)?;
    if is_encoded_list(&start) {
        return Err(no_list("a list that was encoded in base64 as a whole"));
    }
    let start = String::from_utf8_lossy(start.trim_ascii_start()).to_ascii_lowercase();
    match OTHER_TEXTS.iter().find(|(mark, _)| start.starts_with(mark)) {
        Some((_, kind)) => Err(no_list(kind)),
        None => Ok(Markup::opening(&start)),
    }
}

/// Keys that were encoded one by one give no such text, or give it a whole line at a time.
fn is_encoded_list(start: &[u8]) -> bool {
    let mut lines = Vec::from_iter(start.trim_ascii().split(u8::is_ascii_whitespace));
    lines.retain(|line| !line.is_empty());
    let decoded = |code: &[u8]| BASE64_STANDARD.decode(&code[..code.len() / 4 * 4]);
    let is_a_key =
        |line: &[u8]| decoded(line).is_ok_and(|text| !text.trim_ascii_end().contains(&b'\n'));
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    decoded(&lines.concat()).is_ok_and(|text| text.len() >= 48 && text.iter().all(is_text))
        && !lines.into_iter().all(is_a_key)
}

fn no_list(kind: &str) -> Error {
    Error::invalid(format!(
        "it seems to be {kind}; get the list as plain text, or give --literal if its lines are keys"
    ))
}
