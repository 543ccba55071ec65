//! One pass over all the lines, so that no guess rests on the file's start alone.

use std::io::BufRead;

use filterduel_core::{Error, Result};

use crate::list::{List, counted_hash, is_adblock_rule, is_hosts_line, ranked, without_remark};
use crate::other_text::{self, Markup};
use crate::rows::Comments;
use crate::source::Source;
use crate::text::MAX_LINE;
use crate::{KeyFormat, yaml};

/// From this many to twice as many lines are kept, evenly spaced.
const SPREAD: usize = 100;
/// These open a comment only before a space, and `#` always.
const OTHER_MARKS: [&str; 3] = ["!", "//", ";"];
/// A list that was copied from Markdown may stand between two such lines.
const FENCE: &str = "```";
const ADBLOCK: &str = "[Adblock";

#[derive(Default)]
pub(crate) struct Survey {
    /// Lines from all over the file, and the first that holds a label which the user named.
    pub(crate) spread: Vec<String>,
    lines: u64,
    hashed: u64,
    /// Those whose `#` stands apart, as before prose.
    hashed_apart: u64,
    marked: [u64; 3],
    opens_with_semicolon: bool,
    opens_as_adblock: bool,
    /// The lines that are no comment under any mark, and some kinds of them.
    plain: u64,
    hosts: u64,
    adblock: u64,
    ranked: u64,
    counted: u64,
    dashed: u64,
    /// Neither an item of a YAML list, nor what may stand around one.
    not_yaml: u64,
    /// With a space before any remark.
    spaced: u64,
}

impl Survey {
    pub(crate) fn of(source: &Source, format: &KeyFormat) -> Result<Self> {
        let mut markup = match format.literal {
            true => None,
            false => other_text::check_start(source)?,
        };
        let (mut survey, mut text) = (Self::default(), source.text(MAX_LINE)?);
        let (mut buffer, mut stride, mut labelled) = (String::new(), 1, None);
        while text.read_line(&mut buffer).map_err(Error::invalid)? > 0 {
            let line = buffer.trim();
            if let Some(markup) = markup.as_mut().filter(|_| !line.is_empty()) {
                markup.add(line)?;
            }
            if !line.is_empty() && survey.add(line) {
                if survey.plain.is_multiple_of(stride) {
                    survey.spread.push(buffer.clone());
                }
                if survey.spread.len() == 2 * SPREAD {
                    survey.spread = survey.spread.into_iter().skip(1).step_by(2).collect();
                    stride *= 2;
                }
                if labelled.is_none() && has_member_label(line, format) {
                    labelled = Some(buffer.clone());
                }
            }
            buffer.clear();
        }
        markup.map_or(Ok(()), Markup::finish)?;
        survey.spread.extend(labelled);
        Ok(survey)
    }

    /// Counts the line, and says whether it is no comment under any mark.
    fn add(&mut self, line: &str) -> bool {
        self.lines += 1;
        self.opens_as_adblock |= self.lines == 1 && line.starts_with(ADBLOCK);
        if line.starts_with('#') {
            self.hashed += 1;
            self.hashed_apart += u64::from(Comments::stands_apart(line, "#"));
            return false;
        }
        if line.starts_with(FENCE) {
            return false;
        }
        let mut marks = OTHER_MARKS.iter();
        if let Some(mark) = marks.position(|mark| Comments::stands_apart(line, mark)) {
            self.marked[mark] += 1;
            self.opens_with_semicolon |= self.lines == 1 && line.starts_with(';');
            return false;
        }
        self.plain += 1;
        self.adblock += u64::from(is_adblock_rule(line));
        self.counted += u64::from(counted_hash(line).is_some());
        self.dashed += u64::from(yaml::is_item(line));
        self.not_yaml += u64::from(!yaml::is_item(line) && !yaml::is_frame(line));
        if line.contains([' ', '\t']) {
            let bare = without_remark(line, &["#", ";"]);
            self.spaced += u64::from(bare.contains([' ', '\t']));
            self.hosts += u64::from(is_hosts_line(bare));
            self.ranked += u64::from(ranked(bare).is_some_and(|(rank, _)| rank == self.plain));
        }
        true
    }

    pub(crate) fn comments(&self, format: &KeyFormat) -> Comments {
        if format.literal {
            return Comments::default();
        }
        // Where many lines are such as `#ff8800` and none is prose, those are keys.
        let are_keys = self.hashed_apart == 0 && self.hashed > 2 && 2 * self.hashed >= self.plain;
        let marked = OTHER_MARKS.into_iter().zip(self.marked);
        let used = marked.filter(|(mark, count)| {
            // A table's row may start with an empty field.
            *count > 0 && self.plain > 0 && (*mark != ";" || self.opens_with_semicolon)
        });
        let mut comments = Comments {
            always: (!are_keys)
                .then_some("#")
                .into_iter()
                .chain([FENCE])
                .collect(),
            apart: used.map(|(mark, _)| mark).collect(),
        };
        if self.is_adblock() {
            comments.always.extend(["!", ADBLOCK]);
        }
        comments
    }

    /// How to read the file as a list, where no flag says that a whole line is a key.
    pub(crate) fn list(&self, comments: &Comments) -> List {
        let mut remarks = Vec::new();
        if !self.is_mostly(self.spaced.saturating_sub(self.hosts.max(self.ranked))) {
            remarks.push("#");
            remarks.extend(comments.apart.iter().filter(|mark| **mark == ";"));
        }
        List {
            remarks,
            all_hosts: self.is_mostly(self.hosts),
            all_adblock: self.is_adblock(),
            all_ranked: self.plain > 1 && self.ranked == self.plain,
            all_counted: self.is_mostly(self.counted),
            is_yaml: self.is_mostly(self.dashed) || (self.dashed > 1 && self.not_yaml == 0),
        }
    }

    /// Whether its lines have a syntax of their own, so that a delimiter in them makes no table.
    pub(crate) fn is_no_table(&self, list: &List) -> bool {
        let has_delimiter = |line: &str| line.contains([',', ';', '\t']);
        let mut lines = self.spread.iter().map(|line| line.trim());
        let only_in_remarks = lines.clone().any(has_delimiter)
            && !lines.any(|line| has_delimiter(without_remark(line, &list.remarks)));
        list.all_hosts || list.is_yaml || list.all_adblock || only_in_remarks
    }

    fn is_adblock(&self) -> bool {
        self.opens_as_adblock || self.is_mostly(self.adblock)
    }

    fn is_mostly(&self, count: u64) -> bool {
        2 * count > self.plain
    }
}

fn has_member_label(line: &str, format: &KeyFormat) -> bool {
    let own = format.delimiter.as_deref().filter(|own| own.len() == 1);
    let is_delimiter =
        |mark: char| ",;\t".contains(mark) || own.is_some_and(|own| own.contains(mark));
    let mut fields = line.split(is_delimiter);
    !format.member_labels.is_empty()
        && fields.any(|field| format.is_member_label(field.trim().trim_matches('"')))
}
