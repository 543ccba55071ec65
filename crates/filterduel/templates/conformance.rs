//! Checks that the KIND keeps the contract that verdicts rest on.

#[test]
fn conforms() {
    filterduel::conformance::KIND(my_plugin::entry());
}
