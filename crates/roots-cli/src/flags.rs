//! The flags that are the library's options, under the same names.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};
use roots::Options;

use crate::failure::{flag, printable};

/// The options that any of these flags have set. Each command adds the flags that it takes.
pub struct Flags(pub Options);

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut flags = Self(Options::default());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        for name in Options::NAMES {
            let Ok(Some(values)) = matches.try_get_raw(name) else { continue };
            for value in values {
                self.0.set(name, &value.to_string_lossy()).map_err(|refusal| {
                    Error::raw(ErrorKind::ValueValidation, printable(&refusal.describe(flag)))
                })?;
            }
        }
        Ok(())
    }
}

impl Args for Flags {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

pub fn valued(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn uncertainty() -> Arg {
    let help = "Let each coefficient move: by the share R of its modulus, by the distance abs:E, or by the table's radius `column`";
    valued("uncertainty", "U", help).allow_hyphen_values(true)
}

pub fn region() -> Arg {
    let help = "Only the roots in disk:X,Y,R, annulus:R1,R2, box:X1,X2,Y1,Y2, interval:A,B or circle[:R]; an end may be inf";
    valued("region", "R", help)
}

pub fn float_bits() -> Arg {
    let help = "The bits that the numbers were rounded to, for telling marginal roots; 53 for doubles, 0 for none [default: those of a .npy file]";
    valued("float-bits", "BITS", help).help_heading("Input")
}

pub fn comma() -> Arg {
    valued("comma", "C", "What the comma in 1,5 is, if the list does not show it").value_parser([
        "decimal",
        "separator",
        "thousands",
    ])
}

/// Which roots `solve` gives, and how it finds them.
pub fn of_solve() -> [Arg; 9] {
    let sides = "Add each root's proved side of a curve: circle, circle:R, axis for the imaginary axis, or axis:X";
    [
        valued(
            "digits",
            "N",
            "Make each radius at most 10^-N times the modulus of its centre [default: 12]",
        ),
        switch("real", "Real roots only"),
        region(),
        switch("clusters", "Let roots that agree to the digits share a disk"),
        uncertainty(),
        valued("sides", "CURVE", sides),
        float_bits(),
        valued("method", "M", "How to cover the plane [default: auto]").value_parser([
            "auto",
            "hyperbolic",
            "elliptic",
        ]),
        valued("kappa", "K", "A bound on the condition number, which caps the precision"),
    ]
}

/// Which solutions `system` gives.
pub fn of_system() -> [Arg; 3] {
    let digits = "Make each radius at most 10^-N times the larger modulus of its solution's two parts [default: 12]";
    [
        valued("digits", "N", digits),
        switch("real", "Real solutions only"),
        valued("region", "R", "Only the real solutions in box:X1,X2,Y1,Y2; an end may be inf"),
    ]
}

/// How to read a polynomial.
pub fn of_input() -> [Arg; 7] {
    let basis = "The basis that the coefficients belong to: monomial, elliptic, flat, chebyshev, bernstein, legendre, \
                 jacobi:A,B, hermite, hermite-e or laguerre [default: monomial]";
    let order = "The order of a bare list of the coefficients of powers, which needs one; numpy.roots and MATLAB use descending";
    [
        switch("matrix", "The input is a square matrix, and the roots are its eigenvalues"),
        switch("poles", "The poles of a quotient in lowest terms, in the place of its zeros"),
        valued("basis", "B", basis),
        valued("domain", "A,B", "The interval of a series [default: -1,1, or 0,1 for bernstein]")
            .allow_hyphen_values(true),
        valued("order", "O", order).value_parser(["ascending", "descending"]),
        comma(),
        valued(
            "columns",
            "A,B",
            "Names for the columns of a table, such as power,value; skip drops one",
        ),
    ]
    .map(|flag| flag.help_heading("Input"))
}

/// The threads and the memory.
pub fn of_means() -> [Arg; 2] {
    let memory =
        "Refuse a job, or stop one, that would need more memory [default: what is available]";
    [
        valued("threads", "N", "The number of threads [default: all]"),
        valued("max-memory", "GIB", memory),
    ]
    .map(|flag| flag.help_heading("Limits"))
}

/// When to give up.
pub fn of_limits() -> [Arg; 2] {
    let time =
        "Stop after this long, and write what is proved so far; with --many, for each polynomial";
    [
        valued("max-precision", "BITS", "Give up on roots that need a higher precision"),
        valued("time-limit", "SECONDS", time),
    ]
    .map(|flag| flag.help_heading("Limits"))
}
