//! `roots random`.

use roots::random::Family;

use crate::args::Random;
use crate::failure::Failure;
use crate::{files, output};

pub fn run(args: &Random) -> Result<(), Failure> {
    let family = Family::from(args.family);
    let degree = args.degree as usize;
    let output = args.output.as_deref();
    output::check(&[], &[output])?;
    let needed = u64::from(args.degree) * if args.complex { 64 } else { 24 };
    files::check_memory("this polynomial", needed, files::available())?;
    let polynomial = if args.complex {
        family.complex(degree, args.seed)
    } else {
        family.real(degree, args.seed)
    };
    let write =
        if files::ending(output) == "npy" { polyfile::write_npy } else { polyfile::write_pol };
    output::write(output, |out| write(&polynomial, out))
}
