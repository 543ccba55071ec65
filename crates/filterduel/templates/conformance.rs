//! Checks that the KIND keeps the contract that verdicts rest on.

#[test]
fn conforms() {
    filterduel_kit::conformance::plugins(REGISTRAR);
}
