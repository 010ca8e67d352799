//! Reading files, and writing them whole or not at all.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use polyfile::WriteError;
use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of an input, for messages.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

/// The ending of a file's name, in lower case.
pub fn ending(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if is_standard(path) {
        io::stdin().read_to_end(&mut bytes)
    } else {
        fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map(|_| bytes)
        .map_err(|error| Failure::File(format!("cannot read {}: {error}", name(path))))
}

/// The file that a path leads to, through any links, whether or not it exists yet.
fn resolved(path: &Path) -> PathBuf {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let in_folder = || Some(fs::canonicalize(folder).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Devices and pipes are written to as they are.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A new file beside `path`, with the permissions that it has or would get.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new()
        .prefix(".roots-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        if existing.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}

fn cannot_write(path: Option<&Path>, error: &io::Error) -> Failure {
    Failure::File(format!(
        "cannot write {}: {error}",
        path.map_or("to standard output".into(), |path| path.display().to_string())
    ))
}

/// Fails now, before any long work, if an output cannot be written or would replace another file of the job.
pub fn check_outputs(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<(), Failure> {
    let mut used: Vec<_> =
        inputs.iter().filter(|path| !is_standard(path)).map(|path| resolved(path)).collect();
    for &path in outputs.iter().flatten().filter(|path| !is_standard(path) && !is_special(path)) {
        let target = resolved(path);
        if used.contains(&target) {
            return Err(Failure::Input(format!(
                "{} is already a file of this job, and would be overwritten",
                path.display()
            )));
        }
        draft(&target).map_err(|error| cannot_write(Some(path), &error))?;
        used.push(target);
    }
    Ok(())
}

/// Writes to a file, or to standard output. A reader that closes its pipe is no fault.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), Failure> {
    let path = path.filter(|path| !is_standard(path));
    let attempt = || match path {
        None => content(&mut io::stdout().lock()).and_then(|()| Ok(io::stdout().flush()?)),
        Some(path) if is_special(path) => {
            content(&mut fs::OpenOptions::new().write(true).open(path)?)
        }
        Some(path) => {
            let target = resolved(path);
            let mut draft = draft(&target)?;
            content(draft.as_file_mut())?;
            Ok(draft.persist(target).map(drop).map_err(|failed| failed.error)?)
        }
    };
    match attempt() {
        Err(WriteError::Io(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(path, &error))
        }
        Ok(()) | Err(WriteError::Io(_)) => Ok(()),
        Err(error) => Err(Failure::Input(error.to_string())),
    }
}
