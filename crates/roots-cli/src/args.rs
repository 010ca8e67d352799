//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use roots::{Curve, Options};

use crate::flags::{self, Flags};

const EXAMPLES: &str = "\
Examples:
  roots solve -p 'x^5 - x - 1'
  roots solve -p 'p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[16]' -o mandelbrot.csv
  roots solve taps.csv --order descending --plot zeros.png
  roots solve -p 's + exp(-s)' --region box:-10,2,-100,100
  roots solve p.pol --real --digits 50 -o real.csv
  roots solve series.npy --basis chebyshev --region interval:-1,1
  roots solve quintics.npy --many --order ascending -o roots.npy
  roots solve A.npy --matrix --sides axis
  roots solve -p '(s + 3)/(s*(s^2 + s + 4))' --poles
  roots solve -p 'p = legendre(5); p' --evaluate '2/((1 - x^2)*diff(p)^2)'
  roots count -p 's^3 + 2s^2 + s + 1' --by axis
  roots solve measured.csv --order descending --uncertainty 1e-6 --sides circle
  roots random --family kac --degree 1000000 -o p.pol
  roots certify p.pol numpy_roots.npy
  roots recheck p.pol roots.csv

Exit codes:
  0  complete and proved
  1  a file could not be read or written
  2  bad usage or input, or input past a limit
  3  incomplete; what is printed is still proved";

/// Finds all the roots of a polynomial, and proves them
#[derive(Parser)]
#[command(name = "roots", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the roots, as disks that are proved to hold them
    #[command(after_help = EXAMPLES)]
    Solve(Solve),
    /// Count the roots inside, on and outside a circle, or by a vertical line
    #[command(after_help = "Example:\n  roots count denominator.csv --order descending")]
    Count(Count),
    /// Solve two polynomial equations in two unknowns
    #[command(
        after_help = "Example:\n  roots system -p 'x^2 + y^2 = 5; x*y = 2' --plot curves.png"
    )]
    System(System),
    /// Write a random polynomial
    #[command(
        after_help = "Example:\n  roots random --family elliptic --degree 10000 --seed 7 -o p.pol"
    )]
    Random(Random),
    /// Check roots that another tool found
    #[command(after_help = "Example:\n  roots certify p.npy numpy_roots.npy --order descending")]
    Certify(Certify),
    /// Prove an answer again, slowly and without the solver's code
    #[command(
        override_usage = "roots recheck [OPTIONS] <POLYNOMIAL> <ANSWER>\n       roots recheck [OPTIONS] -p <EXPRESSION> <ANSWER>",
        after_help = "Example:\n  roots recheck p.pol roots.csv --sample 100"
    )]
    Recheck(Recheck),
    /// Write the coefficients of the monic polynomial with these roots, as floats, the constant term first
    #[command(after_help = "Example:\n  roots poly zeros.csv -o taps.npy")]
    Poly(Poly),
    /// Write a completion script for a shell
    #[command(after_help = "Example:\n  source <(roots completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// Where the polynomial is.
#[derive(Args)]
pub struct Source {
    /// A .pol file, list, JSON array, .npy file or expression; - for standard input
    pub file: Option<PathBuf>,
    /// The polynomial as a formula, such as '(x - 1/2)^3 + 2i' or 'sum(x^k/k!, k, 0, 50)'; with a --region, also 'cos(x) = x'
    #[arg(
        short = 'p',
        long = "polynomial",
        value_name = "EXPRESSION",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub expression: Option<String>,
    /// The input holds many polynomials: one a line, the rows of a .npy file, or JSON arrays
    #[arg(long, conflicts_with_all = ["columns", "matrix"], help_heading = "Input")]
    pub many: bool,
}

#[derive(Args)]
#[command(arg = flags::region(), arg = flags::uncertainty(), arg = flags::float_bits())]
pub struct Count {
    #[command(flatten)]
    pub source: Source,
    /// The curve: circle, circle:R, axis for the imaginary axis, or axis:X for the line Re z = X [default: circle, unless the variable is s]
    #[arg(long, value_name = "CURVE")]
    pub by: Option<Curve>,
    /// The output format [default: from the ending of -o, or else text]
    #[arg(long, value_name = "F")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub job: Job,
}

#[derive(Args)]
#[command(args = flags::of_solve())]
pub struct Solve {
    #[command(flatten)]
    pub source: Source,
    /// The output format [default: from the ending of -o, or else text]
    #[arg(long, value_name = "F")]
    pub format: Option<Format>,
    /// Add a proved ball around this formula at each root; it may use the input's names, p for the input, and diff(f)
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub evaluate: Option<String>,
    /// Draw the roots in an .svg or .png file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Report the cover, the fallbacks, the condition numbers and the time of each stage
    #[arg(long, conflicts_with = "many")]
    pub stats: bool,
    #[command(flatten)]
    pub job: Job,
}

#[derive(Args)]
pub struct Certify {
    /// The polynomial, in any format that `solve` reads
    pub polynomial: PathBuf,
    /// The approximate roots: a list, CSV, JSON or .npy file
    pub approximations: PathBuf,
    /// An approximation counts for its nearest root only within this relative distance
    #[arg(long, value_name = "T", default_value_t = 1e-3)]
    pub tolerance: f64,
    #[command(flatten)]
    pub job: Job,
}

const SIDES: &str = "The curve of the answer's sides: circle, circle:R, axis or axis:X [default: circle, or axis if they are left or right]";

#[derive(Args)]
#[command(arg = flags::valued("sides", "CURVE", SIDES))]
pub struct Recheck {
    /// The polynomial, in any format that `solve` reads; after -p, the answer
    #[arg(value_name = "POLYNOMIAL")]
    first: PathBuf,
    /// The disks, as `solve` writes them in CSV or JSON
    #[arg(
        value_name = "ANSWER",
        required_unless_present = "expression",
        conflicts_with = "expression"
    )]
    second: Option<PathBuf>,
    /// The polynomial as an expression, in the place of its file
    #[arg(short = 'p', long = "polynomial", value_name = "EXPRESSION", allow_hyphen_values = true)]
    pub expression: Option<String>,
    /// Test only N disks, and the disjointness and the sum of all
    #[arg(long, value_name = "N")]
    pub sample: Option<NonZeroUsize>,
    /// Accept an answer with fewer roots than the degree, and check only its disks
    #[arg(long)]
    pub partial: bool,
    #[command(flatten)]
    pub reading: Reading,
}

impl Recheck {
    pub fn source(&self) -> Source {
        let file = self.second.is_some().then(|| self.first.clone());
        Source { file, expression: self.expression.clone(), many: false }
    }

    /// The last of the files.
    pub fn answer(&self) -> &PathBuf {
        self.second.as_ref().unwrap_or(&self.first)
    }
}

/// What `solve`, `count` and `certify` share.
#[derive(Args)]
#[command(args = flags::of_limits())]
pub struct Job {
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

/// How to read a polynomial, and with what means.
#[derive(Args)]
#[command(args = flags::of_input(), args = flags::of_means())]
pub struct Reading {
    #[command(flatten)]
    flags: Flags,
    /// Print no summary and no progress; warnings and errors stay
    #[arg(short, long)]
    pub quiet: bool,
}

impl Reading {
    /// All the options of its command.
    pub fn options(&self) -> &Options {
        &self.flags.0
    }
}

#[derive(Args)]
pub struct Random {
    /// The weights of the Gaussian coefficients
    #[arg(long)]
    pub family: Family,
    /// The degree
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=polyfile::MAX_DEGREE as i64))]
    pub degree: u32,
    /// The same seed gives the same polynomial
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Complex coefficients
    #[arg(long)]
    pub complex: bool,
    /// Write to this file: .npy if it ends so, and otherwise .pol
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(args = flags::of_system(), args = flags::of_means(), args = flags::of_limits())]
pub struct System {
    /// A file with two equations, parted by ; or a line end; - for standard input
    pub file: Option<PathBuf>,
    /// The equations themselves
    #[arg(
        short = 'p',
        long = "polynomial",
        value_name = "EQUATIONS",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub equations: Option<String>,
    /// The output format [default: from the ending of -o, or else text]
    #[arg(long, value_name = "F")]
    pub format: Option<Format>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw both curves and their real crossings in an .svg or .png file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Print no summary and no progress; warnings and errors stay
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
#[command(arg = flags::comma())]
pub struct Poly {
    /// The roots: a list, CSV, JSON or .npy file; - for standard input
    pub roots: PathBuf,
    #[command(flatten)]
    pub flags: Flags,
    /// Write to this file: .npy if it ends so, and otherwise text
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// Declares a command-line copy of a library's enum.
macro_rules! choices {
    ($($name:ident for $library:ty { $($variant:ident),* })*) => {$(
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name { $($variant),* }

        impl From<$name> for $library {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$variant),* }
            }
        }
    )*};
}

choices! {
    Family for roots::random::Family { Kac, Elliptic, Flat }
    Format for polyfile::Format { Text, Csv, Json, Npy }
}
