//! The structure that the compiler finds. The bounds of the lanes are tested from outside, which compiles them only once.

use super::Program;
use super::compile::Instruction;
use crate::lower::lower;
use crate::{Family, Formula};

fn count(formula: &Formula, is_kind: fn(&Instruction) -> bool) -> usize {
    let program = Program::new(&lower(formula, None, None, Default::default()).unwrap().numerator);
    program.instructions.iter().filter(|(instruction, _)| is_kind(instruction)).count()
}

#[test]
fn a_linear_recurrence_is_one_chain() {
    let x = &Formula::variable();
    let series: Formula = (0..300).map(|k| x.member(Family::Legendre, k, &[]) / (k + 1)).sum();
    let terms = (3..300).fold([Formula::from(1), x.clone(), x * x - 1], |[a, b, c], k| {
        let next = (x * x - Formula::i() / 5) * &c - &b + x * a / k + x;
        [b, c, next]
    });
    let jacobi = x.member(Family::Jacobi, 400, &[Formula::from(1) / 3, 2.into()]);
    let others = [Family::Hermite, Family::Laguerre].map(|family| x.member(family, 400, &[]));
    let multiple = (x - 2) * &series + 1;
    let composed = [Family::Legendre, Family::Laguerre]
        .map(|family| (x.pow(20) - x + 1).member(family, 100, &[]));
    for formula in
        [&series, &multiple, &terms[2], &jacobi].into_iter().chain(&others).chain(&composed)
    {
        assert_eq!(count(formula, |instruction| matches!(instruction, Instruction::Chain(_))), 1);
    }
}

#[test]
fn a_sum_of_fractions_is_one_instruction_with_its_denominator() {
    let x = &Formula::variable();
    let term = |k: i32| (x * (k % 3) + 1) / (x.pow(1 + i64::from(k % 2)) - Formula::from(k) / 7);
    assert!(count(&((1..200).map(term).sum::<Formula>() - 5), |_| true) < 10);
}
