//! Files that appear under their names only when they are whole.

use std::fs::{File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::Error;

/// A hidden file beside its destination, which is removed unless it is committed.
pub struct Staged {
    destination: PathBuf,
    file: tempfile::NamedTempFile,
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Output { path: path.into(), cause: cause.to_string() }
}

impl Staged {
    pub fn new(destination: &Path) -> Result<Self, Error> {
        if destination.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(cannot_write(destination, "it is not a regular file"));
        }
        let folder = destination
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        folder.metadata().map_err(|error| cannot_write(destination, error))?;
        let file = tempfile::Builder::new()
            .prefix(".rasterchip-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder);
        Ok(Self {
            destination: destination.into(),
            file: file.map_err(|error| cannot_write(destination, error.kind()))?,
        })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        cannot_write(&self.destination, cause)
    }

    pub fn commit(self) -> Result<(), Error> {
        self.file
            .persist(&self.destination)
            .map(drop)
            .map_err(|error| cannot_write(&self.destination, error.error))
    }
}
