//! The process protocol: a filter in another program, one JSON object a line each way.

mod child;
mod group;
mod message;
mod pool;
mod remote;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use filterduel_core::{Blueprint, Design, Error, Offer, Result, Sizing};
use serde::{Deserialize, Serialize};

use pool::Pool;

const LONGEST_TIMEOUT: f64 = 86_400.0;

#[derive(Serialize, Deserialize)]
pub(crate) struct Process {
    /// The program and its arguments.
    command: Option<Vec<String>>,
    /// The seconds that a reply may take.
    timeout: f64,
    #[serde(skip, default = "Offer::brought")]
    offer: Offer,
    #[serde(skip)]
    pool: OnceLock<Arc<Pool>>,
}

impl Default for Process {
    fn default() -> Self {
        Self {
            command: None,
            timeout: 15.0,
            offer: Offer::brought(),
            pool: OnceLock::new(),
        }
    }
}

impl Process {
    pub(crate) fn new(command: Vec<String>, timeout: f64, offer: Offer) -> Self {
        Self {
            command: Some(command),
            timeout,
            offer,
            ..Self::default()
        }
    }
}

impl Design for Process {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let Some([program, arguments @ ..]) = self.command.as_deref() else {
            return Err(Error::invalid(
                r#"`command` must name a program, as in process(command: ["python3", "my_filter.py"])"#,
            ));
        };
        if !(self.timeout > 0.0 && self.timeout <= LONGEST_TIMEOUT) {
            return Err(Error::invalid(format!(
                "`timeout` must be above 0 and at most {LONGEST_TIMEOUT} seconds, not {}",
                self.timeout
            )));
        }
        let timeout = Duration::from_secs_f64(self.timeout);
        let pool = (self.pool).get_or_init(|| Arc::new(Pool::new(program, arguments, timeout)));
        Ok(Box::new(remote::Plan::new(
            pool.clone(),
            sizing,
            &self.offer,
        )?))
    }
}
