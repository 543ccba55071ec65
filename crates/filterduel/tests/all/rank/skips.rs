//! The cells that a ranking leaves unplayed.

use filterduel::results::Part;
use filterduel::{Results, Run};

use super::{COMPANY, SMALL, entry, small};

#[test]
fn a_column_that_includes_a_fallen_one_is_implied_by_its_proof() {
    let inserts = entry(&SMALL, "cuckoo", "inserts").unwrap();
    assert!(inserts.score < 1.0 && !inserts.implied);
    for threat in ["removals", "timing", "leak"] {
        let own = entry(&SMALL, "cuckoo", threat).unwrap();
        assert!(own.implied && own.settled, "{own:?}");
        assert_eq!((own.cell, own.score), (inserts.cell, inserts.score));
    }
    let skipped = Vec::from_iter(SMALL.cells.iter().filter(|cell| cell.is_skipped()));
    assert!(!skipped.is_empty());
    assert!((skipped.iter()).all(|cell| cell.trials == 0 && cell.score.is_none()));
}

#[test]
fn no_cell_of_an_entry_above_1_is_skipped() {
    for group in &SMALL.groups {
        let Some(Part::Counts { threat, .. } | Part::Searches { threat }) = &group.part else {
            continue;
        };
        let cells = group.cells.iter().map(|index| &SMALL.cells[*index]);
        for cell in cells.filter(|cell| cell.is_skipped()) {
            let own = entry(&SMALL, &cell.filter, threat);
            assert!(own.is_none_or(|own| own.score < 1.0), "{own:?} {cell:?}");
        }
    }
}

#[test]
fn skipped_cells_keep_their_share_of_alpha() {
    let alphas = SMALL.cells.iter().map(|cell| cell.alpha);
    let played = SMALL.cells.iter().filter(|cell| !cell.is_skipped());
    assert!(alphas.sum::<f64>() <= SMALL.alpha * (1.0 + 1e-9));
    assert!(played.map(|cell| cell.alpha).sum::<f64>() < 0.9 * SMALL.alpha);
}

#[test]
fn what_is_skipped_does_not_depend_on_the_threads() {
    let specs = Vec::from_iter([COMPANY[3], "sbbf"].map(|filter| filter.parse().unwrap()));
    let registry = filterduel::registry();
    let play = |jobs| -> Results {
        let run = Run::new(&registry, filterduel::ranking(&specs).into());
        run.options(small()).jobs(jobs).play().unwrap()
    };
    assert_eq!(play(1).cells, play(8).cells);
}

#[test]
fn a_comparison_does_not_count_a_skipped_cell_as_removed() {
    let mut played = SMALL.clone();
    let (model, mut revived) = (SMALL.cells[0].clone(), 0);
    for cell in played.cells.iter_mut().filter(|cell| cell.is_skipped()) {
        (cell.verdict, cell.trials) = (model.verdict, model.trials);
        (cell.details, revived) = (model.details.clone(), revived + 1);
    }
    let comparison = filterduel_report::Comparison::new(&played, &SMALL).unwrap();
    let document = serde_json::to_value(&comparison).unwrap();
    assert_eq!(document["skipped"], revived);
    assert_eq!(document["removed"], serde_json::json!([]));
}
