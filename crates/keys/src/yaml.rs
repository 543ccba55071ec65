//! A YAML list of plain values, a line at a time.

pub(crate) fn is_item(line: &str) -> bool {
    line.starts_with("- ")
}

/// Whether the line only stands around a list, as `---` or `hosts:` does.
pub(crate) fn is_frame(line: &str) -> bool {
    let marks = ["---", "...", "%YAML"];
    marks.iter().any(|mark| line.starts_with(mark)) || is_mapping(without_comment(line))
}

fn is_mapping(text: &str) -> bool {
    text.ends_with(':') || text.contains(": ")
}

/// The line's item, or `None` for a frame.
pub(crate) fn item(line: &str) -> Result<Option<String>, String> {
    let refusal =
        || format!("{line:?} is no plain item of a YAML list; save it as JSON, or give --literal");
    let Some(value) = line.strip_prefix("- ").map(str::trim_start) else {
        return is_frame(line).then_some(None).ok_or_else(refusal);
    };
    let is_end = |rest: &str| rest.is_empty() || rest.trim_start().starts_with('#');
    let item = match value.chars().next() {
        Some(quote @ ('"' | '\'')) => {
            let mut ends = value.match_indices(quote).skip(1).map(|(end, _)| end + 1);
            ends.find_map(|end| unquote(&value[..end]).filter(|_| is_end(&value[end..])))
        }
        Some('[' | '{' | '|' | '>' | '&') => None,
        _ => {
            let bare = without_comment(value);
            (!is_mapping(bare) && !is_item(bare)).then(|| bare.to_owned())
        }
    };
    item.filter(|it| !it.is_empty())
        .map(Some)
        .ok_or_else(refusal)
}

fn without_comment(text: &str) -> &str {
    text.split(" #").next().unwrap_or(text).trim_end()
}

fn unquote(quoted: &str) -> Option<String> {
    match quoted.strip_prefix('\'') {
        Some(rest) => Some(rest.strip_suffix('\'')?.replace("''", "'")),
        None => serde_json::from_str(quoted).ok(),
    }
}
