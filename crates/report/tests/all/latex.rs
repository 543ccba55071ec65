//! `.ci/latex` compiles the tables. These check what they say.

use filterduel_report::latex;
use filterduel_results::Results;

use crate::support::{BROKEN, HELD, assert_says, cell, run};

#[test]
fn a_table_has_its_sizes_and_keeps_its_marks() {
    let cells = vec![
        cell("keyed_bloom", "probe", (0.0, 0.5)),
        cell("bloom", "probe", BROKEN),
    ];
    assert_says(
        &latex(&run(cells, &[])),
        &[
            r"\midrule bloom & 50 (46) & 100 & 1\% & 9.6 &",
            r"keyed\_bloom & 100? (15) &",
            r"Played on sets of 100 synthetic keys, at a false-positive rate of 1\%.",
            "? A gap",
        ],
    );
}

#[test]
fn names_are_escaped() {
    for (name, escaped) in [
        (
            r"\x{y}",
            r"\texttt{\char92}x\texttt{\char123}y\texttt{\char125}",
        ),
        ("#%&_", r"\#\%\&\_"),
        ("$^~", r"\texttt{\char36}\texttt{\char94}\texttt{\char126}"),
        ("[a]*--", "{[}a]{*}-{}-"),
        (
            "é",
            r"\texttt{\char92}u\texttt{\char123}e9\texttt{\char125}",
        ),
    ] {
        let tables = latex(&run(vec![cell(name, "probe", HELD)], &[]));
        assert!(tables.contains(&format!("\n{escaped} & 100")), "{tables}");
    }
}

#[test]
fn a_long_table_goes_on_in_further_floats() {
    let cells = (0..100).map(|index| cell(&format!("f{index}"), "probe", HELD));
    let tables = latex(&run(cells.collect(), &[]));
    assert_eq!(tables.matches("(continued)").count(), 3);
    assert_eq!(tables.matches("& 100 (96) &").count(), 100);
    assert!(
        latex(&Results::new(1, Vec::new()))
            .lines()
            .all(|line| line.starts_with('%'))
    );
}
