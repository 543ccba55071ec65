//! Carries a script out, and looks at every filter after every step.

use std::collections::VecDeque;

use filterduel_core::referee::Mishap;
use filterduel_core::{Ability, Build, Item, Result, SeededRng};

use super::tracked::Tracked;
use super::{Occasion, Script, Slip, SlipKind, Step, Wrong};
use crate::{Matchup, guard};

const MOST_BYSTANDERS: usize = 2;
/// A smaller or a looser filter may fill up, and then estimate anything.
const LEAST_CAPACITY_TO_COUNT: usize = 8;
const HIGHEST_RATE_TO_COUNT: f64 = 0.05;

struct Performance<'a> {
    script: &'a Script,
    matchup: &'a Matchup,
    sought: Option<&'a Wrong>,
    rng: SeededRng,
    slips: Vec<Slip>,
    steps: usize,
    /// The operation under way, which a throw is charged to.
    doing: Occasion,
    /// Filters that no step should change any more.
    bystanders: VecDeque<Tracked>,
    counts: bool,
    past: Past,
}

/// What the filter has been through, any of which may be to blame for a later loss.
#[derive(Default)]
struct Past {
    most_load: usize,
    refusal: bool,
    reload: bool,
    merge: bool,
    other_operation: bool,
}

impl Script {
    /// Carries out the steps on the matchup's filter. With a `sought` kind of wrong it looks for
    /// that kind alone, and goes on to the end. Without, it stops where the model no longer holds.
    pub fn perform(&self, matchup: &Matchup, sought: Option<&Wrong>) -> Result<Vec<Slip>> {
        let mut performance = Performance {
            script: self,
            matchup,
            sought,
            rng: self.seed.child("controls").rng(),
            slips: Vec::new(),
            steps: 0,
            doing: Occasion::Build,
            bystanders: VecDeque::new(),
            counts: matchup.facts.can(Ability::Count)
                && matchup.settings.n >= LEAST_CAPACITY_TO_COUNT
                && matchup.promise().rate <= HIGHEST_RATE_TO_COUNT,
            past: Past::default(),
        };
        if let Err(error) = guard(|| performance.all_steps()) {
            let thrown = Wrong::thrown(performance.doing, &error);
            let thrown = thrown.filter(|_| performance.seeks(SlipKind::Throws));
            performance.note(thrown.ok_or(error)?, performance.doing);
        }
        let mut slips = performance.slips;
        slips.retain(|slip| sought.is_none_or(|sought| sought.kind() == slip.wrong.kind()));
        Ok(slips)
    }
}

impl Performance<'_> {
    /// Any look may throw, and any look at a bystander may show shared state.
    fn seeks(&self, kind: SlipKind) -> bool {
        self.sought.is_none_or(|sought| match sought {
            Wrong::Throws { .. } => true,
            Wrong::Shared => kind != SlipKind::Throws,
            _ => sought.kind() == kind,
        })
    }

    fn note(&mut self, wrong: Wrong, after: Occasion) {
        let steps = self.steps;
        self.slips.push(Slip {
            wrong,
            steps,
            after,
        });
    }

    fn all_steps(&mut self) -> Result<()> {
        let script = self.script;
        let mut main = self.build(&script.build)?;
        self.past.refusal = !main.filter.refused().is_empty();
        self.note_refusal(&main, &script.build, main.load <= self.matchup.settings.n);
        let after = self.context(&main, Occasion::Build);
        self.inspect(&mut main, after)?;
        for step in &script.then {
            let spoilt =
                |slip: &Slip| !matches!(slip.wrong, Wrong::Count { .. } | Wrong::Refused(_));
            if self.sought.is_none() && self.slips.iter().any(spoilt) {
                break;
            }
            self.steps += 1;
            let operation = self.step(&mut main, step)?;
            let after = self.context(&main, operation);
            let sound_so_far = self.slips.len();
            self.inspect(&mut main, after)?;
            if operation == Occasion::BuildAnother {
                self.call_shared(sound_so_far);
            }
            self.watch_bystanders(operation)?;
        }
        Ok(())
    }

    fn build(&mut self, items: &[Item]) -> Result<Tracked> {
        self.doing = Occasion::Build;
        let order = Build::new(items, self.script.seed);
        Ok(Tracked::built(self.matchup.blueprint.build(&order)?, items))
    }

    fn reload(&mut self, tracked: &mut Tracked) -> Result<()> {
        self.doing = Occasion::Save;
        let state = tracked.filter.save()?;
        self.doing = Occasion::Load;
        tracked.filter = self.matchup.blueprint.load(&state)?;
        Ok(())
    }

    /// A second filter, where the first one lives. What it lost by itself is no fault of the step.
    fn partner(&mut self, items: &[Item]) -> Result<Tracked> {
        let mut partner = self.build(items)?;
        if self.past.reload {
            self.reload(&mut partner)?;
        }
        self.doing = Occasion::Lookup;
        partner.lost()?;
        let after = if self.past.reload {
            Occasion::Reload
        } else {
            Occasion::Build
        };
        self.check_count(&mut partner, after)?;
        Ok(partner)
    }

    /// Carries out the step, and names it.
    fn step(&mut self, main: &mut Tracked, step: &Step) -> Result<Occasion> {
        Ok(match step {
            Step::Insert(items) => {
                self.insert(main, items)?;
                Occasion::Insert
            }
            Step::Remove(items) => {
                self.doing = Occasion::Remove;
                main.remove(items)?;
                Occasion::Remove
            }
            Step::Lookup(items) => {
                self.doing = Occasion::Lookup;
                let mut positives = main.answered(items, true)?.into_iter();
                let stranger = positives.find(|item| !main.has_met(item));
                if let Some(item) = stranger.filter(|_| self.sought.is_some()) {
                    self.note(Wrong::Present(item), Occasion::Lookup);
                }
                Occasion::Lookup
            }
            Step::Reload => {
                self.reload(main)?;
                self.past.reload = true;
                Occasion::Reload
            }
            Step::Union(items) | Step::Intersect(items) => {
                self.merge(main, items, matches!(step, Step::Union(_)))?
            }
            Step::Copy | Step::SetCopyAside => {
                self.doing = Occasion::Copy;
                let copy = main.filter.copy()?;
                let mut aside = main.twin(copy);
                if *step == Step::Copy {
                    std::mem::swap(main, &mut aside);
                }
                self.inspect(&mut aside, Occasion::Copy)?;
                self.set_aside(aside);
                Occasion::Copy
            }
            Step::BuildAnother(items) => {
                let mut other = self.partner(items)?;
                other.haunt(&main.owed);
                main.haunt(items);
                self.set_aside(other);
                Occasion::BuildAnother
            }
            Step::Clear => {
                self.doing = Occasion::Clear;
                main.filter.clear()?;
                main.note_clearing();
                Occasion::Clear
            }
            Step::StartFromZero => {
                self.start_from_zero(main)?;
                Occasion::Build
            }
        })
    }

    /// A constructor may refuse that capacity, and the filter in hand then stays.
    fn start_from_zero(&mut self, main: &mut Tracked) -> Result<()> {
        self.doing = Occasion::Build;
        let mut order = Build::new(&[], self.script.seed);
        order.zero_capacity = self.matchup.facts.can(Ability::Grow);
        match guard(|| self.matchup.blueprint.build(&order)) {
            Err(error) if error.is_thrown() => {}
            built => *main = Tracked::built(built?, &[]),
        }
        Ok(())
    }

    fn insert(&mut self, main: &mut Tracked, items: &[Item]) -> Result<()> {
        self.doing = Occasion::Insert;
        let has_room = main.load + items.len() <= self.matchup.settings.n;
        let must_take = has_room || self.matchup.facts.can(Ability::Grow);
        let mut accepted = vec![false; items.len()];
        match guard(|| main.filter.insert_batch(items, &mut accepted)) {
            Ok(()) => main.accept(items, &accepted),
            Err(error) if must_take && self.seeks(SlipKind::Throws) => return Err(error),
            Err(error) if Mishap::of(&error) == Some(Mishap::Died) => return Err(error),
            // A full filter may refuse with an error.
            Err(_) => (accepted, main.load) = (vec![false], main.load + items.len()),
        }
        self.past.refusal |= accepted.contains(&false);
        self.note_refusal(main, items, has_room);
        (self.bystanders.iter_mut()).for_each(|bystander| bystander.haunt(items));
        Ok(())
    }

    /// An item counts as refused only if no copy of it was taken.
    fn note_refusal(&mut self, main: &Tracked, items: &[Item], had_room: bool) {
        if let Some(item) = items.iter().find(|item| had_room && !main.has_met(item)) {
            self.note(Wrong::Refused(item.clone()), self.doing);
        }
    }

    fn merge(&mut self, main: &mut Tracked, items: &[Item], union: bool) -> Result<Occasion> {
        let mut other = self.partner(items)?;
        self.doing = Occasion::Lookup;
        // An intersection may keep whatever both filters answer for.
        let mut strangers = other.answered(&main.owed, false)?;
        other.haunt(&strangers);
        if union {
            self.doing = Occasion::Union;
            main.filter.union(other.filter.as_ref())?;
            main.note_union(&other);
            (self.bystanders.iter_mut()).for_each(|bystander| bystander.haunt(items));
        } else {
            strangers.extend(main.answered(&other.owed, false)?);
            self.doing = Occasion::Intersect;
            main.filter.intersect(other.filter.as_ref())?;
            main.note_intersection(&other, &strangers);
        }
        self.past.merge = true;
        self.set_aside(other);
        Ok(self.doing)
    }

    fn set_aside(&mut self, bystander: Tracked) {
        self.bystanders.push_front(bystander);
        self.bystanders.truncate(MOST_BYSTANDERS);
    }

    /// What a loss that follows this operation is put down to.
    fn context(&mut self, main: &Tracked, operation: Occasion) -> Occasion {
        let (n, grows) = (
            self.matchup.settings.n,
            self.matchup.facts.can(Ability::Grow),
        );
        let past = &mut self.past;
        past.most_load = past.most_load.max(main.load);
        let plain = matches!(
            operation,
            Occasion::Build | Occasion::Insert | Occasion::Lookup
        );
        let context = match operation {
            Occasion::Remove if past.merge => Occasion::Sequence,
            // A filter may grow a little before it is full.
            Occasion::Remove if grows && 2 * past.most_load > n => Occasion::GrownRemove,
            _ if !plain => operation,
            _ if past.refusal => Occasion::Refusal,
            _ if !grows && main.owed.len() > n => Occasion::Overfill,
            _ if past.other_operation => Occasion::Sequence,
            _ if grows && past.most_load > n => Occasion::Growth,
            _ => operation,
        };
        past.other_operation |= !plain;
        context
    }

    fn inspect(&mut self, tracked: &mut Tracked, after: Occasion) -> Result<()> {
        self.doing = Occasion::Lookup;
        let earlier = self.slips.len();
        if !matches!(self.sought, Some(Wrong::Present(_) | Wrong::Refused(_))) {
            let lost = tracked.lost()?;
            let usual =
                |item: &&Item| matches!(self.sought, Some(Wrong::Absent(usual)) if usual == *item);
            if let Some(item) = lost.iter().find(usual).or(lost.first()) {
                self.note(Wrong::Absent(item.clone()), after);
            }
        }
        if self.seeks(SlipKind::Lingers)
            && let Some(ghost) = tracked.lingering(&mut self.rng)?
        {
            self.note(Wrong::Lingers(ghost), after);
        }
        // Either of those would put the count out too.
        if self.slips.len() == earlier {
            self.check_count(tracked, after)?;
        }
        Ok(())
    }

    fn check_count(&mut self, tracked: &mut Tracked, after: Occasion) -> Result<()> {
        self.doing = Occasion::Count;
        // An overfull filter must still give a count, but it may be any.
        let is_owed =
            tracked.load <= self.matchup.settings.n || self.matchup.facts.can(Ability::Grow);
        if self.counts
            && self.seeks(SlipKind::Count)
            && let Some(wrong) = tracked.miscount()?
            && is_owed
        {
            // It would stay wrong, and later steps would get the blame.
            self.counts = false;
            self.note(wrong, after);
        }
        Ok(())
    }

    fn watch_bystanders(&mut self, operation: Occasion) -> Result<()> {
        // A filter that is wrong by itself is not also blamed for sharing.
        let is_own_fault = |slip: &Slip| slip.steps == self.steps && slip.wrong != Wrong::Shared;
        if !self.seeks(SlipKind::Shared) || self.slips.iter().any(is_own_fault) {
            return Ok(());
        }
        let sound_so_far = self.slips.len();
        let mut bystanders = std::mem::take(&mut self.bystanders);
        for bystander in &mut bystanders {
            self.inspect(bystander, operation)?;
        }
        self.bystanders = bystanders;
        self.call_shared(sound_so_far);
        Ok(())
    }

    /// The slips from here on are in a filter that the step should not have touched.
    fn call_shared(&mut self, first: usize) {
        self.slips.truncate(first + 1);
        if let Some(slip) = self.slips.get_mut(first) {
            slip.wrong = Wrong::Shared;
        }
    }
}
