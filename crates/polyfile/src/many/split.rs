//! Cutting a text into its polynomials: by lines, or by the elements of an outer array.

use std::io::BufRead;

use crate::error::{ReadError, StreamError, refuse};
use crate::list;
use crate::text::comments::uncommented;
use crate::text::decode::decode;

/// The text of one polynomial, and the line that it starts on.
pub(super) struct Piece {
    pub line: usize,
    pub text: String,
    /// What is wrong with it that its text alone does not show.
    pub fault: Option<Box<ReadError>>,
}

impl Piece {
    /// Its share of a block, in bytes.
    pub fn size(&self) -> usize {
        self.text.len() + 16
    }

    /// The fault of a line with an unpaired quotation mark, if it is one. A label of CSV may go on over a line end.
    pub fn open_quote(&self) -> Option<ReadError> {
        let cause = "a quotation mark has no partner on this line; if a quoted label has a line break in it, remove that";
        (self.text.matches('"').count() % 2 == 1).then(|| ReadError::on_line(1, cause))
    }

    /// What a comment says, without its mark.
    pub fn commented(&self) -> Self {
        let text = self.text.trim_start_matches(['#', '%', '!', '/', ' ']).to_owned();
        Self { line: self.line, text, fault: None }
    }
}

pub(super) struct Splitter {
    /// The line ends so far, and whether the last byte was a carriage return.
    lines: usize,
    after_return: bool,
    /// In an array, how many brackets are open, and whether the outer one was closed.
    array: Option<(usize, bool)>,
    /// How many empty cells every row starts with.
    margin: usize,
    comments: Vec<Piece>,
}

/// The empty cells at the start of a row, unless it has nothing else.
fn indent(row: &[u8]) -> Option<usize> {
    let start = row.iter().position(|byte| !b",; \t\"".contains(byte))?;
    Some(row[..start].iter().filter(|byte| b",;".contains(byte)).count())
}

/// Whether a text starts with a comment or a fence of Markdown. Its first eight bytes tell.
fn is_remark(text: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&text[..text.len().min(8)]);
    start.starts_with("```") || !start.is_empty() && uncommented(&start).is_empty()
}

impl Splitter {
    /// `head` is the start of the text. `[[` starts an array, unless the first line closes it and more follow.
    pub fn new(head: &[u8]) -> Self {
        let has_content =
            |line: &&[u8]| !line.trim_ascii().is_empty() && !is_remark(line.trim_ascii());
        let mut lines = head.split(|byte| b"\r\n".contains(byte)).filter(has_content);
        let opened = lines.clone().next().and_then(|line| line.trim_ascii().strip_prefix(b"["));
        let is_array = opened.is_some_and(|rest| {
            let inside = std::iter::once(rest).filter(has_content).chain(lines.clone().skip(1));
            let mut inside = inside.map(<[u8]>::trim_ascii);
            matches!((inside.next(), inside.next()), (Some([b'[', ..]), _) | (Some(b"]"), None))
        });
        let margin = lines
            .clone()
            .filter(|line| line.iter().any(u8::is_ascii_digit))
            .filter_map(indent)
            .min();
        let count = |line: &[u8], bracket: u8| line.iter().filter(|&&byte| byte == bracket).count();
        let is_closed = lines.next().is_some_and(|line| count(line, b'[') == count(line, b']'));
        Self {
            lines: 0,
            after_return: false,
            margin: margin.unwrap_or(0),
            comments: Vec::new(),
            array: (is_array && !(is_closed && lines.next().is_some())).then_some((0, false)),
        }
    }

    pub fn is_by_lines(&self) -> bool {
        self.array.is_none()
    }

    /// Takes the lines of comment that have been passed over so far.
    pub fn take_comments(&mut self) -> Vec<Piece> {
        std::mem::take(&mut self.comments)
    }

    /// The next polynomial. Blank lines, comments and Markdown's fences are none.
    pub fn next(&mut self, input: &mut dyn BufRead) -> Result<Option<Piece>, StreamError> {
        let mut bytes = Vec::new();
        let mut line = self.lines + 1;
        loop {
            let buffer = input.fill_buf()?;
            let is_over = buffer.is_empty();
            let mut used = 0;
            let mut is_cut = false;
            if self.array.is_none() {
                // All that comes before the end of a line is the piece's.
                used = memchr::memchr2(b'\n', b'\r', buffer).unwrap_or(buffer.len());
                line = if bytes.is_empty() { self.lines + 1 } else { line };
                bytes.extend_from_slice(&buffer[..used]);
                self.after_return &= used == 0;
            }
            while !is_cut && let Some(&byte) = buffer.get(used) {
                line = if bytes.is_empty() { self.lines + 1 } else { line };
                self.lines += usize::from(byte == b'\r' || (byte == b'\n' && !self.after_return));
                (self.after_return, used) = (byte == b'\r', used + 1);
                is_cut = self.take(byte, &mut bytes)?;
            }
            input.consume(used);
            if is_over && self.array.is_some_and(|(_, is_closed)| !is_closed) {
                return Err(ReadError::on_line(line, "the outer bracket is not closed").into());
            }
            if is_cut && super::plain::starts_plainly(&bytes) {
                let text = String::from_utf8(bytes).expect("it is ASCII");
                return Ok(Some(Piece { line, text, fault: None }));
            }
            if is_cut || is_over {
                let text = decode(&bytes);
                let is_content = |c: char| !c.is_whitespace() && !",;\"".contains(c);
                if uncommented(&text).contains(is_content) && !is_remark(text.as_bytes()) {
                    let has_gap = indent(&bytes).is_some_and(|indent| indent > self.margin);
                    let fault = has_gap.then(|| Box::new(list::gap(1)));
                    return Ok(Some(Piece { line, text: text.into_owned(), fault }));
                }
                if is_remark(text.trim_start().as_bytes()) {
                    self.comments.push(Piece { line, text: text.into_owned(), fault: None });
                }
                if is_over {
                    return Ok(None);
                }
                bytes.clear();
            }
        }
    }

    /// Adds a byte to the piece, and returns whether that ends it.
    #[inline]
    fn take(&mut self, byte: u8, piece: &mut Vec<u8>) -> Result<bool, ReadError> {
        // By lines, only the end of one comes here.
        let Some((depth, is_closed)) = &mut self.array else { return Ok(true) };
        match (byte, *depth) {
            (_, 0 | 1) if byte.is_ascii_whitespace() && piece.is_empty() => return Ok(false),
            (b'\n' | b'\r', 0 | 1) if is_remark(piece) => {}
            (_, 0 | 1) if b"#%!/`".contains(&byte) || is_remark(piece) => {
                piece.push(byte);
                return Ok(false);
            }
            (_, 0) if *is_closed => {
                return refuse(self.lines + 1, "the file goes on after its array");
            }
            (_, 0) => *depth = 1,
            (b']', 1) => (*depth, *is_closed) = (0, true),
            (b',', 1) => {}
            _ => {
                piece.push(byte);
                *depth += usize::from(matches!(byte, b'[' | b'{'));
                *depth -= usize::from(matches!(byte, b']' | b'}') && *depth > 1);
                return Ok(*depth == 1 && matches!(byte, b']' | b'}'));
            }
        }
        Ok(true)
    }
}
