use crate::{Shell, first_cells};

/// Checks the real parts that a job prints, to 14 digits.
#[track_caller]
fn assert_roots(shell: &Shell, job: &str, expected: &[f64]) -> String {
    let outcome = shell.run(&format!("solve --format csv {job}"), 0);
    let found: Vec<f64> =
        first_cells(&outcome.out).iter().map(|cell| cell.parse().unwrap()).collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-14 * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{job}: {found:?}"
    );
    outcome.err
}

#[test]
fn each_kind_of_formula_has_its_known_roots() {
    let (shell, root) = (Shell::new(), 2f64.sqrt());
    let [inner, outer] = [0.339_981_043_584_856, 0.861_136_311_594_053];
    assert_roots(&shell, "-p legendre(4)", &[-outer, -inner, inner, outer]);
    assert_roots(&shell, "-p [0,0,0,0,1] --basis legendre", &[-outer, -inner, inner, outer]);
    assert_roots(
        &shell,
        "-p 1+x+x^2/2!+x^3/3!",
        &[-1.596_071_637_983_32, -0.701_964_181_008_339, -0.701_964_181_008_339],
    );
    assert_roots(
        &shell,
        "-p -1000+300/(1+r)^(90/365)+400/(1+r)^(200/365)+450/(1+r)",
        &[0.245_811_523_436_964],
    );
    assert_roots(
        &shell,
        "-p det([[2-x,-1,0],[-1,2-x,-1],[0,-1,2-x]])",
        &[2.0 - root, 2.0, 2.0 + root],
    );
    assert_roots(
        &shell,
        "-p x^(10^9)-x-1 --region interval:0,inf --stats",
        &[1.000_000_000_693_147],
    );
    assert_roots(&shell, "-p [sqrt(2),1] --basis chebyshev", &[-root]);
    let summary = assert_roots(&shell, "-p x^2-2*sqrt(3)*x+3", &[3f64.sqrt()]);
    assert!(
        summary.contains("bit stream") && summary.contains("2 roots are in clusters"),
        "{summary}"
    );
}

#[test]
fn a_sum_of_fractions_and_its_secular_file_agree() {
    let shell = Shell::new();
    let rows: String = (1..=300).map(|k| format!("1/10 -{k}/1000\n")).collect();
    shell.write("secular.pol", &format!("Degree=300;\nSecular;\nReal;\nRational;\n{rows}"));
    for input in ["secular.pol", "-p sum(1/(x+k/1000),k,1,300)=10"] {
        let err = assert_roots(
            &shell,
            &format!("{input} --region interval:0,inf --stats"),
            &[29.849_749_996_805_51],
        );
        assert!(err.contains("iteration"), "{err}");
    }
}

#[test]
fn a_formula_or_a_series_is_counted_certified_and_rechecked() {
    let shell = Shell::new();
    shell.write("p.txt", "p[0] = 1\np[n] = x*p[n-1]^2 + 1\np[7]\n");
    shell.write("c.txt", &(1..=60).map(|k| format!("{}\n", k % 7 - 2)).collect::<String>());
    for input in [
        "p.txt",
        "c.txt --basis jacobi:1/2,3 --domain 0,5",
        "c.txt --basis laguerre",
        "c.txt --basis hermite-e",
    ] {
        let (file, options) = input.split_at(5);
        shell.run(&format!("solve {input} -o r.json"), 0);
        assert!(
            shell
                .run(&format!("recheck {file} r.json{options}"), 0)
                .out
                .contains("no root is missing")
        );
        shell.run(&format!("certify {file} r.json{options}"), 0);
    }
    assert_eq!(
        shell.run("count -p hermite(301) --by axis --format csv", 0).out,
        "left,on,right\n150,1,150\n"
    );
    for (job, words) in [
        ("recheck -p x-pi r.json", "irrational"),
        ("solve p.txt --basis legendre", "a series takes a list"),
        ("solve c.txt --basis hermite --domain 0,1", "`--domain` needs `--basis`"),
        ("solve c.txt --basis jacobi:-1,0", "above -1"),
        ("solve -p sum(x^k,k,0,10^15)", "column 1: the sum or product is past the limit"),
    ] {
        assert!(shell.run(job, 2).err.contains(words), "{job}");
    }
}

#[test]
fn roots_beside_a_pole_or_a_branch_point_and_roots_of_unity_are_printed() {
    let shell = Shell::new();
    assert_roots(&shell, "-p x/x*((1+x)^(1/3)-1-6e-15)", &[1.800_000_000_000_011e-14]);
    let cosine = |k: f64| (std::f64::consts::TAU * k / 5.0).cos();
    assert_roots(
        &shell,
        "-p prod(x-exp(2*pi*i*k/5),k,0,4)",
        &[2.0, 2.0, 1.0, 1.0, 0.0].map(cosine),
    );
    assert_roots(&shell, "-p 90/(1+r)^(1/365)=100", &[-1.0]);
}

#[test]
fn an_analytic_function_needs_a_region_and_has_no_degree() {
    let shell = Shell::new();
    assert!(shell.run("solve -p cos(x)=x", 2).err.contains("--region"));
    shell.run(
        "solve -p s+exp(-s) --region disk:0,0,9 --sides axis -o zeros.json --plot zeros.svg",
        0,
    );
    assert!(shell.text("zeros.json").contains("\"degree\": null"));
    assert_eq!(shell.text("zeros.json").matches("\"left\"").count(), 4);
    assert!(shell.text("zeros.svg").contains("4 roots"));
    assert!(shell.run("solve -p sqrt(z)=1 --region disk:0,0,2", 3).err.contains("branch cut"));
    let count = shell.run("count -p s+2exp(-s) --by axis --region disk:0,0,9 --format csv", 0);
    assert_eq!(count.out, "left,on,right\n2,0,2\n");
}
