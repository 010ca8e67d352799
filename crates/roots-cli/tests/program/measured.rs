//! `--uncertainty`, `--sides` and `roots poly`.

use crate::Shell;

fn column(csv: &str, index: usize) -> Vec<&str> {
    csv.lines().skip(1).map(|line| line.split(',').nth(index).unwrap()).collect()
}

#[test]
fn each_kind_of_tolerance_gives_its_radius() {
    let shell = Shell::new();
    shell.write("up.csv", "value,radius\n-4,0.02\n2,0\n");
    shell.write("down.csv", "value;radius\r\n2;0\r\n-4;0,02\r\n");
    shell.write("terms.json", r#"[{"power": 1, "re": 2}, {"power": 0, "re": -4, "radius": 0.02}]"#);
    for (input, least) in [
        ("-p 2x-4 --uncertainty 1e-3", 0.004),
        ("-p 2x-4 --uncertainty abs:1e-3", 0.0015),
        ("up.csv --order ascending --uncertainty column", 0.01),
        ("down.csv --order descending --uncertainty column", 0.01),
        ("terms.json --uncertainty column", 0.01),
    ] {
        let outcome = shell.run(&format!("solve {input} --format csv"), 0);
        let radius: f64 = column(&outcome.out, 2)[0].parse().unwrap();
        assert!((least..2.0 * least).contains(&radius), "{input}: {radius}");
    }
}

#[test]
fn what_a_tolerance_cannot_do_is_named() {
    let shell = Shell::new();
    shell.write("bad.csv", "value,radius\n-4,0\n2,-0.1\n");
    for (line, code, words) in [
        ("solve -p x-1 --uncertainty -1e-3", 2, "not negative"),
        ("solve bad.csv --order ascending --uncertainty column", 2, "power 1"),
        ("solve -p x-1 --uncertainty column", 2, "`radius`"),
        ("count -p 1,2 --basis chebyshev --uncertainty 0.1", 2, "basis"),
        ("solve -p x^0.5-2 --uncertainty 0.1", 2, "--uncertainty"),
        ("solve -p 1e-9x^2+x-1 --uncertainty abs:1e-6", 3, "leading coefficient"),
        ("count -p x-1 --uncertainty 1e-9", 3, "either side"),
        ("solve -p x-1 --sides axis -o roots.npy", 2, "--sides"),
    ] {
        assert!(shell.run(line, code).err.contains(words), "{line}");
    }
}

#[test]
fn sides_are_a_column_that_reads_back() {
    let (shell, p) = (Shell::new(), "-p (2x-1)(x^2+1)(x+3)");
    shell.run(&format!("solve {p} --sides circle -o roots.csv"), 0);
    assert_eq!(column(&shell.text("roots.csv"), 4), ["outside", "on", "on", "inside"]);
    shell.run(&format!("recheck {p} roots.csv"), 0);
    assert_eq!(
        shell.run("poly roots.csv", 0).out,
        "# order: ascending\n-1.5\n2.5\n-0.5\n2.5\n1.0\n"
    );
    assert!(
        shell
            .run(&format!("solve {p} --sides axis --format json"), 0)
            .out
            .contains(r#""side": "left""#)
    );
    shell.write("rows.txt", "1 1\n-2 1\n");
    let rows = shell
        .run("solve rows.txt --many --order ascending --real --sides circle --format csv", 0)
        .out;
    assert_eq!(column(&rows, 5), ["on", "outside"]);
}

#[test]
fn a_complex_product_reads_back_in_both_formats() {
    let shell = Shell::new();
    shell.write("roots.txt", "1+2i\n-3\n");
    for name in ["p.txt", "p.npy"] {
        shell.run(&format!("poly roots.txt -o {name}"), 0);
        shell.run(&format!("certify {name} roots.txt --order ascending"), 0);
    }
    shell.write("large.txt", "1e200\n1e200\n");
    assert!(shell.run("poly large.txt", 2).err.contains("range"));
}

#[test]
fn roots_within_rounding_of_the_circle_are_told_of() {
    let outcome = Shell::new()
        .run("solve -p 1,0.3,0.7,0.3,1.0000000000000002 --order ascending --region circle", 0);
    assert!(outcome.out.is_empty() && outcome.err.contains("4 roots within rounding"));
}

#[test]
fn an_uncertainty_in_another_basis_is_refused_by_that_basis_name() {
    let shell = Shell::new();
    shell.write("c.txt", "1 2 3");
    let series = ["chebyshev", "bernstein", "legendre", "jacobi:1,2", "hermite", "hermite-e"];
    for basis in series.into_iter().chain(["laguerre", "elliptic", "flat"]) {
        let line = format!("solve c.txt --order ascending --basis {basis} --uncertainty 1e-9");
        let name = basis.trim_end_matches(":1,2");
        assert!(shell.run(&line, 2).err.contains(&format!("another basis, here {name}")));
    }
}
