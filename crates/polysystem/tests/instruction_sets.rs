//! Every instruction set that this processor runs gives the same solutions. The choice is global, so this
//! test has a process of its own.

use polysystem::{Ball, Bound, Row, Solver, System};
use roots::InstructionSet;

fn meet(a: &Ball, b: &Ball) -> bool {
    Bound::norm(a.centre().difference(b.centre())) <= a.radius() + b.radius()
}

#[test]
fn all_instruction_sets_agree() {
    // Each has its number of distinct solutions. The second has a cusp, and the third needs a shear.
    let systems = [
        ("x^7 + 3x^2*y^4 - 5y + 1; y^6 - 123456789x^5*y + 2x - 7", 42),
        ("y^2 = x^3; x^2 + y^2 = 2x", 5),
        ("x^4 = 2; y^4 = 3", 16),
    ]
    .map(|(text, count)| (text.parse::<System>().unwrap(), count));
    let truths =
        systems.each_ref().map(|(system, _)| Solver::new().digits(30).solve(system).unwrap());
    for set in InstructionSet::available() {
        assert!(set.select() && InstructionSet::current() == set);
        for ((system, count), truth) in systems.iter().zip(&truths) {
            let found = Solver::new().solve(system).unwrap();
            assert!(found.is_complete() && found.rows().len() == *count, "{set}");
            for exact in truth.rows() {
                let is_same = |row: &Row| {
                    row.disks().iter().zip(exact.disks()).all(|(a, b)| meet(a, b))
                        && row.multiplicity() == exact.multiplicity()
                        && row.is_real() == exact.is_real()
                };
                assert!(found.rows().iter().any(is_same), "{set}: {exact:?}");
            }
        }
    }
}
