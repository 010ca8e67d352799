use bigfloat_series::{Ball, Complex64};
use kantorovich::{Census, Enclosure};
use polyfile::{Coefficients, Complex, Format, Number, Polynomial, Report, write_npy, write_pol};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::spelled;

/// Texts made of the pieces that the parsers look for.
fn soup() -> impl Strategy<Value = String> {
    let pieces = [
        "1", "0", "23", "-", "+", ".", ",", ";", " ", "\t", "\n", "\r", "e", "D", "i", "j", "x",
        "^", "*", "/", "(", ")", "[", "]", "{", "}", "\"", "'", ":", "=", "#", "!", "%", "−", "²",
        "é", "\u{a0}", "Degree=", "Real;", "Sparse;", "dri ", "scq ", "re", "im", "power", "nan",
        "\"re\":", "...",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..16)
        .prop_map(|pieces| pieces.concat())
}

fn number() -> impl Strategy<Value = Number> {
    let fraction = (any::<i64>(), 1..i64::MAX)
        .prop_map(|(top, bottom)| Number::from(top).divided_by(&bottom.into()).unwrap());
    prop_oneof![4 => (any::<i64>(), -300..300).prop_map(|(digits, exponent)| Number::decimal(digits, exponent)), 1 => fraction]
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(30_000))]

    #[test]
    fn no_text_panics_and_none_yields_the_zero_polynomial(text in soup()) {
        let reader = crate::reader();
        _ = reader.read_numbers(text.as_bytes());
        for input in [reader.read(text.as_bytes()), reader.read_expression(&text)].into_iter().flatten() {
            prop_assert!(!input.polynomial().is_zero());
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_pol_file_reads_back_exactly(parts in prop::collection::vec(number(), 2..12), complex: bool) {
        let (polynomial, mut file) = (if complex { Polynomial::from_pairs(parts) } else { parts.into() }, Vec::new());
        write_pol(&polynomial, &mut file).unwrap();
        prop_assert_eq!(spelled(crate::reader().read(&file).unwrap().polynomial()), spelled(&polynomial));
    }

    #[test]
    fn an_npy_file_reads_back_and_survives_damage(values in prop::collection::vec(1e-9..1e9f64, 1..9), place: prop::sample::Index, byte: u8) {
        let mut file = Vec::new();
        write_npy(&values, &mut file).unwrap();
        prop_assert_eq!(spelled(crate::reader().read(&file).unwrap().polynomial()), spelled(&values.into()));
        let place = place.index(file.len());
        prop_assert!(crate::reader().read(&file[..place.max(6)]).is_err());
        file[place] = byte;
        _ = crate::reader().read(&file);
    }

    #[test]
    fn written_roots_read_back_inside_their_disks(centres in prop::collection::vec((0.1..9.0f64, -9.0..9.0f64, -700..700i64), 1..9)) {
        let disk = |&(re, im, exponent): &(f64, f64, i64)| Enclosure::test(Complex64::new(re, im), 1e-14, 1.0, 1.0, 1.0)?.certify(exponent);
        let mut census = Census::new(centres.len(), false);
        census.extend(centres.iter().filter_map(disk).collect());
        for format in [Format::Csv, Format::Json, Format::Npy, Format::Text] {
            let mut file = Vec::new();
            Report::new(census.disks(), centres.len(), true).write(format, &mut file).unwrap();
            let values: Vec<Complex<Number>> = crate::reader().read_numbers(&file).unwrap().into_polynomial().into_values();
            prop_assert_eq!(values.len(), centres.len());
            for (k, disk) in census.disks().iter().enumerate() {
                let shift = Ball::from(values.ball(k, 100).centre() - &disk.centre()).norm();
                prop_assert!(shift + disk.radius() <= disk.radius() * 1.5);
            }
        }
    }
}
