//! The cells that a ranking leaves unplayed.

use filterduel::results::Part;
use filterduel::{Cell, Options, Results, Run};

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
fn a_column_is_implied_though_it_shares_the_cell_of_the_proof() {
    let ranked = filterduel::rank(
        &filterduel::registry(),
        &["cuckoofilter"],
        Options::default(),
    );
    let implied = Vec::from_iter(ranked.unwrap().ranking.iter().map(|own| own.implied));
    assert_eq!(implied, [false, true, true, true, true, true, true]);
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
    let spent = |is_counted: fn(&Cell) -> bool| {
        let cells = SMALL.cells.iter().filter(|cell| is_counted(cell));
        cells.map(|cell| cell.alpha).sum::<f64>() / SMALL.alpha
    };
    let (skipped, scored) = (spent(Cell::is_skipped), spent(|cell| cell.score.is_some()));
    assert!(
        skipped > 0.1 && (0.95..1.0 + 1e-9).contains(&(skipped + scored)),
        "{skipped} {scored}"
    );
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

#[test]
fn a_fall_whose_proof_has_no_counterpart_is_worse() {
    let rank = |filter: &str| {
        let suite = filterduel::ranking(&[filter.parse().unwrap()]).only("queries");
        let mut run = Run::new(&filterduel::registry(), suite.into())
            .options(small())
            .play()
            .unwrap();
        // As if the earlier version had lacked the operation that this game needs.
        let proof = run.ranking[1].cell;
        run.cells[proof].game = format!("game_of_{filter}");
        run.cells[proof].canonical = None;
        run
    };
    let (sound, fallen) = (rank("keyed_bloom"), rank("bloom"));
    let compare = |before, after| filterduel_report::Comparison::new(before, after).unwrap();
    let fall = compare(&sound, &fallen);
    assert!(fall.is_worse());
    assert!(
        fall.to_string().contains("against queries fell from 100"),
        "{fall}"
    );
    assert!(!compare(&fallen, &sound).is_worse() && !compare(&fallen, &fallen).is_worse());
}
