//! The header of a `.npy` file: a Python dictionary with the type, the layout and the shape of the array.

use std::io::{self, Write};

use crate::error::{ReadError, quoted};
use crate::limits::MAX_DEGREE;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) fn fault(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("cannot read the .npy file: {cause}"))
}

/// A plain array's header is about 100 bytes.
const MAX_LENGTH: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Float,
    Complex,
    Signed,
    Unsigned,
}

/// Each type that is read, and the ways in which numpy lets it be written.
#[rustfmt::skip]
const TYPES: [(Kind, usize, &[&str]); 13] = [
    (Kind::Float, 2, &["f2", "e", "float16", "half"]),
    (Kind::Float, 4, &["f4", "f", "float32", "single"]),
    (Kind::Float, 8, &["f8", "d", "float64", "double", "float"]),
    (Kind::Complex, 8, &["c8", "F", "complex64", "csingle"]),
    (Kind::Complex, 16, &["c16", "D", "complex128", "cdouble", "complex"]),
    (Kind::Signed, 1, &["i1", "b", "int8"]),
    (Kind::Signed, 2, &["i2", "h", "int16"]),
    (Kind::Signed, 4, &["i4", "i", "int32"]),
    (Kind::Signed, 8, &["i8", "l", "q", "int64", "int"]),
    (Kind::Unsigned, 1, &["u1", "B", "uint8"]),
    (Kind::Unsigned, 2, &["u2", "H", "uint16"]),
    (Kind::Unsigned, 4, &["u4", "I", "uint32"]),
    (Kind::Unsigned, 8, &["u8", "L", "Q", "uint64"]),
];

/// What a header says.
#[derive(Clone)]
pub(crate) struct Array {
    pub kind: Kind,
    /// The bytes of an item.
    pub size: usize,
    pub big_endian: bool,
    pub shape: Vec<u64>,
    /// Whether it has several axes, in Fortran's order.
    pub by_column: bool,
}

pub(super) fn too_long() -> ReadError {
    fault(format!("its length is past the limit on the degree, {MAX_DEGREE}"))
}

impl Array {
    /// Reads the header of a file that starts with the magic bytes, and returns where its data start too.
    pub fn of(bytes: &[u8]) -> Result<(Self, usize), ReadError> {
        let (length, start) = match bytes[MAGIC.len()..] {
            [1, _, a, b, ..] => (u16::from_le_bytes([a, b]) as usize, MAGIC.len() + 4),
            [2 | 3, _, a, b, c, d, ..] => {
                (u32::from_le_bytes([a, b, c, d]) as usize, MAGIC.len() + 6)
            }
            _ => return Err(fault("its header is cut short, or of an unknown version")),
        };
        let text = bytes[start..]
            .get(..length)
            .filter(|_| length <= MAX_LENGTH)
            .ok_or_else(|| fault("its header is cut short or too long"))?;
        let text: String =
            String::from_utf8_lossy(text).replace('"', "'").split_whitespace().collect();
        let damaged = || fault("its header is damaged");
        let after = |key: &str| Some(text.split_once(key)?.1);
        let between = |key: &str, end: char| Some(after(key)?.split_once(end)?.0);

        if after("'descr':[").is_some() {
            return Err(fault("it holds records, not plain numbers"));
        }
        let descr = between("'descr':'", '\'').ok_or_else(damaged)?;
        let name = descr.strip_prefix(['<', '>', '=', '|']).unwrap_or(descr);
        let Some(&(kind, size, _)) = TYPES.iter().find(|(.., names)| names.contains(&name)) else {
            let descr = quoted(descr);
            return Err(fault(format!(
                "its type is {descr}; save it as float64, complex128 or integers"
            )));
        };
        let big_endian =
            descr.starts_with('>') || (cfg!(target_endian = "big") && !descr.starts_with('<'));
        let fortran_order = match (after("'fortran_order':True"), after("'fortran_order':False")) {
            (Some(_), None) => true,
            (None, Some(_)) => false,
            _ => return Err(damaged()),
        };
        // Python 2 wrote its long integers as `3L`.
        let sides = between("'shape':(", ')').or(between("'shape':[", ']')).ok_or_else(damaged)?;
        let shape = sides.split_terminator(',').map(|side| side.trim_end_matches('L').parse());
        let shape: Vec<u64> = shape.collect::<Result<_, _>>().map_err(|_| damaged())?;
        if shape.iter().fold(1, |items: u64, &side| items.saturating_mul(side.max(1))) > 1 << 50 {
            return Err(too_long());
        }
        let by_column = fortran_order && shape.len() >= 2;
        Ok((Self { kind, size, big_endian, shape, by_column }, start + length))
    }
}

/// Writes a header of 128 bytes. `shape` is the inside of a tuple.
pub(crate) fn write_header(out: &mut dyn Write, descr: &str, shape: &str) -> io::Result<()> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    out.write_all(&[MAGIC, &[1, 0, 118, 0], format!("{header:117}\n").as_bytes()].concat())
}
