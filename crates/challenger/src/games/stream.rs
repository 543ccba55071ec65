//! The games of Lombard-Platet's thesis, in which every item sent is also inserted.

mod accuracy;
mod challenge;
mod family;
mod honest_bound;
mod letters;
mod scorer;
mod truth;

use filterduel_core::{Entry, Registry, Result};

use crate::Game;

const THESIS: &str = "Lombard-Platet's thesis";

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let false_positive = Entry::<dyn Game>::of::<challenge::Challenge<false>>(
        "stream_false_positive",
        "After its stream, the adversary must send an unseen item that is called a duplicate",
    );
    let false_negative = Entry::<dyn Game>::of::<challenge::Challenge<true>>(
        "stream_false_negative",
        "After its stream, the adversary must send a duplicate that is called unseen",
    );
    let accuracy = Entry::<dyn Game>::of::<accuracy::Accuracy>(
        "stream_accuracy",
        "Measures both error rates on a uniform stream or on a key file",
    );
    registry
        .add(
            false_positive
                .variant("window: 100")
                .cites(&format!("{THESIS}, Definition 2.1.6")),
        )?
        .add(
            false_negative
                .variant("window: 100")
                .cites(&format!("{THESIS}, Definition 2.1.6")),
        )?
        .add(accuracy.cites(&format!("{THESIS}, Definition 2.1.4")))?;
    Ok(())
}
