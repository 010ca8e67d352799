//! Follows the small root of w³ + w − t as t grows, with all the cubics solved side by side.

use smallsolve::{Batch, Complex64, Seeker, polish};

fn main() {
    let parameter = |index: usize| index as f64 / 1000.0;
    let cubics: Vec<_> =
        (0..1000).map(|index| [-parameter(index), 1.0, 0.0, 1.0].map(Complex64::from)).collect();
    let (batch, mut seeker) = (Batch::from_polynomials(&cubics), Seeker::default());
    let (candidates, _) = seeker.seek(&batch, 0..batch.len(), 0.9);
    polish(&batch, candidates);
    for candidate in candidates.iter().filter(|candidate| candidate.index % 100 == 0) {
        println!("t = {:.1}: w = {:.15}", parameter(candidate.index), candidate.point.re);
    }
}
