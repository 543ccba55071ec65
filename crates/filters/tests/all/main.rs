//! The built-in filters, through the traits that a plug-in has.

mod classic;
mod classic_rates;
mod support;
