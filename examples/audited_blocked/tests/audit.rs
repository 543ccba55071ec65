//! The default audit, with threads and damaged state.

use filterduel::audit::Audit;

#[test]
fn the_crate_has_no_finding() {
    let command = [env!("CARGO_BIN_EXE_audited-blocked")];
    let spec = format!("process(command: {command:?}, timeout: 60)");
    let audit = Audit::new(&filterduel::registry(), spec.parse().unwrap());
    let report = audit.run().unwrap();
    println!("{report}");
    report.assert_no_findings();
    assert!(report.finished && report.errors().count() == 0, "{report}");
    assert!(!report.to_string().contains("does not declare"), "{report}");
}
