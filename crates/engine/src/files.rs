//! The one way in which a file is saved.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use filterduel_core::{Error, Result};

/// Replaces the file whole or not at all, and never writes through a link into another.
pub fn write_whole(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    let write = || {
        fs::create_dir_all(folder)?;
        // Opened by hand, since a temporary file would be readable by its owner alone.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.as_file_mut().write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().map_err(|cause| {
        let cause = format!("cannot save: {cause}; what was saved before is intact");
        Error::invalid(cause).at(path.display())
    })
}
