//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use polyfile::NamedBasis;
use roots::{Curve, Number, Region};

use crate::tolerance::Tolerance;

const EXAMPLES: &str = "\
Examples:
  roots solve -p 'x^5 - x - 1'
  roots solve -p 'p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[16]' -o mandelbrot.csv
  roots solve taps.csv --order descending --plot zeros.png
  roots solve p.pol --real --digits 50 -o real.csv
  roots solve series.npy --basis chebyshev --region interval:-1,1
  roots solve quintics.npy --many --order ascending -o roots.npy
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
    /// Count the roots inside, on and outside a circle, or by the imaginary axis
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
    /// The polynomial as a formula, such as '(x - 1/2)^3 + 2i' or 'sum(x^k/k!, k, 0, 50)'
    #[arg(
        short = 'p',
        long = "polynomial",
        value_name = "EXPRESSION",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub expression: Option<String>,
    /// The input holds many polynomials: one a line, the rows of a .npy file, or JSON arrays
    #[arg(long, conflicts_with = "columns", help_heading = "Input")]
    pub many: bool,
}

#[derive(Args)]
pub struct Count {
    #[command(flatten)]
    pub source: Source,
    /// The curve: circle, circle:R, or axis for the imaginary axis [default: circle, unless the variable is s]
    #[arg(long, value_name = "CURVE")]
    pub by: Option<Curve>,
    /// Let each coefficient move: by the share R of its modulus, by the distance abs:E, or by the table's radius `column`
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub uncertainty: Option<Tolerance>,
    /// The output format [default: from the ending of -o, or else text]
    #[arg(long, value_name = "F")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub job: Job,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub source: Source,
    /// Make each radius at most 10^-N times the modulus of its centre
    #[arg(long, value_name = "N", default_value_t = 12)]
    pub digits: usize,
    /// Real roots only
    #[arg(long)]
    pub real: bool,
    /// Only the roots in disk:X,Y,R, annulus:R1,R2, box:X1,X2,Y1,Y2, interval:A,B or circle[:R]; an end may be inf
    #[arg(long, value_name = "R")]
    pub region: Option<Region>,
    /// Let roots that agree to the digits share a disk
    #[arg(long)]
    pub clusters: bool,
    /// Let each coefficient move: by the share R of its modulus, by the distance abs:E, or by the table's radius `column`
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub uncertainty: Option<Tolerance>,
    /// Add each root's proved side of a curve: circle, circle:R, or axis for the imaginary axis
    #[arg(long, value_name = "CURVE")]
    pub sides: Option<Curve>,
    /// How to cover the plane
    #[arg(long, value_name = "M", default_value = "auto")]
    pub method: Method,
    /// A bound on the condition number, which caps the precision
    #[arg(long, value_name = "K")]
    pub kappa: Option<f64>,
    /// The output format [default: from the ending of -o, or else text]
    #[arg(long, value_name = "F")]
    pub format: Option<Format>,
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

#[derive(Args)]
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
    /// The curve of the answer's sides: circle, circle:R, or axis [default: circle, or axis if they are left or right]
    #[arg(long, value_name = "CURVE")]
    pub sides: Option<Curve>,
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
pub struct Job {
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// Give up on roots that need a higher precision
    #[arg(long, value_name = "BITS", help_heading = "Limits")]
    pub max_precision: Option<usize>,
    /// Stop after this long, and write the roots proved so far; with --many, for each polynomial
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub time_limit: Option<Duration>,
}

/// How to read a polynomial, and with what means.
#[derive(Args)]
pub struct Reading {
    /// The basis that the coefficients belong to: monomial, elliptic, flat, chebyshev, bernstein, legendre,
    /// jacobi:A,B, hermite, hermite-e or laguerre [default: monomial]
    #[arg(long, value_name = "B", help_heading = "Input")]
    pub basis: Option<NamedBasis>,
    /// The interval of a series [default: -1,1, or 0,1 for bernstein]
    #[arg(long, value_name = "A,B", value_parser = domain, allow_hyphen_values = true, help_heading = "Input")]
    pub domain: Option<[Number; 2]>,
    /// The order of a bare list of the coefficients of powers, which needs one; numpy.roots and MATLAB use descending
    #[arg(long, value_name = "O", help_heading = "Input")]
    pub order: Option<Order>,
    /// What the comma in 1,5 is, if the list does not show it
    #[arg(long, value_name = "C", help_heading = "Input")]
    pub comma: Option<Comma>,
    /// Names for the columns of a table, such as power,value; skip drops one
    #[arg(long, value_name = "A,B", help_heading = "Input")]
    pub columns: Option<polyfile::Columns>,
    /// The number of threads [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Limits")]
    pub threads: Option<u16>,
    /// Refuse a job, or stop one, that would need more memory [default: what is available]
    #[arg(long, value_name = "GIB", value_parser = gibibytes, help_heading = "Limits")]
    pub max_memory: Option<u64>,
    /// Print no summary and no progress; warnings and errors stay
    #[arg(short, long)]
    pub quiet: bool,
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
    /// Make each radius at most 10^-N times the larger modulus of its solution's two parts
    #[arg(long, value_name = "N", default_value_t = 12)]
    pub digits: usize,
    /// Real solutions only
    #[arg(long)]
    pub real: bool,
    /// Only the real solutions in box:X1,X2,Y1,Y2; an end may be inf
    #[arg(long, value_name = "R")]
    pub region: Option<polysystem::Rectangle>,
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
    /// The number of threads [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Limits")]
    pub threads: Option<u16>,
    /// Refuse a job that would need more memory [default: what is available]
    #[arg(long, value_name = "GIB", value_parser = gibibytes, help_heading = "Limits")]
    pub max_memory: Option<u64>,
    /// Give up on solutions that need a higher precision
    #[arg(long, value_name = "BITS", help_heading = "Limits")]
    pub max_precision: Option<usize>,
    /// Stop after this long, and write the solutions proved so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub time_limit: Option<Duration>,
}

#[derive(Args)]
pub struct Poly {
    /// The roots: a list, CSV, JSON or .npy file; - for standard input
    pub roots: PathBuf,
    /// What the comma in 1,5 is, if the list does not show it
    #[arg(long, value_name = "C")]
    pub comma: Option<Comma>,
    /// Write to this file: .npy if it ends so, and otherwise text
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn number(text: &str) -> Result<Number, String> {
    text.trim().replace('−', "-").parse().map_err(|error| format!("`{}` {error}", text.trim()))
}

fn domain(text: &str) -> Result<[Number; 2], String> {
    let (from, to) = text.split_once(',').ok_or("expected two ends, as in 0,10")?;
    Ok([number(from)?, number(to)?])
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, zero or more")
}

fn gibibytes(text: &str) -> Result<u64, &'static str> {
    text.parse()
        .ok()
        .filter(|&size: &f64| size > 0.0)
        .map(|size| (size * f64::from(1 << 30)) as u64)
        .ok_or("expected a positive number of GiB")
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
    Method for roots::Method { Auto, Hyperbolic, Elliptic }

    Family for roots::random::Family { Kac, Elliptic, Flat }
    Order for polyfile::Order { Ascending, Descending }
    Comma for polyfile::Comma { Decimal, Separator, Thousands }
    Format for polyfile::Format { Text, Csv, Json, Npy }
}
