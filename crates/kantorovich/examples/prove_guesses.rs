//! Proves that two guesses, and a mirror image, account for all the roots of z³ − z − 1.

use kantorovich::{Batch, Candidate, Census, Complex64, ModelError, prove};

fn main() {
    let batch = Batch::from_polynomials(&[[-1.0, -1.0, 0.0, 1.0].map(Complex64::from)]);
    let guesses = [(1.324_718, 0.0), (-0.662_359, 0.562_28)]
        .map(|(re, im)| Candidate { index: 0, point: Complex64::new(re, im) });
    let mut disks = Vec::new();
    prove(&batch, ModelError::exact(), &guesses, |_, proof| {
        disks.extend(proof.and_then(|proof| proof.certify(0)))
    });

    let mut census = Census::new(3, true);
    census.extend(disks);
    println!("complete: {}", census.is_complete());
    for disk in census.into_disks(0) {
        println!("{disk}");
    }
}
