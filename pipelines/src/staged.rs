//! Files that appear under their names only when they are whole.

use std::fs::{File, Permissions};
use std::io::{self, Write};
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

/// A path without links or dots, whether or not its file exists yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
    })
}

/// Refuses to write over a file that has another role.
pub fn check_distinct(path: &Path, other: &Path, role: &str) -> Result<(), Error> {
    if resolved(path).is_some_and(|path| Some(path) == resolved(other)) {
        return Err(Error::Request(format!(
            "{path:?} is the {role}; choose another file to write"
        )));
    }
    Ok(())
}

/// Writes a file, which appears only when it is whole, and never in the place of `input`.
pub fn write_file(
    path: &Path,
    input: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    input.map_or(Ok(()), |input| check_distinct(path, input, "input"))?;
    let staged = Staged::new(path)?;
    let mut out = io::BufWriter::new(staged.file());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| staged.error(error))?;
    drop(out);
    staged.sync()?;
    staged.commit()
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

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Waits for the disk, which may only now say that it is full.
    pub fn sync(&self) -> Result<(), Error> {
        self.file().sync_all().map_err(|error| self.error(error))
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
