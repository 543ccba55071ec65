//! The blocks that the views of several campaigns share.

pub(crate) mod about;
pub(crate) mod budgets;
pub(crate) mod cards;
pub(crate) mod coordinates;
pub(crate) mod glossary;
pub(crate) mod groups;
pub(crate) mod heat;
pub(crate) mod listing;
pub(crate) mod profile;
pub(crate) mod remedy;
pub(crate) mod screening;
mod sweep;
