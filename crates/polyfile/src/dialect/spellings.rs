//! How tools spell numbers and operators. A new spelling is one row.

use std::borrow::Cow;

use super::pattern::Pattern;
use super::plain::Plain;

/// What is written, and what the grammars know it as.
struct Spelling(Pattern, &'static str);

const fn row(clue: &'static str, pattern: &'static str, plain: &'static str) -> Spelling {
    Spelling(Pattern::new(clue, pattern), plain)
}

#[rustfmt::skip]
static SPELLINGS: [Spelling; 32] = [
    // Prompts of GP, Maxima, IPython and Mathematica, and Markdown's fences
    row("%", r"\A(\s*)(?:%\d+ =|\(%o\d+\))", "$1"),
    row("Out[", r"\A(\s*)Out\[\d+\](?://\w+)?[:=]", "$1"),
    row("```", r"(?s)\A(\s*)```\w*(\n.*\n)```\s*\z", "$1$2"),
    // Python
    row("np.|numpy.|Decimal(|mpf(|mpz(", r#"\b(?:(?:np|numpy)\.(?:float|int|uint|complex|longdouble)\d*|Decimal|mpf|mpz)\(['"]?([-+.\w]+)['"]?\)"#, "$1"),
    row("Fraction(|Rational(|mpq(", r"\b(?:Fraction|Rational|mpq)\((-?\d+), ?(\d+)\)", "$1/$2"),
    row("np.|numpy.|math.|sp.|sympy.", r"\b(?:np|numpy|math|sp|sympy)\.(pi|sqrt|exp|log|sin|cos)\b", "$1"),
    // Mathematica
    row("Sqrt[|Exp[|Log[|Sin[|Cos[", r"\b(Sqrt|Exp|Log|Sin|Cos)\[([^\[\]]*)\]", "$1($2)"),
    row("`", r"(\d\.?)``?(?:\d+\.?\d*)?", "$1"),
    row("*^", r"(\d\.?)\*\^(-?\d+)", "${1}e$2"),
    row("\\\n", r"(?s)(\d)\\\n(\d[^,}\n]*)", "$1$2\n"),
    row(" I", r"([{,][^,{}]*\d\.?) I\b", "$1*I"),
    row(" I", r"\((\d+) ?\*?I\)/(\d+)", "$1/$2*I"),
    // MATLAB
    row("@", r"(?m)^(\s*)(?:NAME *= *)?@ *\( *(NAME) *\)", "${1}_($2) ="),
    // GP
    row(" E", r"(\d\.\d*) E(-?\d+)", "${1}e$2"),
    // Julia
    row("//", r"(\d)//(\d)", "$1/$2"),
    row("0im|1im|2im|3im|4im|5im|6im|7im|8im|9im|*im| im", r"(\d\*?|[-+] |\*)im\b([-+*) ,\]]|\z)", "${1}i$2"),
    row("0f|1f|2f|3f|4f|5f|6f|7f|8f|9f", r"(\d\.\d+)f(-?\d+)\b", "${1}e$2"),
    // C, Fortran and Rust. After a bare integer, such a letter may be the variable.
    row("/*", r"/\*(?:[^*\n]|\*[^/\n])*\*/", " "),
    row("0f|1f|2f|3f|4f|5f|6f|7f|8f|9f|.f|F|L", r"(\d\.\d*(?:[eE][-+]?\d+)?|\d[eE][-+]?\d+)[fFL](\s*[,}\]])", "$1$2"),
    row("f32|f64|_dp|_wp|_real64", r"(\d\.?)(?:_?f32|_?f64|_dp|_wp|_real64)(\s*[,/\]])", "$1$2"),
    row("(/", r"(?s)\(/(.*)/\)", "[$1]"),
    row("&", r"(?m)(,\s*)&[ \t]*$", "$1"),
    // LaTeX
    row("$", r"(?s)\A(\s*)\$\$?([^$]*)\$\$?\s*\z", "$1$2"),
    row("\\", r"(?s)\A(\s*)\\[\[(](.*)\\[\])]\s*\z", "$1$2"),
    row("\\", r"\\(?:left|right|displaystyle|quad)\b|\\[,;! ]", " "),
    row("\\", r"\\(?:cdot|times)\b", "*"),
    row("\\", r"\\(lambda|mu|omega|alpha|xi|zeta)\b", " $1"),
    row("\\pi", r"\\pi\b", " pi "),
    row("\\sqrt", r"\\sqrt\{([^{}]*)\}", " sqrt($1)"),
    row("^{", r"\^\{([^{}]*)\}", "^($1)"),
    row("frac", r"(\d\s*)\\[dt]?frac\{(\d+)\}\{(\d+)\}", "$1 $2/$3"),
    row("frac", r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", "(($1)/($2))"),
];

/// Fractions may nest this deep.
const PASSES: usize = 8;

pub(super) fn respell(plain: &mut Plain) {
    for Spelling(pattern, replacement) in &SPELLINGS {
        for _ in 0..if replacement.starts_with("((") { PASSES } else { 1 } {
            let Some(regex) = pattern.on(&plain.text) else { break };
            let Cow::Owned(text) = regex.replace_all(&plain.text, *replacement) else { break };
            plain.text = text.into();
        }
    }
}
