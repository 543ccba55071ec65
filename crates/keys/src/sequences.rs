//! FASTA and FASTQ, whose records are sequences on any number of lines.

use std::io::{BufRead, Read};

use filterduel_core::{Error, Result};

use crate::rows::Row;
use crate::source::{Source, Text};
use crate::text::MAX_LINE;

/// A line may hold a whole chromosome, so it is read in pieces of this many bytes.
const PIECE: u64 = 1 << 16;
const PIECES_TO_TELL: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sequences {
    Fasta,
    Fastq,
}

impl Sequences {
    /// A list of keys may open with `>` or `@` too, but does not go on as these formats do.
    pub(crate) fn detect(source: &Source) -> Result<Option<Self>> {
        let mut lines = Pieces::new(source)?.map_while(Result::ok);
        let Some(first) = lines.find(|line| !line.is_remark()) else {
            return Ok(None);
        };
        let kind = match first.bytes[0] {
            b'>' => Self::Fasta,
            b'@' => Self::Fastq,
            _ => return Ok(None),
        };
        let mut has_letters = false;
        for line in lines.filter(|it| it.starts_line).take(PIECES_TO_TELL) {
            match (kind, line.bytes[0]) {
                (Self::Fastq, b'+') => return Ok(has_letters.then_some(kind)),
                (Self::Fasta, b'>' | b';') => {}
                _ if line.bytes.iter().all(is_residue) => has_letters = true,
                _ => return Ok(None),
            }
        }
        Ok((has_letters && kind == Self::Fasta).then_some(kind))
    }

    /// A row for each sequence. With `kmer`, a long one comes in rows that overlap by one letter less.
    pub(crate) fn rows(self, source: &Source, kmer: Option<usize>) -> Result<Records> {
        Ok(Records {
            kind: self,
            pieces: Pieces::new(source)?,
            kmer,
            within: Part::Name,
            letters: Vec::new(),
            unscored: 0,
            rows: 0,
        })
    }

    pub(crate) fn note(self) -> String {
        let name = format!("{self:?}").to_uppercase();
        format!("took the sequences of a {name} file, which --literal would read line by line")
    }
}

fn is_residue(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || b"*-.".contains(byte)
}

struct Piece {
    bytes: Vec<u8>,
    starts_line: bool,
}

impl Piece {
    fn is_remark(&self) -> bool {
        b";#".contains(&self.bytes[0])
    }
}

/// The lines that are not blank, without the spaces around them.
struct Pieces {
    text: Text,
    line: u64,
    at_start: bool,
}

impl Pieces {
    fn new(source: &Source) -> Result<Self> {
        Ok(Self {
            text: source.text(source.longest_line)?,
            line: 0,
            at_start: true,
        })
    }
}

impl Iterator for Pieces {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Result<Piece>> {
        loop {
            let mut bytes = Vec::new();
            match self.text.by_ref().take(PIECE).read_until(b'\n', &mut bytes) {
                Ok(0) => return None,
                Ok(_) => {}
                Err(cause) => return Some(Err(Error::invalid(cause))),
            }
            let starts_line = std::mem::replace(&mut self.at_start, bytes.ends_with(b"\n"));
            self.line += u64::from(starts_line);
            let bytes = bytes.trim_ascii().to_vec();
            if !bytes.is_empty() {
                return Some(Ok(Piece { bytes, starts_line }));
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Name,
    Remark,
    Letters,
    Plus,
    Scores,
}

pub(crate) struct Records {
    kind: Sequences,
    pieces: Pieces,
    kmer: Option<usize>,
    /// What the line that is being read holds.
    within: Part,
    letters: Vec<u8>,
    /// The letters of this FASTQ record that have no score yet.
    unscored: usize,
    rows: u64,
}

impl Records {
    /// Scores may begin with any mark, so only their number tells where they end.
    fn part(&self, line: &Piece) -> Result<Part, &'static str> {
        use Sequences::{Fasta, Fastq};
        let is_scoring = matches!(self.within, Part::Plus | Part::Scores);
        Ok(match (self.kind, line.bytes[0]) {
            (Fastq, _) if is_scoring && self.unscored > 0 => Part::Scores,
            (Fastq, b'@') if self.unscored == 0 => Part::Name,
            (Fasta, b'>') => Part::Name,
            _ if line.is_remark() => Part::Remark,
            (Fastq, _) if is_scoring => return Err("a record must start with `@`"),
            (Fastq, b'+') => Part::Plus,
            _ => Part::Letters,
        })
    }

    /// Takes in a piece, and gives the letters that it completes.
    fn add(&mut self, piece: Piece) -> Result<Vec<u8>, &'static str> {
        if piece.starts_line {
            self.within = self.part(&piece)?;
        }
        match self.within {
            Part::Name | Part::Plus => return Ok(std::mem::take(&mut self.letters)),
            Part::Remark => {}
            Part::Scores => {
                let left = self.unscored.checked_sub(piece.bytes.len());
                self.unscored = left.ok_or("the record has more scores than letters")?;
            }
            Part::Letters if !piece.bytes.iter().all(is_residue) => {
                return Err("a sequence may hold only letters, `*`, `-` and `.`");
            }
            Part::Letters => {
                self.unscored += piece.bytes.len();
                self.letters.extend(piece.bytes);
            }
        }
        match self.kmer {
            Some(k) if self.letters.len() >= k.max(PIECE as usize) => {
                let overlap = self.letters[self.letters.len() + 1 - k..].to_vec();
                Ok(std::mem::replace(&mut self.letters, overlap))
            }
            _ if self.letters.len() > MAX_LINE => {
                Err("the sequence is longer than 1 MiB; --kmer cuts it into keys")
            }
            _ => Ok(Vec::new()),
        }
    }

    fn read(&mut self) -> Result<Option<Row>> {
        let mut letters = Vec::new();
        while letters.is_empty() {
            let added = match self.pieces.next().transpose()? {
                Some(piece) => self.add(piece),
                None if self.kind == Sequences::Fastq && self.unscored > 0 => {
                    self.unscored = 0;
                    Err("the last record is cut off")
                }
                None if self.letters.is_empty() => return Ok(None),
                None => Ok(std::mem::take(&mut self.letters)),
            };
            let line = self.pieces.line;
            letters = added.map_err(|cause| Error::invalid(cause).at(format!("line {line}")))?;
        }
        // Small letters mark repeats, and name the same bases.
        let sequence = String::from_utf8_lossy(&letters).to_ascii_uppercase();
        self.rows += 1;
        Ok(Some(Row::new(self.rows, self.pieces.line, vec![sequence])))
    }
}

impl Iterator for Records {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        self.read().transpose()
    }
}
