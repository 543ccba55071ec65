//! Names what a file seems to be, where it is no plain text.

use std::io;

use super::packing::{OFFICE_DOCUMENT, Packing, not_text};

/// Where each kind's mark stands, and the mark. No text has one of these by chance.
const MARKS: [(usize, &[u8], &str); 14] = [
    (0, b"\xd0\xcf\x11\xe0\xa1\xb1", OFFICE_DOCUMENT),
    (0, b"%PDF-1.", "a PDF document"),
    (0, b"%PDF-2.", "a PDF document"),
    (0, b"{\\rtf1", "a rich-text document"),
    (0, b"\x89PNG\r\n", "an image"),
    (0, b"\xff\xd8\xff", "an image"),
    (0, b"PAR1\x15", "a Parquet file"),
    (0, b"SQLite format 3\0", "an SQLite database"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
    (0, b"Rar!\x1a\x07", "a RAR archive"),
    (0, b"\x04\x22\x4d\x18", "packed with LZ4"),
    (0, b"\x7fELF", "a program"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
];

/// Refuses a file that starts as one of a known binary kind does.
pub(super) fn check(start: &[u8]) -> io::Result<()> {
    if start.starts_with(&[0xff, 0xfe, 0, 0]) || start.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(io::Error::other("it is in UTF-32; save it as UTF-8 text"));
    }
    if let Some(packing) = Packing::of(start) {
        let cause = format!(
            "it is packed twice, with {} inside; unpack it first",
            packing.name()
        );
        return Err(io::Error::other(cause));
    }
    let has = |offset: usize, mark| {
        start
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(mark))
    };
    let kind = MARKS.iter().find(|(offset, mark, _)| has(*offset, *mark));
    kind.map_or(Ok(()), |(.., kind)| Err(not_text(kind)))
}
