//! Finds the header and the columns of a table.

use std::collections::HashSet;

use filterduel_core::{Error, Result};

use crate::KeyFormat;
use crate::header::{self, HEADER_ROWS};
use crate::layout::{Columns, column_name};
use crate::rows::Row;
use crate::words::{
    LABEL_HEADERS, WEAK_RANK, is_header_word, is_one_of, key_rank, meaning, names_keys, same,
};

/// Some of a file's rows, split in one way.
pub(crate) struct Sample<'a> {
    pub(crate) format: &'a KeyFormat,
    /// The first ones.
    pub(crate) rows: Vec<Row>,
    /// Others, from all over the file.
    pub(crate) spread: Vec<Row>,
    /// How many of the first stand above the keys, where that is known.
    pub(crate) start: Option<usize>,
}

impl Sample<'_> {
    /// How surely this is the file's delimiter, from 0 for not at all.
    pub(crate) fn clarity(&self) -> u8 {
        let wide = self.rows.iter().filter(|row| row.delimited).count();
        let widths = self.rows.iter().map(|row| row.fields.len());
        let uniform = wide > 1 && wide == self.rows.len() && widths.clone().min() == widths.max();
        let is_labelled = |rows: &[Row]| !self.label_columns(rows).is_empty();
        let labelled = (wide > 0 && is_labelled(&self.rows)) || is_labelled(&self.spread);
        let even = uniform || self.counter().is_some();
        4 * u8::from(self.header().is_some()) + 2 * u8::from(labelled) + u8::from(even)
    }

    /// Whether it is a list whose first keys all happen to hold the delimiter.
    pub(crate) fn is_one_at_the_start_only(&self) -> bool {
        let wide = self.spread.iter().filter(|row| row.delimited).count();
        self.clarity() == 1 && 2 * wide < self.spread.len()
    }

    /// A column of ranks or row numbers, and the row from which it counts.
    fn counter(&self) -> Option<(usize, usize)> {
        let counts = |column: usize| {
            let number = |row: &Row| {
                let number: f64 = row.fields.get(column)?.parse().ok()?;
                (row.delimited && number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
            };
            let mut top = self.rows.iter().take(HEADER_ROWS + 1);
            let start = top.position(|row| number(row).is_some())?;
            // A key whose rank is damaged must not pass for the header.
            let is_heading = |field: &String| !field.is_empty() && !field.contains(['.', '/']);
            let above = self.rows[..start].last().filter(|row| row.delimited);
            above
                .is_none_or(|row| row.fields.iter().all(is_heading))
                .then_some(())?;
            let numbers: Vec<u64> = self.rows[start..]
                .iter()
                .map(number)
                .collect::<Option<_>>()?;
            let (first, last, count) = (numbers[0], *numbers.last()?, numbers.len() as u64);
            // Ranks may tie or leave gaps, and a part of a list may start anywhere.
            let ties = numbers.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
            let rises = numbers.is_sorted() && count > 1 && 2 * ties < count && last > 1;
            (rises && (first <= 1 || last - first == count - 1)).then_some((column, start))
        };
        (0..widest(&self.rows)).find_map(counts)
    }

    /// The row that names the columns: of those near the top, the one with the most known names.
    fn header(&self) -> Option<usize> {
        let asked = [&self.format.key_column, &self.format.label_column];
        let asked = asked
            .into_iter()
            .flatten()
            .filter(|name| name.parse::<usize>().is_err());
        let known =
            |field: &&String| is_header_word(field) || asked.clone().any(|name| same(name, field));
        let top = self.rows.iter().take(self.start.unwrap_or(HEADER_ROWS));
        let above_data = top.take_while(|row| {
            // A header may name a column `y` or `bad`, which are label words too.
            let mut fields = row.fields.iter();
            fields.clone().any(|field| names_keys(field))
                || !fields.any(|field| self.is_label(field))
        });
        let named = above_data.map(|row| match row.delimited {
            true => row.fields.iter().filter(known).count(),
            false => 0,
        });
        let (count, row) = named
            .zip(0..)
            .max_by_key(|(count, row)| (*count, usize::MAX - row))?;
        // A list of keys such as `a,id` has no more than the odd row with a delimiter.
        let below = &self.rows[row + 1..];
        let tabular = 2 * below.iter().filter(|row| row.delimited).count() >= below.len();
        (count > 0 && tabular).then_some(row)
    }

    fn is_label(&self, field: &str) -> bool {
        meaning(field, &[]).is_some() || self.format.is_member_label(field)
    }

    /// The columns that hold label words in most rows, or in any where the user gave the words.
    fn label_columns(&self, rows: &[Row]) -> Vec<usize> {
        let holds_labels = |column: &usize| {
            let wide = rows.iter().filter(|row| row.fields.len() > 1);
            let mut fields = wide.filter_map(|row| row.fields.get(*column));
            match &self.format.member_labels[..] {
                [] => 2 * fields.filter(|field| self.is_label(field)).count() > rows.len(),
                given => fields.any(|field| meaning(field, given) == Some(true)),
            }
        };
        let counter = self.counter().map(|(column, _)| column);
        let others = (0..widest(rows)).filter(|column| Some(*column) != counter);
        others.filter(holds_labels).collect()
    }

    /// Those of the first rows, unless the rest of the file tells better.
    fn label_columns_throughout(&self, data: &[Row]) -> Vec<usize> {
        let (first, later) = (self.label_columns(data), self.label_columns(&self.spread));
        let both: Vec<usize> = first
            .iter()
            .copied()
            .filter(|column| later.contains(column))
            .collect();
        match (&first[..], &both[..]) {
            ([], _) if !self.format.member_labels.is_empty() => later,
            (_, []) => first,
            _ => both,
        }
    }

    /// Where the keys start in a table with no known header: at its first label, or its first rank.
    fn first_labelled(&self) -> usize {
        let columns = self.label_columns(&self.rows);
        let labelled = |row: &Row| {
            let mut fields = columns.iter().filter_map(|column| row.fields.get(*column));
            fields.any(|field| self.is_label(field) || self.recurs(field))
        };
        self.rows
            .iter()
            .take(HEADER_ROWS)
            .position(labelled)
            .or_else(|| self.counter().map(|(_, start)| start))
            .unwrap_or(0)
    }

    /// A word that other rows have too is a label, however odd, and no header.
    fn recurs(&self, word: &str) -> bool {
        self.rows
            .iter()
            .filter(|row| row.fields.iter().any(|field| field == word))
            .count()
            > 1
    }

    pub(crate) fn columns(&self) -> Result<Columns> {
        let (start, assumed) = match (self.start, self.header()) {
            (Some(start), _) => (start.min(self.rows.len()), None),
            (None, Some(header)) => (header + 1, None),
            (None, None) if widest(&self.rows) == 1 && self.rows[0].delimited => {
                header::find(&self.rows, &[])
            }
            (None, None) => (self.first_labelled(), None),
        };
        let (skipped, data) = self.rows.split_at(start);
        let header = skipped.last().map_or(&[][..], |row| &row.fields);
        let width = header.len().max(usual_width(data));
        let label = self.label_column(header, data, width)?;
        Ok(Columns {
            header: skipped.last().cloned(),
            assumed,
            width,
            key: self.key_column(header, data, width, label)?,
            label,
            member_labels: self.format.member_labels.clone(),
        })
    }

    fn label_column(&self, header: &[String], data: &[Row], width: usize) -> Result<Option<usize>> {
        match self.format.label_column.as_deref() {
            Some("none") => return Ok(None),
            Some(name) => return find_column(name, header, width).map(Some),
            None => {}
        }
        let named = |names: &[&str]| -> Vec<usize> {
            (0..header.len())
                .filter(|column| is_one_of(&header[*column], names))
                .collect()
        };
        let guesses = [
            named(&LABEL_HEADERS[..2]),
            self.label_columns_throughout(data),
            named(&LABEL_HEADERS),
        ];
        match guesses
            .into_iter()
            .find(|columns| !columns.is_empty())
            .as_deref()
        {
            None if self.format.labels_named() => Err(Error::invalid(
                "no column holds the label given with --member-label; give --label-column",
            )),
            None => Ok(None),
            Some([only]) => Ok(Some(*only)),
            Some(several) => Err(Error::invalid(format!(
                "{} could each hold the labels; choose with --label-column",
                list(several, header)
            ))),
        }
    }

    fn key_column(
        &self,
        header: &[String],
        data: &[Row],
        width: usize,
        label: Option<usize>,
    ) -> Result<usize> {
        if let Some(name) = &self.format.key_column {
            return find_column(name, header, width);
        }
        let filled = |column: usize| {
            data.iter()
                .any(|row| row.fields.get(column).is_some_and(|f| !f.is_empty()))
        };
        let rank = |column: usize| {
            header
                .get(column)
                .and_then(|name| key_rank(name))
                .unwrap_or(usize::MAX)
        };
        let mut columns: Vec<usize> = (0..width)
            .filter(|c| Some(*c) != label && filled(*c))
            .collect();
        let best = columns.iter().copied().map(rank).min();
        // A weak name such as `id` may be a row number, and so does not outrank an unknown one.
        columns
            .retain(|column| best.is_some_and(|best| best >= WEAK_RANK || rank(*column) == best));
        if let (Some((counter, _)), &[first, second]) = (self.counter(), &columns[..]) {
            // Beside a score or a country, the numbers are more likely to be the keys.
            let other = if first == counter { second } else { first };
            if columns.contains(&counter) && holds_distinct_words(data, other) {
                columns = vec![other];
            }
        }
        match columns[..] {
            [] => Ok(0),
            [only] => Ok(only),
            _ => Err(Error::invalid(format!(
                "{} could each hold the keys; choose with --key-column, name the labels of members \
                 with --member-label, or give --delimiter none if each whole line is a key",
                list(&columns, header)
            ))),
        }
    }
}

fn holds_distinct_words(rows: &[Row], column: usize) -> bool {
    let fields = rows.iter().filter_map(|row| row.fields.get(column));
    let words: HashSet<_> = fields
        .filter(|field| field.parse::<f64>().is_err())
        .collect();
    10 * words.len() >= 9 * rows.len()
}

fn find_column(name: &str, header: &[String], width: usize) -> Result<usize> {
    let by_number = || {
        name.parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|column| *column < width)
    };
    let column = header
        .iter()
        .position(|field| same(field, name) || same(field, name.trim_start_matches(['#', ' '])))
        .or_else(by_number);
    column.ok_or_else(|| {
        let all: Vec<usize> = (0..width).collect();
        Error::invalid(format!(
            "there is no column {name:?} among {}",
            list(&all, header)
        ))
    })
}

fn list(columns: &[usize], header: &[String]) -> String {
    let names = columns.iter().map(|column| column_name(*column, header));
    format!("columns {}", Vec::from_iter(names.take(12)).join(", "))
}

fn widest(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.fields.len()).max().unwrap_or(0)
}

fn usual_width(rows: &[Row]) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(|row| row.fields.len()).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(1)
}
