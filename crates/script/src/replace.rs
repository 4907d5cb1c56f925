//! Writes files so that a failure, such as a full disk, leaves those that were there.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::{Builder, NamedTempFile};

/// More symbolic links than this are a circle, which opening the file reports.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_together(&[(path.to_owned(), bytes)])
}

/// For files that belong together: none is replaced until all are written.
pub fn write_together(files: &[(PathBuf, &[u8])]) -> Result<()> {
    let failure = |path: &Path| format!("cannot write {}", path.display());
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        drafts.push(Draft::write(path, bytes).with_context(|| failure(path))?);
    }
    for ((path, bytes), draft) in files.iter().zip(drafts) {
        // A draft that cannot take the file's place has still shown that there is room.
        let is_in_place = draft.is_some_and(Draft::take_place);
        if !is_in_place {
            fs::write(path, bytes).with_context(|| failure(path))?;
        }
    }
    Ok(())
}

/// A whole new file beside the one that it is to replace.
struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    /// A hard link would go on showing the old file.
    has_other_names: bool,
}

impl Draft {
    /// `None` for a pipe or a device, and in a folder that takes no new file.
    fn write(path: &Path, bytes: &[u8]) -> io::Result<Option<Self>> {
        let old = fs::metadata(path).ok();
        let is_special = old.as_ref().is_some_and(|old| !old.is_file());
        let Some(target) = behind_links(path).filter(|_| !is_special) else { return Ok(None) };
        if old.is_some() {
            // Renaming would get past a write protection.
            File::options().write(true).open(&target)?;
        }
        let folder = target.parent().unwrap_or(&target);
        let created = Builder::new().prefix(".dpd-").make_in(folder, |name| File::create_new(name));
        let mut file = match created {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(None),
            created => created?,
        };
        if let Some(old) = &old {
            // Some file systems have no permissions.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        file.as_file_mut().write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(Some(Self { file, target, has_other_names: old.as_ref().is_some_and(has_other_names) }))
    }

    fn take_place(self) -> bool {
        !self.has_other_names && self.file.persist(self.target).is_ok()
    }
}

/// The file that `path` leads to, whether that exists or not. `None` if the way is through an open
/// stream, as that of `/dev/stdout` is.
fn behind_links(path: &Path) -> Option<PathBuf> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Some(path),
        }
    }
    None
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

/// The standard library does not count a file's names there.
#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}
