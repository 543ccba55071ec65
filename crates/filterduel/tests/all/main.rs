//! The whole product, through its library and its command line.

mod support;
