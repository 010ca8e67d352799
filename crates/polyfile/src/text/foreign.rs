//! Binary formats that are not read, and how to get the numbers out of each.

use crate::error::ReadError;

const FROM_SHEET: &str = "save the sheet as CSV";
const FROM_MATLAB: &str = "save the vector as text, with writematrix(p, 'p.csv'), or in Python with numpy.save('p', scipy.io.loadmat(file)['p'])";
const FROM_FRAME: &str = "load it with pandas, and save the column with to_csv('p.csv')";

/// The bytes that a format starts with, some that its first kilobytes have, its name, and the way to convert it.
/// The first row that fits decides.
#[rustfmt::skip]
const FORMATS: [(&[u8], &[u8], &str, &str); 20] = [
    (b"PK\x03\x04", b".npy", "a .npz archive of numpy", "save one of its arrays as .npy, with numpy.save('p', numpy.load(file)['name'])"),
    (b"PK\x03\x04", b"opendocument", "an .ods spreadsheet", FROM_SHEET),
    (b"PK\x03\x04", b"xl/", "an Excel .xlsx workbook", FROM_SHEET),
    (b"PK\x03\x04", b"data.pkl", "a PyTorch file", "save the tensor as .npy, with numpy.save('p', tensor.numpy())"),
    (b"PK\x03\x04", b"", "a zip archive", "unzip it first"),
    (b"\xd0\xcf\x11\xe0", b"", "an Excel .xls workbook", FROM_SHEET),
    (b"MATLAB ", b" MAT-file", "a MATLAB .mat file", FROM_MATLAB),
    (b"Octave-1-", b"", "a binary file of Octave", "save the vector with `save -text`"),
    (b"\x89HDF", b"", "an HDF5 file", "save one of its arrays as .npy, with numpy.save('p', h5py.File(file)['name'][:])"),
    (b"RIFF", b"WAVE", "a .wav sound file", "save its samples as .npy, with numpy.save('p', scipy.io.wavfile.read(file)[1])"),
    (b"\x1f\x8b", b"", "a gzip file", "unpack it with gunzip, or pipe it in with zcat"),
    (b"BZh", b"1AY&SY", "a bzip2 file", "unpack it with bunzip2, or pipe it in with bzcat"),
    (b"\xfd7zXZ", b"", "an xz file", "unpack it with unxz, or pipe it in with xzcat"),
    (b"\x28\xb5\x2f\xfd", b"", "a zstd file", "unpack it with unzstd, or pipe it in with zstdcat"),
    (b"PAR1\x15", b"", "a Parquet file", FROM_FRAME),
    (b"ARROW1\0", b"", "an Arrow or Feather file", FROM_FRAME),
    (b"SQLite format 3\0", b"", "an SQLite database", "export the column as CSV"),
    (b"%PDF-", b"obj", "a PDF document", "copy the numbers into a text file"),
    (b"\x89PNG", b"", "a PNG picture", "type the numbers into a text file"),
    (b"\xff\xd8\xff", b"", "a JPEG picture", "type the numbers into a text file"),
];

/// Refuses the bytes if they start a file of a known format that is not read.
pub(crate) fn check(bytes: &[u8]) -> Result<(), ReadError> {
    // A zip archive lists its files at its end.
    let ends = [&bytes[..bytes.len().min(4096)], &bytes[bytes.len().saturating_sub(4096)..]];
    let has = |mark: &[u8]| ends.iter().any(|end| memchr::memmem::find(end, mark).is_some());
    let format = FORMATS.iter().find(|(start, mark, ..)| bytes.starts_with(start) && has(mark));
    let (name, advice) = match format {
        Some(&(_, _, name, advice)) => (name, advice),
        None if is_pickle(bytes) => {
            ("a Python pickle", "load it in Python, and save the array as .npy with numpy.save")
        }
        None => return Ok(()),
    };
    Err(ReadError::new(format!("this is {name}, which is not read; {advice}")))
}

/// Protocols from 2 on state their number. The older ones are known by how an array or a list starts.
fn is_pickle(bytes: &[u8]) -> bool {
    let starts: [&[u8]; 4] = [b"cnumpy.", b"(lp0\n", b"(lp1\n", b"]q\0("];
    matches!(bytes, [0x80, 2..=5, ..]) || starts.iter().any(|start| bytes.starts_with(start))
}

/// Refuses decoded text whose start has the control characters of a binary file.
pub(crate) fn check_text(text: &str) -> Result<(), ReadError> {
    if text.bytes().take(256).filter(|&byte| byte < b'\t').count() < 4 {
        return Ok(());
    }
    Err(ReadError::new(
        "this is a binary file of an unknown format, or UTF-32, or UTF-16 without a byte-order mark; save the numbers as UTF-8 text or .npy",
    ))
}
