//! What a file in `checks` is written with.

pub(crate) use crate::cause::Cause;
pub(crate) use crate::played::Played;
pub(crate) use crate::probe::{Probe, Role, Round, Size};
pub(crate) use crate::sizes::Draw;

/// Some cells, what it means if they break, and the fix.
pub(crate) struct Check {
    /// The first battery that plays it. A released battery never changes.
    pub(crate) battery: u32,
    pub(crate) probes: fn(&Draw) -> Vec<Probe>,
    pub(crate) meanings: &'static [Meaning],
    pub(crate) follow_up: Option<FollowUp>,
    /// A line of its own on what it ruled out, and one on what it could not test.
    pub(crate) ruled_out: fn(&[Played]) -> Option<String>,
    pub(crate) untested: fn(&[Played]) -> Option<String>,
}

impl Check {
    pub(crate) const fn new(
        battery: u32,
        probes: fn(&Draw) -> Vec<Probe>,
        meanings: &'static [Meaning],
    ) -> Self {
        Self {
            battery,
            probes,
            meanings,
            follow_up: None,
            ruled_out: |_| None,
            untested: |_| None,
        }
    }
}

/// Further cells, chosen by the cells and the causes so far.
pub(crate) struct FollowUp {
    /// As the list of what was not tested names it.
    pub(crate) topic: &'static str,
    /// How many it may add in all that chance could break. Each takes a share of the error budget.
    pub(crate) most: usize,
    pub(crate) next: fn(&[Played], &[Cause]) -> Vec<Probe>,
}

/// A cause that fits a cell better, given all the cells with too high a rate and the causes so far.
type Rival = fn(&Played, &[&Played], &[Cause]) -> Option<Cause>;

/// What the user is told of a cause, and how it stands to the others.
pub(crate) struct Meaning {
    pub(crate) cause: Cause,
    pub(crate) title: &'static str,
    pub(crate) likely: &'static str,
    pub(crate) fix: &'static str,
    pub(crate) is_shown: bool,
    pub(crate) takes_attacker: bool,
    pub(crate) goes_by_size: bool,
    pub(crate) may_throw: bool,
    pub(crate) explained_by: &'static [Cause],
    pub(crate) told_from: &'static [Cause],
    pub(crate) control: Option<fn(&Played) -> bool>,
    pub(crate) rival: Rival,
    pub(crate) particular: Option<fn(&Played) -> String>,
}

impl Meaning {
    /// A plain bug, with the candidates for what lies behind it.
    pub(crate) const fn new(
        cause: Cause,
        title: &'static str,
        likely: &'static str,
        fix: &'static str,
    ) -> Self {
        Self {
            cause,
            title,
            likely,
            fix,
            is_shown: false,
            takes_attacker: false,
            goes_by_size: false,
            may_throw: false,
            explained_by: &[],
            told_from: &[],
            control: None,
            rival: |_, _, _| None,
            particular: None,
        }
    }

    /// Its cells rule out the rivals, so `likely` is the cause and no list of candidates.
    pub(crate) const fn shown(mut self) -> Self {
        self.is_shown = true;
        self
    }

    pub(crate) const fn takes_attacker(mut self) -> Self {
        self.takes_attacker = true;
        self
    }

    /// It is an excess on random items, which many mechanisms can give.
    pub(crate) const fn goes_by_size(mut self) -> Self {
        self.goes_by_size = true;
        self
    }

    pub(crate) const fn may_throw(mut self) -> Self {
        self.may_throw = true;
        self
    }

    /// Rivals, under the first of which its cells are filed, if that was found too.
    pub(crate) const fn explained_by(mut self, causes: &'static [Cause]) -> Self {
        self.explained_by = causes;
        self
    }

    /// Rivals that its own cells or their follow-ups tell it from, even where both are found.
    pub(crate) const fn told_from(mut self, causes: &'static [Cause]) -> Self {
        self.told_from = causes;
        self
    }

    /// The cells that rule it out as a rival, if they are sound. By default, those that look for it.
    pub(crate) const fn control(mut self, is_control: fn(&Played) -> bool) -> Self {
        self.control = Some(is_control);
        self
    }

    pub(crate) const fn rival(mut self, rival: Rival) -> Self {
        self.rival = rival;
        self
    }

    /// `likely` ends in a list of what each of its cells found.
    pub(crate) const fn naming(mut self, particular: fn(&Played) -> String) -> Self {
        self.particular = Some(particular);
        self
    }
}
