//! A file that gets its name only when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::Path;

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// A file for the content that is still being written. It has no name, so nothing is left behind however the program ends.
pub fn beside(path: &Path) -> io::Result<File> {
    if fs::metadata(path).is_ok_and(|existing| existing.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    tempfile::tempfile_in(folder_of(path))
}

/// Puts it in the place of the file at `path`, in one step if that loses neither its owner nor its other names.
pub fn publish(mut draft: File, path: &Path) -> io::Result<()> {
    draft.rewind()?;
    let name = |path: &Path| {
        if link(&draft, path).is_ok() {
            return draft.try_clone();
        }
        File::options().write(true).create_new(true).open(path)
    };
    let mut named = tempfile::Builder::new().prefix(".roots-").make_in(folder_of(path), name)?;
    if let Ok(existing) = fs::metadata(path) {
        if !can_stand_for(named.as_file(), &existing) {
            return io::copy(&mut draft, &mut File::create(path)?).map(drop);
        }
        named.as_file().set_permissions(existing.permissions())?;
    }
    // Where no link could be made, the named file is a new and empty one.
    if named.as_file().metadata()?.len() == 0 {
        io::copy(&mut draft, named.as_file_mut())?;
    }
    named.persist(path).map(drop).map_err(|failed| failed.error)
}

/// Gives a name to a file that has never had one, which saves copying it.
#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Gives the new file the old one's owner, and returns whether it can then take its place.
#[cfg(unix)]
fn can_stand_for(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_for(_: &File, _: &Metadata) -> bool {
    true
}
