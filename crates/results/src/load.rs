//! Opens a saved document.

use filterduel_core::{Error, Result};
use serde::Deserialize;

use crate::document::FORMAT;
use crate::ranking::derive;
use crate::{Results, gaps};

impl Results {
    /// Reads a document of this format or an earlier one.
    pub fn from_json(json: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
            gaps: Option<serde::de::IgnoredAny>,
            findings: Option<serde::de::IgnoredAny>,
            saved_filters: Option<serde::de::IgnoredAny>,
        }
        let malformed = |cause| Error::invalid(format!("not a result document: {cause}"));
        let Version {
            format,
            gaps,
            findings,
            saved_filters,
        } = serde_json::from_str(json).map_err(malformed)?;
        if format != FORMAT {
            return Err(Error::invalid(format!(
                "these results have format {format}, and this version reads format {FORMAT}; \
                 use a newer filterduel"
            )));
        }
        let mut results: Self = serde_json::from_str(json).map_err(malformed)?;
        if findings.is_some() {
            results.audit = Some(serde_json::from_str(json).map_err(malformed)?);
        }
        if saved_filters.is_some() {
            results.inspection = Some(serde_json::from_str(json).map_err(malformed)?);
        }
        results.check_indices()?;
        if gaps.is_none() {
            results.gaps = gaps::presumed(&results.cells);
        }
        derive(&mut results);
        Ok(results)
    }

    fn check_indices(&self) -> Result<()> {
        let check = |cell: &usize| match *cell < self.cells.len() {
            true => Ok(()),
            false => Err(Error::invalid(format!("there is no cell {cell}"))),
        };
        for group in &self.groups {
            let expected = group.expect.iter().map(|expectation| &expectation.cell);
            (group.cells.iter().chain(expected).try_for_each(check))
                .map_err(|error| error.at(format_args!("group {:?}", group.title)))?;
        }
        for fault in self.audit.iter().flat_map(|audit| &audit.findings) {
            (fault.cells.iter().try_for_each(check))
                .map_err(|error| error.at(format_args!("finding {:?}", fault.cause)))?;
        }
        Ok(())
    }
}
