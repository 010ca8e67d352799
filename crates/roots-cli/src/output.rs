//! Writing a file whole or not at all, and writing through anything that is not a file.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use polyfile::{Format, WriteError};
use same_file::Handle;

use crate::draft;
use crate::failure::{Failure, refuse};
use crate::files::{ending, is_standard};

/// Links may lead to links this many times.
const MOST_LINKS: usize = 40;

/// What a path leads to.
enum Target {
    StandardOutput,
    StandardError,
    /// A pipe, a device or an open descriptor. It is added to, and never replaced.
    Stream(PathBuf),
    /// A regular file, which may not exist yet. No part of this path is a link.
    File(PathBuf),
}

impl Target {
    fn of(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            return Ok(Self::StandardOutput);
        };
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")))?;
            let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?.to_owned();
            path = folder.join(&name);
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                let is_own = fs::canonicalize("/dev/fd").is_ok_and(|own| own == folder);
                return Ok(match name.to_str() {
                    Some("1") if is_own => Self::StandardOutput,
                    Some("2") if is_own => Self::StandardError,
                    _ => Self::Stream(path),
                });
            }
            match fs::symlink_metadata(&path) {
                Ok(metadata) if metadata.is_symlink() => path = folder.join(fs::read_link(&path)?),
                Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path)),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("too many levels of links"))
    }
}

fn cannot_write(path: Option<&Path>, error: &io::Error) -> Failure {
    let name = path.filter(|path| !is_standard(path)).map(|path| path.display().to_string());
    Failure::File(format!(
        "cannot write {}: {error}",
        name.as_deref().unwrap_or("to standard output")
    ))
}

/// Which regular file a path is, under whatever name.
fn identity(path: &Path) -> Option<Handle> {
    if is_standard(path) {
        return Handle::stdin().ok();
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// Fails now, before any long work, if an output cannot be written or is another file of the job.
pub fn check(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<(), Failure> {
    let mut used: Vec<_> = inputs.iter().filter_map(|path| identity(path)).collect();
    let mut planned = Vec::new();
    for &path in outputs.iter().flatten().filter(|path| !is_standard(path)) {
        let fault = |error: io::Error| cannot_write(Some(path), &error);
        let target = Target::of(Some(path)).map_err(fault)?;
        let existing = identity(path);
        if existing.as_ref().is_some_and(|file| used.contains(file))
            || matches!(&target, Target::File(file) if planned.contains(file))
        {
            let name = path.display();
            return refuse(format!(
                "{name} is already a file of this job, and would be overwritten"
            ));
        }
        if let Target::File(file) = target {
            draft::beside(&file).map_err(fault)?;
            planned.push(file);
            used.extend(existing);
        }
    }
    Ok(())
}

/// Whether the output goes to the terminal, where it must not meet the progress bar.
pub fn is_terminal(path: Option<&Path>) -> bool {
    match Target::of(path) {
        Ok(Target::StandardOutput) => io::stdout().is_terminal(),
        Ok(Target::File(_)) => false,
        _ => true,
    }
}

/// The format that was chosen, or else the one that the path's ending names.
pub fn format(chosen: Option<impl Into<Format>>, path: Option<&Path>) -> Result<Format, Failure> {
    let format = chosen.map(Into::into).unwrap_or(match ending(path).as_str() {
        "csv" => Format::Csv,
        "json" => Format::Json,
        "npy" => Format::Npy,
        _ => Format::Text,
    });
    if format == Format::Npy && path.is_none_or(is_standard) && io::stdout().is_terminal() {
        return refuse("npy is a binary format; write it to a file with -o");
    }
    Ok(format)
}

/// Why an output was left unfinished.
pub enum Abort {
    Io(io::Error),
    Other(Failure),
}

impl From<io::Error> for Abort {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Failure> for Abort {
    fn from(failure: Failure) -> Self {
        Self::Other(failure)
    }
}

impl From<WriteError> for Abort {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Io(error) => Self::Io(error),
            error => Failure::input(error).into(),
        }
    }
}

/// Writes to a path, or to standard output. A reader that closes its pipe is no fault.
pub fn write<E: Into<Abort>>(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), Failure> {
    let content = |out: &mut dyn Write| {
        content(out).map_err(E::into)?;
        Ok::<_, Abort>(out.flush()?)
    };
    let attempt = || match Target::of(path)? {
        Target::StandardOutput => content(&mut io::stdout().lock()),
        Target::StandardError => content(&mut io::stderr().lock()),
        Target::Stream(path) => content(&mut File::options().append(true).open(path)?),
        Target::File(path) => {
            let mut file = draft::beside(&path)?;
            content(&mut file)?;
            Ok(draft::publish(file, &path)?)
        }
    };
    match attempt() {
        Err(Abort::Io(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(path, &error))
        }
        Err(Abort::Other(failure)) => Err(failure),
        _ => Ok(()),
    }
}
