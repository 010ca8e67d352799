//! Names of files, and reading them.

use std::io::{BufRead, IsTerminal, Read};
use std::ops::Deref;
use std::path::Path;
use std::{fs, io};

use numeric_runtime::{Buffer, share};
use roots::{Memory, Options};

use crate::failure::{Failure, refuse};

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The file to read, or `None` if the input `is_typed` on the command line. `example` shows how to do that.
pub fn source<'a>(
    file: Option<&'a Path>,
    is_typed: bool,
    example: &str,
) -> Result<Option<&'a Path>, Failure> {
    if file.is_none() && !is_typed && io::stdin().is_terminal() {
        return refuse(format!("give a file, or an expression as in: {example}"));
    }
    Ok((!is_typed).then(|| file.unwrap_or(Path::new("-"))))
}

/// The name of an input, for messages.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

/// A title for a picture of the input that was typed, or else is in this file.
pub fn title(typed: Option<&str>, file: Option<&Path>) -> String {
    let own_name = file.and_then(Path::file_name).unwrap_or("-".as_ref());
    typed.map_or_else(|| name(own_name.as_ref()), str::to_owned)
}

/// The ending of a file's name, in lower case.
pub fn ending(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::File(format!("cannot read {}: {error}", name(path)))
}

/// A file or standard input, and its length if it has one.
pub fn open(path: &Path) -> Result<(Box<dyn Read>, Option<u64>), Failure> {
    if is_standard(path) {
        return Ok((Box::new(io::stdin()), None));
    }
    let file = fs::File::open(path).map_err(|error| cannot_read(path, &error))?;
    let length = file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len());
    Ok((Box::new(file), length))
}

/// The content of a file, if it is short and all there. It is still left to be read.
pub fn glance(path: &Path) -> Option<Vec<u8>> {
    let is_short = |bytes: &[u8]| bytes.len() <= Options::BRIEF;
    if is_standard(path) {
        let mut input = is_input_whole().then(|| io::stdin().lock())?;
        return input.fill_buf().ok().filter(|bytes| is_short(bytes)).map(<[u8]>::to_vec);
    }
    let is_brief = |file: fs::Metadata| file.is_file() && file.len() <= Options::BRIEF as u64;
    fs::metadata(path).is_ok_and(is_brief).then(|| fs::read(path).ok())?
}

/// Whether standard input is a file, or a pipe whose writer ends at once.
#[cfg(target_os = "linux")]
fn is_input_whole() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::fs::{FileType, fstat};

    let input = io::stdin();
    let patience = Timespec { tv_sec: 0, tv_nsec: 5_000_000 };
    fstat(&input).is_ok_and(|file| FileType::from_raw_mode(file.st_mode).is_file())
        || poll(&mut [PollFd::new(&input, PollFlags::RDHUP)], Some(&patience)) == Ok(1)
}

#[cfg(not(target_os = "linux"))]
fn is_input_whole() -> bool {
    false
}

/// The memory that the system has left.
pub fn available() -> Memory {
    Memory::default().within(roots::available_memory)
}

pub fn check_memory(what: &str, needed: u64, memory: Memory) -> Result<(), Failure> {
    let Some(room) = memory.short_of(needed) else { return Ok(()) };
    let [needed, room] = [needed, room].map(|bytes| bytes as f64 / f64::from(1 << 30));
    refuse(format!("{what} needs about {needed:.2} GiB of memory, and {room:.2} GiB is available"))
}

/// The content of a file, in memory that takes few page faults.
pub struct Content {
    buffer: Buffer<u8>,
    len: usize,
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[..self.len]
    }
}

pub fn read(path: &Path, memory: Memory) -> Result<Content, Failure> {
    let (mut input, length) = open(path)?;
    let mut content = Content { buffer: Buffer::default(), len: 0 };
    loop {
        if content.len == content.buffer.len() {
            // Input of unknown length is read in runs that double it.
            let first = length.map_or(1 << 16, |length| length + 1);
            let room = first.max(2 * content.len as u64);
            let mut larger = Buffer::default();
            check_memory(&format!("reading {}", name(path)), room, memory)?;
            larger.reserve(room as usize);
            if length.is_some() {
                // Most of a read is the system clearing new pages, and threads can share that.
                share::map(larger.chunks_mut(1 << 21), |run| {
                    run.iter_mut().step_by(4096).for_each(|byte| *byte = 1)
                });
            }
            larger[..content.len].copy_from_slice(&content);
            content.buffer = larger;
        }
        match input.read(&mut content.buffer[content.len..]) {
            Ok(0) => return Ok(content),
            Ok(read) => content.len += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(cannot_read(path, &error)),
        }
    }
}
