//! Problems as people have them: series, rational equations, and counts.

use crate::{Shell, first_cells};

#[test]
fn a_yield_is_found_without_its_pole() {
    let bond = "59(1-1/(y/2+1)^16)/(y/2)+1000/(y/2+1)^16=779.92";
    let out = Shell::new()
        .run(&format!("solve -p {bond} --region interval:0,inf --digits 19 --format csv"), 0)
        .out;
    assert!(matches!(first_cells(&out)[..], [root] if root.starts_with("0.16919969931899768")));
}

#[test]
fn a_filter_may_have_negative_powers() {
    let out = Shell::new().run("solve -p 1-2z^-1-5z^-2+6z^-3 --format csv", 0).out;
    assert_eq!(first_cells(&out), ["-2.0", "1.0", "3.0"]);
}

#[test]
fn a_series_is_solved_in_its_own_variable() {
    let shell = Shell::new();
    shell.write("t.pol", "Degree=1;\nChebyshev;\nReal;\nInteger;\n\n1\n2\n");
    assert_eq!(first_cells(&shell.run("solve t.pol --domain 0,4 --format csv", 0).out), ["1.0"]);
    assert_eq!(
        first_cells(&shell.run("solve -p -1,3 --basis bernstein --format csv", 0).out),
        ["0.25"]
    );
}

#[test]
fn roots_at_infinity_are_named() {
    let outcome = Shell::new().run("solve -p 1,2,0,0 --order ascending --format json", 0);
    assert!(
        outcome.out.contains("\"at_infinity\": 2") && outcome.err.contains("2 roots at infinity")
    );
}

#[test]
fn counts_have_their_headers() {
    let shell = Shell::new();
    assert_eq!(
        shell.run("count -p (x^2+x+1)(2x-1)(x-3) --format csv", 0).out,
        "inside,on,outside\n1,2,1\n"
    );
    assert_eq!(
        shell.run("count -p (s+1)(s^2+1) --by axis --format csv", 0).out,
        "left,on,right\n1,2,0\n"
    );
    let json = shell.run("count -p x-3 --by circle:3 --format json", 0).out;
    assert_eq!(json.parse::<serde_json::Value>().unwrap()["on"], 1);
    shell.run("count -p (x-1-1e-60)(x-2) --max-precision 64", 3);
}

#[test]
fn a_senseless_problem_names_its_cause() {
    for (line, cause) in [
        ("-p 1,2 --basis chebyshev --domain 1,1", "empty or reversed"),
        ("-p 1,2 --basis bernstein --domain 2,1", "empty or reversed"),
        ("-p 1,2 --order ascending --domain 0,1", "`--domain` needs `--basis`"),
        ("-p 1/(x-x)", "zero"),
        ("-p x/x=1", "identity"),
    ] {
        assert!(Shell::new().run(&format!("solve {line}"), 2).err.contains(cause), "{line}");
    }
}
