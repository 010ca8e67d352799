//! Feeds each parser. The first byte picks a start that leads to it, and the rest follows.
#![no_main]

use polyfile::{Coefficients, Equations, Order, Reader};
use polyformula::analytic::Points;
use polyformula::{Ball, Form};

const STARTS: [&[u8]; 20] = [
    b"",
    b"Degree=2;",
    b"Degree=3;Sparse;Real;",
    b"dcq 0 1 ",
    b"x^2",
    b"p[0]=1;p[1]=x;p[n]=x*p[n-1]",
    b"q=x+1\nsum(q^k/k!,k,0,",
    b"det([[x,1],[legendre(3),",
    b"K=[x,1;2,diff(x^",
    b"%%MatrixMarket matrix coordinate real general\n2 2 ",
    b"power,value\n2020-01-01,",
    b"x-(1+x)^(1/",
    b"tan(x)-sinh(x^",
    b"x^x/log(",
    b"sum(n^(-s),n,1,3)+atan(",
    b"[1,sqrt(2),pi",
    b"re,im,multiplicity\n",
    b"[",
    b"{\"roots\":[",
    b"\x93NUMPY\x01\x00\x40\x00{'descr':'<f8','fortran_order':False,'shape':(",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, rest)) = data.split_first() else { return };
    let bytes = [STARTS[usize::from(choice) % STARTS.len()], rest].concat();
    let reader = Reader::new().order(Order::Ascending);
    if let Ok(input) = reader.read(&bytes) {
        assert!(!input.polynomial().is_zero());
    }
    if let Ok(input) = reader.formulas(true).read(&bytes)
        && let Some(equation) =
            input.equation().filter(|equation| equation.degree() < 200 && !equation.has_poles())
        && let Ok(expansion) = equation.expand()
    {
        assert_eq!(expansion.terms(), equation.degree() + 1);
    }
    if let Ok(input) = reader.formulas(true).read(&bytes)
        && let Some(Form::Analytic(function)) = input.equation().map(|equation| equation.form())
        && function.operations() < 200
    {
        let z = Ball::from(0.75);
        function.survey(&z.clone().widened(0.5.into()), 53, Points::Real(1));
        let floats = function.float_series((&z).into(), 1.0.into(), 3);
        for (rough, fine) in
            floats.into_iter().flatten().zip(function.series(&z, 3, 200).into_iter().flatten())
        {
            assert!(!Ball::from(rough).sub(&fine, 200).is_clear_of_zero());
        }
    }
    _ = reader.formulas(true).poles(true).read(&bytes);
    _ = reader.matrix(true).read(&bytes);
    _ = reader.read_numbers(&bytes);
    _ = Equations::read(&bytes);
    _ = Reader::new()
        .read_many(&bytes[..])
        .map(|many| many.map_while(Result::ok).map(|block| block.rows()).count());
});
