//! Eigenvalues of matrices and pencils.

use proptest::prelude::*;
use roots::{
    Coefficients, Complex, Complex64, Curve, Error, Matrix, MatrixError, RBig, Region, Solver,
    Uncertainty,
};

use crate::{assert_has_roots, holds, real, seeded};

type Entry = Complex<i128>;

/// The Jordan form with these eigenvalues and sizes of blocks, under some exact shears.
fn hidden(blocks: &[((i8, i8), usize)], shears: &[(usize, usize, i8)]) -> Vec<Vec<Entry>> {
    let n = blocks.iter().map(|block| block.1).sum();
    let mut a = vec![vec![Entry::new(0, 0); n]; n];
    let diagonal = blocks.iter().flat_map(|&((re, im), size)| {
        (0..size).map(move |k| (Entry::new(re.into(), im.into()), k))
    });
    for (i, (value, k)) in diagonal.enumerate() {
        a[i][i] = value;
        if k > 0 {
            a[i - 1][i] = Entry::new(1, 0);
        }
    }
    for (i, j, factor) in shears
        .iter()
        .map(|&(i, j, factor)| (i % n, j % n, i128::from(factor)))
        .filter(|(i, j, _)| i != j)
    {
        a[i] = a[i].iter().zip(&a[j]).map(|(x, y)| x + y * factor).collect();
        a.iter_mut().for_each(|row| row[j] = row[j] - row[i] * factor);
    }
    a
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn planted_jordan_blocks_keep_their_sizes(
        blocks in prop::collection::vec(((-4..5i8, prop_oneof![3 => Just(0), 1 => -2..3i8]), 1..5usize), 1..6),
        shears in prop::collection::vec((0..20usize, 0..20usize, -2..3i8), 0..30),
    ) {
        let solution = Solver::new().eigenvalues(&Matrix::new(hidden(&blocks, &shears)).unwrap()).unwrap();
        let planted = blocks.iter().flat_map(|&((re, im), size)| vec![(RBig::from(re), RBig::from(im)); size]);
        assert_has_roots(&solution, &planted.collect::<Vec<_>>());
    }

    #[test]
    fn a_pencil_has_its_finite_eigenvalues(pairs in prop::collection::vec((1..9i64, -3..4i64), 1..7), seed in 0..100i64) {
        // L·D·U, for triangles with ones on their diagonals.
        let n = pairs.len();
        let triangle = |i: usize, k: usize| if i == k { 1 } else { i64::from(k < i) * ((seed + (3 * i + 5 * k) as i64) % 7 - 3) };
        let of = |d: fn(&(i64, i64)) -> i64| {
            let entry = |i, j| (0..n).map(|k| triangle(i, k) * d(&pairs[k]) * triangle(j, k)).sum::<i64>();
            Matrix::new((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect::<Vec<_>>())).unwrap()
        };
        let solution = Solver::new().eigenvalues(&of(|pair| pair.0).over(of(|pair| pair.1)).unwrap()).unwrap();
        let finite: Vec<_> = pairs.iter().filter(|pair| pair.1 != 0).map(|&(a, b)| (RBig::from(a) / RBig::from(b), RBig::ZERO)).collect();
        assert_eq!(solution.degree(), finite.len());
        assert_has_roots(&solution, &finite);
    }
}

#[test]
fn floats_of_any_size_are_taken_exactly() {
    let p = Matrix::new([[1e300, 0.1], [0.0, 5e-324]]).unwrap().characteristic().unwrap();
    let exact = |x: f64| RBig::try_from(x).unwrap();
    assert_eq!(p.exact(0).unwrap().re.to_rational(), exact(1e300) * exact(5e-324));
    assert_eq!(p.exact(1).unwrap().re.to_rational(), -exact(1e300) - exact(5e-324));
}

#[test]
fn a_matrix_takes_the_options_of_a_polynomial() {
    let matrix = Matrix::new([[0, -1, 7], [1, 0, 2], [0, 0, -3]]).unwrap();
    let solve = |solver: Solver| solver.eigenvalues(&matrix).unwrap();
    assert_has_roots(&solve(Solver::new().real_only(true).digits(60)), &[real("-3")]);
    assert_eq!(solve(Solver::new().region(Region::circle(1).unwrap())).roots().len(), 2);
    let sides = solve(Solver::new().sides(Curve::imaginary_axis()));
    assert_eq!(
        sides.sides().iter().map(|side| side.unwrap() as i8).collect::<Vec<_>>(),
        [-1, 0, 0]
    );
}

#[test]
fn an_uncertainty_is_that_of_the_entries() {
    // The trace and the determinant are small, and yet the entries move the eigenvalues ±1 far.
    let matrix = Matrix::new([[1000, 999], [-1001, -1000]]).unwrap();
    let solution = Solver::new()
        .uncertainty(Uncertainty::relative(1e-9).unwrap())
        .eigenvalues(&matrix)
        .unwrap();
    let [up, down] = [1.0 + 0.99e-9, 1.0 - 0.99e-9];
    let moved = Matrix::new([[1000.0 * up, 999.0 * down], [-1001.0 * down, -1000.0 * up]]).unwrap();
    for (wide, own) in solution.iter().zip(&Solver::new().eigenvalues(&moved).unwrap()) {
        assert!(
            (own.to_complex().unwrap().norm() - 1.0).abs() > 1e-3
                && holds(wide, &own.centre().to_rationals())
        );
    }
    assert!(solution.is_complete() && solution.roots().len() == 2);
}

#[test]
fn a_bad_matrix_is_refused_with_its_cause() {
    assert_eq!(Matrix::new([[1, 2, 3], [4, 5, 6]]).unwrap_err(), MatrixError::NotSquare(2, 3));
    assert_eq!(
        Matrix::new([[Complex64::ONE, f64::NAN.into()]; 2]).unwrap_err(),
        MatrixError::NotFinite(0, 1)
    );
    assert_eq!(Matrix::check_shape(1001, 1001), Err(MatrixError::TooManyRows));
    let singular = Matrix::new([[1, 2], [2, 4]])
        .unwrap()
        .over(Matrix::new([[3, 1], [6, 2]]).unwrap())
        .unwrap();
    assert_eq!(
        Solver::new().eigenvalues(&singular).unwrap_err(),
        Error::Matrix(MatrixError::Singular)
    );
}
