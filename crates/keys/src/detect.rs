//! Works out a file's layout.

use filterduel_core::{Error, Result};

use crate::json::Json;
use crate::layout::{Columns, Form, Layout};
use crate::rows::{Comments, Row, Rows};
use crate::sample::Sample;
use crate::sequences::Sequences;
use crate::source::Source;
use crate::survey::Survey;
use crate::text::MAX_LINE;
use crate::words::is_header_word;
use crate::{KeyFormat, header};

const SAMPLE_ROWS: usize = 200;
const LONGEST_KMER: usize = 1024;

pub(crate) fn layout(source: &Source, format: &KeyFormat) -> Result<Layout> {
    if format
        .kmer
        .is_some_and(|k| !(1..=LONGEST_KMER).contains(&k))
    {
        let cause = format!("--kmer must be from 1 to {LONGEST_KMER}");
        return Err(Error::invalid(cause));
    }
    let (form, comments, columns) = parts(source, format)?;
    Ok(Layout {
        form,
        comments,
        columns,
        kmer: format.kmer,
    })
}

fn parts(source: &Source, format: &KeyFormat) -> Result<(Form, Comments, Columns)> {
    let delimiters = format.delimiters()?;
    let may_have_syntax = !format.literal && format.delimiter.is_none();
    if may_have_syntax && let Some(json) = Json::detect(source)? {
        let columns = json_columns(&json, source, format)?;
        return Ok((Form::Json(json), Comments::default(), columns));
    }
    if may_have_syntax && let Some(sequences) = Sequences::detect(source)? {
        let columns = one_column(Vec::new(), &[], format);
        return Ok((Form::Sequences(sequences), Comments::default(), columns));
    }

    let survey = Survey::of(source, format)?;
    let comments = survey.comments(format);
    let rows =
        |delimiter| (source.text(MAX_LINE)).map(|text| Rows::new(text, delimiter, &comments));
    let mut tables = Vec::new();
    for delimiter in delimiters {
        let split = |line: &String| {
            Rows::new(line.as_bytes(), Some(delimiter), &comments)
                .next()?
                .ok()
        };
        // Reading the file proper reports what stops a sample, if that delimiter is the one.
        let sample = Sample {
            format,
            rows: top(rows(Some(delimiter))?.map_while(Result::ok), format),
            spread: survey.spread.iter().filter_map(split).collect(),
            start: format.skip_rows,
        };
        tables.push((delimiter, sample));
    }
    let is_asked =
        format.delimiter.is_some() || format.key_column.is_some() || format.labels_named();
    let list = may_have_syntax.then(|| survey.list(&comments));
    let is_list = list.as_ref().is_some_and(|list| survey.is_no_table(list));
    let clearest = tables.iter().rev().max_by_key(|(_, table)| table.clarity());
    if let Some((delimiter, table)) = clearest
        && (is_asked || table.clarity() > u8::from(is_list))
    {
        let columns = table.columns();
        if is_asked || columns.is_ok() || !table.is_one_at_the_start_only() {
            return Ok((Form::Table(*delimiter), comments, columns?));
        }
    }
    let rows = top(rows(None)?.map_while(Result::ok), format);
    let spread = Vec::from_iter(survey.spread.iter().map(|it| it.trim().trim_matches('"')));
    let columns = one_column(rows, &spread, format);
    Ok((list.map_or(Form::Lines, Form::List), comments, columns))
}

fn json_columns(json: &Json, source: &Source, format: &KeyFormat) -> Result<Columns> {
    let (mut rows, mut spread): (Vec<Row>, Vec<Row>) =
        (json.header().into_iter().collect(), Vec::new());
    let start = json.header().map(|_| 1).or(format.skip_rows);
    let mut all = json.rows(source)?.map_while(Result::ok);
    rows.extend(all.by_ref().take(wanted(format)));
    if !format.member_labels.is_empty() {
        spread.extend(all.find(|row| row.fields.iter().any(|field| format.is_member_label(field))));
    }
    Sample {
        format,
        rows,
        spread,
        start,
    }
    .columns()
}

fn wanted(format: &KeyFormat) -> usize {
    SAMPLE_ROWS.saturating_add(format.skip_rows.unwrap_or(0))
}

/// The first rows, without the comments but for one that names the columns, or that the user counted.
fn top(rows: impl Iterator<Item = Row>, format: &KeyFormat) -> Vec<Row> {
    let (mut top, mut last_comment) = (Vec::new(), None);
    let counted = format.skip_rows.unwrap_or(0) as u64;
    for mut row in rows {
        if row.is_comment {
            row.fields[0] = row.fields[0].trim_start_matches(['#', ' ']).to_owned();
        }
        if !row.is_comment || row.number <= counted {
            top.push(row);
        } else if top.is_empty() && has_header_word(&row) {
            last_comment = Some(row);
        }
        if top.len() == wanted(format) {
            break;
        }
    }
    if let (Some(comment), Some(first), None) = (last_comment, top.first(), format.skip_rows)
        && comment.delimited
        && comment.fields.len() >= first.fields.len()
        && first.delimited
        && !has_header_word(first)
    {
        top.insert(0, comment);
    }
    top
}

fn has_header_word(row: &Row) -> bool {
    row.fields.iter().any(|field| is_header_word(field))
}

fn one_column(mut rows: Vec<Row>, spread: &[&str], format: &KeyFormat) -> Columns {
    let given = format.skip_rows.map(|rows| (rows, None));
    let (above, assumed) = given.unwrap_or_else(|| header::find(&rows, spread));
    rows.truncate(above);
    Columns {
        header: rows.pop(),
        assumed,
        width: 1,
        ..Columns::default()
    }
}
