//! Replays the inputs that fuzzing starts from, and those on which it found a fault.

#[path = "../../../../fuzz/checks.rs"]
pub(crate) mod checks;

use std::fs;
use std::path::Path;

#[test]
fn every_kept_case_passes_its_check() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/cases");
    for (target, check) in [
        ("spec", checks::spec as fn(&[u8])),
        ("key_file", checks::key_file),
        ("reply", checks::reply),
        ("results", checks::results),
        ("evidence", checks::evidence),
        ("saved_filter", checks::saved_filter),
    ] {
        let files = Vec::from_iter(fs::read_dir(cases.join(target)).unwrap());
        assert!(!files.is_empty(), "no case for {target}");
        for file in files {
            let path = file.unwrap().path();
            println!("{}", path.display());
            check(&fs::read(path).unwrap());
        }
    }
}
