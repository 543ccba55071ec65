/// A rate as a percentage, or in scientific notation where that would be mostly zeros.
pub(crate) fn rate(value: Option<f64>) -> String {
    match value {
        None => "-".to_owned(),
        Some(0.0) => "0".to_owned(),
        Some(tiny) if tiny < 1e-4 => format!("{tiny:.2e}"),
        Some(small) if small < 0.01 => format!("{:.3}%", 100.0 * small),
        Some(rate) => format!("{:.2}%", 100.0 * rate),
    }
}

/// The text with its control codes spelled out, but for line ends.
pub fn printable(text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_control() && c != '\n' => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
