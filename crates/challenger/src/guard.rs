use std::panic::{AssertUnwindSafe, catch_unwind};

use filterduel_core::Result;
use filterduel_core::referee::Mishap;

/// Runs plug-in code, and turns a panic into a failure.
pub fn guard<T>(plugin_code: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(plugin_code)).unwrap_or_else(|panic| {
        let message = (panic.downcast_ref::<String>().map(String::as_str))
            .or_else(|| panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Mishap::Panicked.error(format!("a plug-in panicked: {message}")))
    })
}
