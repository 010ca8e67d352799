//! Regular expressions that cost nothing until a text may match them.

use once_cell::race::OnceBox;
use regex_lite::{Captures, Regex};

/// In a pattern, `NUM` stands for an unsigned decimal, and `NAME` for an identifier. Classes are those of ASCII.
const PARTS: [(&str, &str); 2] =
    [("NUM", r"(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"), ("NAME", r"[A-Za-z_][\w.]*")];

pub(super) struct Pattern {
    /// Pieces of text, with `|` between them, of which every match has one. Matching is slow, so a long file of
    /// plain numbers must not have any.
    clue: &'static str,
    source: &'static str,
    compiled: OnceBox<Regex>,
}

impl Pattern {
    pub const fn new(clue: &'static str, source: &'static str) -> Self {
        Self { clue, source, compiled: OnceBox::new() }
    }

    /// The expression, unless it cannot match in this text.
    pub fn on(&self, text: &str) -> Option<&Regex> {
        let compile = || {
            let expand = |source: String, (name, part): &(&str, &str)| source.replace(name, part);
            Regex::new(&PARTS.iter().fold(self.source.to_owned(), expand)).expect("a valid pattern")
        };
        self.clue
            .split('|')
            .any(|clue| text.contains(clue))
            .then(|| self.compiled.get_or_init(|| Box::new(compile())))
    }

    pub fn captures<'t>(&self, text: &'t str) -> Option<Captures<'t>> {
        self.on(text)?.captures(text)
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.on(text).is_some_and(|regex| regex.is_match(text))
    }
}
