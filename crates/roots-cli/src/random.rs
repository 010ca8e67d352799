//! `roots random`.

use roots::random::Family;

use crate::args::Random;
use crate::failure::Failure;
use crate::{files, output};

pub fn run(args: &Random) -> Result<(), Failure> {
    let (family, degree, output) =
        (Family::from(args.family), args.degree as usize, args.output.as_deref());
    output::check(&[], &[output])?;
    let needed = u64::from(args.degree) * if args.complex { 64 } else { 24 };
    if needed > 1 << 28 && roots::available_memory().is_some_and(|available| needed > available) {
        return Err(Failure::Input(format!(
            "this polynomial needs about {} GiB of memory, which is not available",
            needed.div_ceil(1 << 30)
        )));
    }
    let polynomial = if args.complex {
        family.complex(degree, args.seed)
    } else {
        family.real(degree, args.seed)
    };
    let write =
        if files::ending(output) == "npy" { polyfile::write_npy } else { polyfile::write_pol };
    output::write(output, |out| write(&polynomial, out))
}
