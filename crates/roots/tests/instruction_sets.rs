//! Every instruction set that this processor runs gives the same roots. The choice is global, so this
//! test has a process of its own.

use roots::random::Family;
use roots::{Bound, InstructionSet, Solver};

#[test]
fn all_instruction_sets_agree() {
    assert!(InstructionSet::available().any(|set| set == InstructionSet::Portable));
    let jobs = [
        (Solver::new(), Family::Kac.real(40, 1)),
        (Solver::new(), Family::Elliptic.complex(5000, 1)),
        (Solver::new().digits(16), Family::Kac.real(3000, 1)),
        (Solver::new().region("disk:0,1,0.03".parse().unwrap()), Family::Kac.real(20_000, 1)),
        (Solver::new(), vec![-27.0, 27.0, -9.0, 1.0].into()),
    ];
    let expected = jobs
        .each_ref()
        .map(|(solver, polynomial)| solver.clone().digits(30).solve(polynomial).unwrap());
    for set in InstructionSet::available() {
        assert!(set.select() && InstructionSet::current() == set);
        for ((solver, polynomial), expected) in jobs.iter().zip(&expected) {
            let found = solver.solve(polynomial).unwrap();
            assert!(found.is_complete() && found.roots().len() == expected.roots().len(), "{set}");
            for (disk, truth) in found.roots().iter().zip(expected.roots()) {
                assert!(
                    Bound::norm(disk.centre().difference(&truth.centre()))
                        <= disk.radius() + truth.radius(),
                    "{set}: {disk}"
                );
            }
        }
    }
}
