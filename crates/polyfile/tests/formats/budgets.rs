//! Formulas are read within the memory that is allowed, and only until they are told to stop.

use std::sync::atomic::{AtomicUsize, Ordering};

use polyfile::Memory;

use crate::reader;

/// Each is long in another stage: as it is built, lowered, asked for its degree, or expanded.
const LONG: [&str; 10] = [
    "sum(x^k/(k+1), k, 0, 999999)",
    "sum(x^k/k!, k, 0, 10000)",
    "p[0] = 1; p[n] = x*p[n-1] + n; p[200000]",
    "binomial(x, 100000)",
    "hermite(200000)",
    "cyclotomic(2^20 + 1)",
    "x^hermite(200000, 1/3) - 1",
    "(x+1)^8000 - (x+1)^8000 + x - 1",
    "(x+1)^8000",
    "(x+1)^8000/(x-1)",
];

#[test]
fn a_formula_past_the_memory_is_refused() {
    let reader = reader().memory(Memory::default().at_most(16 << 20));
    for text in LONG.into_iter().chain(["1, 2, 3^20000000"]) {
        let error = reader.read_expression(text).map(drop).expect_err(text);
        assert!(error.is_out_of_memory() && !error.is_stopped(), "{text}: {error}");
    }
    assert_eq!(reader.read_expression("hermite(300)").unwrap().degree(), 300);
}

#[test]
fn reading_stops_when_it_is_told_to() {
    for text in LONG {
        let asked = AtomicUsize::new(0);
        let stop = || asked.fetch_add(1, Ordering::Relaxed) >= 3;
        let error = reader().read_expression_until(text, &stop).map(drop).expect_err(text);
        assert!(error.is_stopped() && !error.is_out_of_memory(), "{text}: {error}");
    }
    assert_eq!(reader().read_expression_until("(x+1)^9/(x+1)", &|| true).unwrap().degree(), 0);
}

#[test]
fn a_formula_past_a_limit_is_refused_before_it_takes_memory() {
    let reader = reader().memory(Memory::default().at_most(8 << 20));
    for (text, cause) in [
        ("sum((x-k)*(x+k)*(x-2k)*(x+3k) + 1, k, 1, 10^6)", "operations"),
        ("n = 10^5; p[0] = 1; p[m] = sum(p[m-1]*(x+k), k, 1, 100); p[n]", "operations"),
        ("hermite(10^6) + laguerre(10^6)", "operations"),
        ("sum(hermite(100000, x+k), k, 1, 100)", "operations"),
        ("sum(sum(x^(k+j), j, 1, k), k, 1, 2000)", "terms"),
        ("sum(x^k*k!, k, 0, 100000)", "128 MiB"),
        ("sum(x^k*binomial(200000, 7k), k, 0, 20000)", "128 MiB"),
    ] {
        let error = reader.read_expression(text).map(drop).expect_err(text);
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn members_at_one_argument_count_their_recurrence_once() {
    let input = reader().formulas(true).read_expression("sum(hermite(k, 2x), k, 0, 3000)");
    assert_eq!(input.unwrap().degree(), 3000);
}
