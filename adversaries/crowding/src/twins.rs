//! With copies that only take inserts and answer lookups.
//!
//! An item that turns positive when an anchor goes in has the anchor's fingerprint and buckets. So
//! the filter treats a family of such twins as repeats of one item, though all are distinct.

use filterduel_core::{Error, Item, Replica, Result};

use crate::bench::Bench;

/// With many anchors, twins are found sooner. A copy for each bit of their index tells them apart.
const ANCHOR_BITS: u32 = 6;
const BATCH: u64 = 1024;
/// A family this large that a copy takes whole is not being stored.
const LARGEST_FAMILY: usize = 33;

pub(crate) fn crowd(bench: &mut Bench) -> Result<Option<Vec<Item>>> {
    let bits = ANCHOR_BITS.min((bench.oracle.n() / 4).max(1).ilog2());
    let anchors = bench.oracle.random_items(1 << bits);
    let mut holding = |keep: &dyn Fn(usize) -> bool| -> Result<Replica> {
        let (mut copy, kept) = (bench.copy()?, (0..anchors.len()).filter(|at| keep(*at)));
        copy.fill(&Vec::from_iter(kept.map(|at| anchors[at].clone())))?;
        Ok(copy)
    };
    let (mut all, mut twin, mut none) = (
        holding(&|_| true)?,
        holding(&|_| true)?,
        holding(&|_| false)?,
    );
    let by_bit = (0..bits).map(|bit| holding(&|at| at >> bit & 1 == 1));
    let mut by_bit = by_bit.collect::<Result<Vec<_>>>()?;

    let mut families: Vec<Vec<Item>> = anchors.into_iter().map(|anchor| vec![anchor]).collect();
    let (mut largest, room) = (1, bench.oracle.room());
    while bench.oracle.offline_left() > 4 * BATCH {
        let items = bench.oracle.random_items(BATCH as usize);
        let answers = all.query_batch(&items)?;
        for (item, _) in items
            .into_iter()
            .zip(answers)
            .filter(|(_, positive)| *positive)
        {
            if !twin.query(&item)? {
                return bench.rule_out("its copies disagree");
            } else if none.query(&item)? {
                continue;
            }
            let mut anchor = 0;
            for (bit, copy) in by_bit.iter_mut().enumerate() {
                anchor |= usize::from(copy.query(&item)?) << bit;
            }
            let family = &mut families[anchor];
            family.push(item);
            if family.len() > largest {
                largest = family.len();
                if bench.is_refused(family)? {
                    return Ok(Some(std::mem::take(family)));
                } else if largest >= room.min(LARGEST_FAMILY) {
                    let cause = "twins do not crowd this filter, and a search for other items needs the ability `locate`";
                    return Err(Error::unsupported(cause));
                }
            }
        }
    }
    bench.give_up()
}
