use crate::Item;

/// Distinct keys to play on in place of random items. They are sorted, so that results do not
/// depend on the order in which they were read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keys {
    members: Vec<Item>,
    non_members: Option<Vec<Item>>,
    synthetic: bool,
}

impl Keys {
    /// Each trial draws its set from all the keys, and the rest are its non-members.
    pub fn unlabelled(keys: Vec<Item>) -> Self {
        Self {
            members: distinct(keys),
            non_members: None,
            synthetic: false,
        }
    }

    /// Each trial draws its set from `members`. A key in both lists counts as a member.
    pub fn labelled(members: Vec<Item>, non_members: Vec<Item>) -> Self {
        let mut keys = Self::unlabelled(members);
        let mut non_members = distinct(non_members);
        // Both lists are sorted, so one walk through each finds what they share.
        let mut members = keys.members.iter().peekable();
        non_members.retain(|key| {
            while members.next_if(|member| *member < key).is_some() {}
            members.peek() != Some(&key)
        });
        keys.non_members = Some(non_members);
        keys
    }

    /// Marks the keys as generated, which results then say.
    #[must_use]
    pub fn synthetic(mut self) -> Self {
        self.synthetic = true;
        self
    }

    /// Whether the keys were generated.
    pub fn is_synthetic(&self) -> bool {
        self.synthetic
    }

    /// The keys that a set is drawn from.
    pub fn members(&self) -> &[Item] {
        &self.members
    }

    /// The keys labelled as non-members, or `None` where there are no labels.
    pub fn non_members(&self) -> Option<&[Item]> {
        self.non_members.as_deref()
    }
}

fn distinct(mut keys: Vec<Item>) -> Vec<Item> {
    keys.sort_unstable();
    keys.dedup();
    keys
}
