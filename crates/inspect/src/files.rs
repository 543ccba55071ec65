//! From the names that a user gives to bytes that can be read in any order.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use filterduel_core::{Error, Result};

use crate::formats::{self, Format, HEAD};

pub(crate) enum Entry {
    File,
    PassedOver(&'static str),
    Failed(Error),
}

/// The files at these paths and in these folders at any depth, in order and each once.
pub(crate) fn list(
    paths: impl IntoIterator<Item = PathBuf>,
    except: Option<&Path>,
) -> Vec<(PathBuf, Entry)> {
    let (mut entries, mut met) = (Vec::new(), HashSet::new());
    let mut next = Vec::from_iter(paths.into_iter().map(|path| (path, true)));
    next.reverse();
    let except = except.and_then(|path| path.canonicalize().ok());
    while let Some((path, is_named)) = next.pop() {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        // Spark and Hive keep their checksums and marks under such names, but not a partition.
        let is_hidden = matches!(name, [b'.' | b'_', ..]) && !name.contains(&b'=');
        let entry = if !is_named && except.as_ref() == Some(&real) {
            continue;
        } else if !is_named && is_hidden {
            Entry::PassedOver("passed over, since its name starts with `.` or `_`")
        } else if !met.insert(real) {
            continue;
        } else if path.is_dir() && !is_standard_input(&path) {
            match inside(&path) {
                Ok(paths) if paths.is_empty() && is_named => {
                    Entry::Failed(Error::invalid("this folder is empty"))
                }
                Ok(paths) => {
                    next.extend(paths.into_iter().rev().map(|path| (path, false)));
                    continue;
                }
                Err(cause) => Entry::Failed(Error::invalid(cause)),
            }
        } else if !is_named && path.exists() && !path.is_file() {
            Entry::PassedOver("passed over, since it is no regular file")
        } else {
            Entry::File
        };
        entries.push((path, entry));
    }
    entries
}

fn inside(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn open(path: &Path, format: Option<&Format>) -> Result<File> {
    if is_standard_input(path) {
        return spool(io::stdin().lock(), format);
    }
    let file = File::open(path).map_err(Error::invalid)?;
    match file.metadata().map_err(Error::invalid)?.is_file() {
        true => Ok(file),
        false => spool(file, format),
    }
}

/// A pipe goes to a temporary file, unless its start shows that it holds no filter.
fn spool(mut pipe: impl Read, format: Option<&Format>) -> Result<File> {
    let mut head = Vec::new();
    (pipe.by_ref().take(HEAD as u64).read_to_end(&mut head)).map_err(Error::invalid)?;
    formats::candidates(&head, format)?;
    let mut copy = || {
        let mut file = tempfile::tempfile()?;
        file.write_all(&head)?;
        io::copy(&mut pipe, &mut file).map(|_| file)
    };
    copy().map_err(|cause| Error::invalid(cause).at("cannot copy it to a temporary file"))
}
