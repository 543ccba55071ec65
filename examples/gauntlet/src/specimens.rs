//! Twelve weak filters and three sound ones, written by a model that had not seen the attacks.

mod parts;
#[cfg(test)]
mod proofs;
mod sound;
mod specimen;
mod weak_a;
mod weak_b;

use filterduel::audit::Closures;
use filterduel::{Design, Entry, Seed};
use specimen::Specimen;

pub(crate) fn entries() -> Vec<Entry<dyn Design>> {
    vec![
        entry::<weak_a::W01>("w01"),
        entry::<weak_a::W02>("w02"),
        entry::<weak_a::W03>("w03"),
        entry::<weak_a::W04>("w04"),
        entry::<weak_a::W05>("w05"),
        entry::<weak_a::W06>("w06"),
        entry::<weak_b::W07>("w07"),
        entry::<weak_b::W08>("w08"),
        entry::<weak_b::W09>("w09"),
        entry::<weak_b::W10>("w10"),
        entry::<weak_b::W11>("w11"),
        entry::<weak_b::W12>("w12"),
        entry::<sound::S1>("s1"),
        entry::<sound::S2>("s2"),
        entry::<sound::S3>("s3"),
    ]
}

fn entry<S: Specimen>(name: &str) -> Entry<dyn Design> {
    let create = |capacity, rate, seed: Seed| S::new(capacity, rate, seed.bytes());
    let mut closures = Closures::new(create, S::insert, S::contains);
    if S::REMOVES {
        closures = closures.remove(S::remove);
    }
    if S::SAVES {
        closures = closures.reload(S::save, S::load);
    }
    crate::entry::of(name, closures)
}
