//! The call: some files in, an [`Inspection`] out.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use filterduel_core::{Error, Result};
use filterduel_results::{Inspection, Omission};

use crate::files::{self, Entry};
use crate::formats::{self, Format, Reading};
use crate::found;
use crate::input::{Input, Source};
use crate::judge::{FALSE_ALARMS, File, rows};

/// The settings of an inspection.
///
/// A file that cannot be read is no `Err`. It is listed in [`Inspection::errors`], so that the
/// others are still reported.
#[derive(Clone, Debug, Default)]
pub struct Inspect {
    format: Option<String>,
    fpr: Option<f64>,
    fail_above: Option<f64>,
    except: Option<PathBuf>,
}

impl Inspect {
    /// Reads every file in this format, by the name that `--format` takes.
    #[must_use]
    pub fn format(mut self, name: &str) -> Self {
        self.format = Some(name.to_owned());
        self
    }

    /// The rate that the filters were meant to have.
    #[must_use]
    pub fn fpr(mut self, rate: f64) -> Self {
        self.fpr = Some(rate);
        self
    }

    /// The limit of [`Inspection::above_limit`].
    #[must_use]
    pub fn fail_above(mut self, rate: f64) -> Self {
        self.fail_above = Some(rate);
        self
    }

    /// Leaves out this file or folder where it lies in a folder that is read, as a report may.
    #[must_use]
    pub fn except(mut self, path: impl Into<PathBuf>) -> Self {
        self.except = Some(path.into());
        self
    }

    /// Inspects these files. A folder means its files, and `-` standard input.
    pub fn files(&self, paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Inspection> {
        let format = self.checked()?;
        let mut gathered = Gathered::default();
        let paths = paths.into_iter().map(|path| path.as_ref().to_owned());
        for (path, entry) in files::list(paths, self.except.as_deref()) {
            let name = found::name(path.as_os_str().as_encoded_bytes());
            match entry {
                Entry::File => {
                    let file = files::open(&path, format);
                    gathered.add(name, file.and_then(|mut file| read(&mut file, format)));
                }
                Entry::PassedOver(cause) => gathered.omit(&name, "", cause),
                Entry::Failed(error) => gathered.add(name, Err(error)),
            }
        }
        Ok(self.conclude(gathered))
    }

    /// Inspects what a file of this name would hold.
    pub fn bytes(&self, name: &str, bytes: &[u8]) -> Result<Inspection> {
        let mut gathered = Gathered::default();
        gathered.add(
            name.to_owned(),
            read(&mut Cursor::new(bytes), self.checked()?),
        );
        Ok(self.conclude(gathered))
    }

    fn checked(&self) -> Result<Option<&'static Format>> {
        for (name, rate) in [("fpr", self.fpr), ("fail_above", self.fail_above)] {
            if let Some(rate) = rate.filter(|rate| !(0.0 < *rate && *rate < 1.0)) {
                let cause =
                    format!("`{name}` must lie between 0 and 1, as 0.01 or 1% does, not {rate}");
                return Err(Error::invalid(cause));
            }
        }
        self.format.as_deref().map(formats::named).transpose()
    }

    fn conclude(&self, gathered: Gathered) -> Inspection {
        let mut inspection = gathered.inspection;
        inspection.saved_filters = rows(&gathered.files, self.fpr);
        (inspection.fail_above, inspection.false_alarms) = (self.fail_above, FALSE_ALARMS);
        inspection
    }
}

fn read(source: &mut dyn Source, format: Option<&Format>) -> Result<Reading> {
    formats::read(&mut Input::new(source)?, format)
}

#[derive(Default)]
struct Gathered {
    files: Vec<File>,
    /// All but its filters, which are judged together.
    inspection: Inspection,
}

impl Gathered {
    fn add(&mut self, name: String, reading: Result<Reading>) {
        let (error, Reading { format, found }) = match reading {
            Ok(reading) => (reading.error(), reading),
            Err(error) => return self.fail(&name, &error),
        };
        match error {
            Some(error) => self.fail(&name, &error),
            None if found.filters.is_empty() => self.omit(&name, "", "no Bloom filter"),
            None => {}
        }
        for (place, cause) in &found.omitted {
            self.omit(&name, place, cause);
        }
        let filters = found.filters;
        self.files.push(File {
            name,
            format,
            filters,
        });
    }

    fn omit(&mut self, file: &str, place: &str, cause: &str) {
        (self.inspection.without_filters).push(omission(file, place, cause));
    }

    fn fail(&mut self, file: &str, error: &Error) {
        (self.inspection.errors).push(omission(file, "", &error.to_string()));
    }
}

fn omission(file: &str, place: &str, cause: &str) -> Omission {
    let mut omission = Omission::default();
    (omission.file, omission.place, omission.cause) = (file.into(), place.into(), cause.into());
    omission
}
