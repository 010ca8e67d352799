//! `roots recheck`.

use crate::Shell;

const POLYNOMIAL: &str = "x^2 (x - 1/3)^2 (x^3 + x + 1)";

fn solved() -> Shell {
    let shell = Shell::new();
    shell.write("p.txt", POLYNOMIAL);
    shell.run("solve p.txt -o a.csv", 0);
    shell
}

#[test]
fn an_answer_is_proved_again_in_each_format_and_says_what_it_does_not_show() {
    let shell = solved();
    shell.run("solve p.txt -o a.json", 0);
    let as_spreadsheet =
        shell.text("a.csv").replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    shell.write("saved.csv", &format!("\u{feff}{as_spreadsheet}"));
    for answer in ["a.csv", "a.json", "saved.csv"] {
        let out = shell.run(&format!("recheck p.txt {answer}"), 0).out;
        assert!(
            out.contains("no root is missing")
                && out.contains("not shown: that a multiple root is one root")
        );
    }
    shell.run(&format!("recheck -p {} a.csv", POLYNOMIAL.replace(' ', "")), 0);
    assert!(
        shell
            .run("recheck p.txt a.csv --sample 2", 0)
            .out
            .contains("not shown: the counts of the other 3 disks")
    );
}

#[test]
fn a_disk_that_is_moved_shrunk_doubled_lost_or_miscounted_is_refused() {
    let shell = solved();
    let right = shell.text("a.csv");
    let first = right.lines().nth(1).unwrap();
    let [re, _, radius, _] = first.split(',').collect::<Vec<_>>()[..] else { panic!("{first}") };
    let cases = [
        (right.replace(re, "-0.6823278038281"), "the count of disk 1 is 0"),
        (right.replace(first, &first.replace(radius, "1e-30")), "the count of disk 1 is 0"),
        (format!("{right}{first}\n"), "disks 1 and 6 meet"),
        (right.replace(&format!("{first}\n"), ""), "--partial"),
        (right.replacen(",1\n", ",2\n", 1), "add up to 8"),
        (right.replacen(",2\n", ",1\n", 1).replacen(",1\n", ",2\n", 1), "the count of disk 1 is 1"),
    ];
    for (answer, words) in cases {
        shell.write("wrong.csv", &answer);
        let out = shell.run("recheck p.txt wrong.csv", 3).out;
        assert!(out.contains(words), "{out}");
    }
}

#[test]
fn the_answer_of_a_search_is_partial() {
    let shell = solved();
    for region in ["interval:-1,-0.5", "interval:5,6"] {
        shell.run(&format!("solve p.txt --region {region} -o part.csv"), 0);
        shell.run("recheck p.txt part.csv", 3);
        assert!(
            shell
                .run("recheck p.txt part.csv --partial", 0)
                .out
                .contains("not shown: that the answer is complete")
        );
    }
}

#[test]
fn the_polynomial_is_read_with_the_options_of_solve() {
    let shell = Shell::new();
    shell.write("c.txt", "3 -1 4 1 -5 9 2");
    for options in [
        "--order descending",
        "--order ascending --basis elliptic",
        "--order ascending --basis flat",
        "--order ascending --basis chebyshev --domain 1,4",
        "--order ascending --basis bernstein",
    ] {
        shell.run(&format!("solve c.txt {options} -o a.csv"), 0);
        shell.run(&format!("recheck c.txt a.csv {options}"), 0);
        shell.run("recheck c.txt a.csv --order ascending", 3);
    }
}

#[test]
fn what_is_no_answer_is_bad_input() {
    let shell = solved();
    shell.run("solve p.txt -o a.npy", 0);
    shell.write("bare.csv", "re,im\n1,0\n");
    shell.write("huge.csv", "re,im,radius\n1,0,1e-900000000\n");
    for (answer, words) in [("a.npy", "no radii"), ("bare.csv", "`radius`"), ("huge.csv", "limit")]
    {
        assert!(shell.run(&format!("recheck p.txt {answer}"), 2).err.contains(words));
    }
}

#[test]
fn an_option_may_stand_between_the_two_files() {
    let shell = solved();
    for line in [
        "recheck p.txt --partial a.csv",
        "recheck p.txt --sample 9 -q a.csv",
        "recheck -q p.txt --threads 1 a.csv --partial",
        "recheck a.csv -q -p x^2(x-1/3)^2(x^3+x+1)",
    ] {
        assert!(shell.run(line, 0).out.contains("no root is missing"));
    }
    shell.run("certify p.txt --tolerance 0.001 a.csv", 0);
    shell.run("recheck a.csv", 2);
    shell.run("recheck -p x p.txt a.csv", 2);
}

#[test]
fn true_sides_are_proved_and_each_false_one_is_refused() {
    let shell = Shell::new();
    shell.write("series.txt", "3 0 1 0 2");
    let circle = ["inside", "on", "outside"];
    let cases = [
        ("-p x(2x-1)(x-3)(x+1)^2(x^2+x+1)^2(5x-3-4i)", "circle", circle),
        ("-p (x-1-1e-20)(x-1+1e-20)(x^2+1+1e-30)", "circle", circle),
        ("-p (x-1)(x^2+9/4)(x-2)", "circle:1.5", circle),
        ("-p x(x+1)(x^2+2)(x-1e-25-i)", "axis", ["left", "on", "right"]),
        ("series.txt --order ascending --basis chebyshev --domain 0,2", "circle", circle),
    ];
    for (polynomial, curve, words) in cases {
        for (file, before, after) in [("a.csv", ",", "\n"), ("a.json", "\"", "\"}")] {
            shell.run(&format!("solve {polynomial} --sides {curve} -o {file}"), 0);
            let recheck = format!("recheck {polynomial} {file} --sides {curve}");
            let outcome = shell.run(&recheck, 0);
            assert!(
                outcome.out.contains("with the stated side of") && !outcome.err.contains("ignored")
            );
            let right = shell.text(file);
            for word in words {
                for (start, _) in right.match_indices(&format!("{before}{word}{after}")) {
                    for other in words.into_iter().filter(|other| *other != word) {
                        let mut wrong = right.clone();
                        wrong.replace_range(start + 1..start + 1 + word.len(), other);
                        shell.write(file, &wrong);
                        assert!(shell.run(&recheck, 3).out.starts_with("not proved"));
                    }
                }
            }
        }
    }
}

#[test]
fn without_a_named_curve_sides_are_those_of_the_unit_circle_or_the_axis() {
    let shell = Shell::new();
    shell.run("solve -p (x-1)(x+3) --sides circle:2 -o a.csv", 0);
    assert!(shell.run("recheck -p (x-1)(x+3) a.csv", 3).out.contains("--sides"));
    shell.run("recheck -p (x-1)(x+3) a.csv --sides circle", 3);
    shell.run("recheck -p (x-1)(x+3) a.csv --sides axis", 3);
    for (answer, code) in [
        ("re,im,radius,side\n-3,0,0.1,outside\n1,0,0.1,on\n", 0),
        ("re,im,radius,side\n-3,0,0.1,inside\n1,0,0.1,on\n", 3),
        ("re,im,radius,side\n-3,0,0.1,left\n1,0,0.1,right\n", 0),
        ("re,im,radius,side\n-3,0,0.1,left\n1,0,0.1,\n", 0),
        ("re,im,radius,side\n-3,0,0.1,left\n1,0,0.1,left\n", 3),
        ("re,im,radius,side\n-3,0,0.1,left\n1,0,0.1,stable\n", 3),
        ("Side;re;im;radius\r\nLEFT;-3;0;0,1\r\nright;1;0;0,1\r\n", 0),
        ("Side;re;im;radius\r\nRIGHT;-3;0;0,1\r\nright;1;0;0,1\r\n", 3),
        ("# re im radius side\n-3 0 0.1 left\n\n1 0 0.1 right # unstable\n", 0),
        ("# re im radius side\n-3 0 0.1 left\n\n1 0 0.1 left\n", 3),
    ] {
        shell.write("b.csv", answer);
        shell.run("recheck -p (x-1)(x+3) b.csv", code);
    }
}

#[test]
fn a_false_flag_or_count_of_json_is_refused() {
    let shell = Shell::new();
    for (polynomial, multiplicity, flag, words) in [
        ("x-1-1e-30i", 1, r#""real": true"#, "called real"),
        ("(x-1)^2-1e-60", 2, r#""cluster": false"#, "distinct roots"),
    ] {
        let disk = format!(r#""re": 1, "im": 0, "radius": 1e-9, "multiplicity": {multiplicity}"#);
        shell.write("a.json", &format!("[{{{disk}}}]"));
        shell.run(&format!("recheck -p {polynomial} a.json"), 0);
        shell.write("a.json", &format!("[{{{disk}, {flag}}}]"));
        assert!(shell.run(&format!("recheck -p {polynomial} a.json"), 3).out.contains(words));
    }
    shell.write("p.txt", "-2 1 0 0");
    shell.run("solve p.txt --order ascending -o a.json", 0);
    shell.run("recheck p.txt a.json --order ascending", 0);
    shell.write(
        "a.json",
        &shell.text("a.json").replace(r#""at_infinity": 2"#, r#""at_infinity": 0"#),
    );
    assert!(shell.run("recheck p.txt a.json --order ascending", 3).out.contains("at infinity"));
}

#[test]
fn a_pole_that_is_left_after_factors_are_regrouped_makes_the_degree_a_bound() {
    // Sums hide the factors. Two of the three poles cancel, which leaves the degree 784.
    let shell = Shell::new();
    let hide = |product: &str| format!("({product}*x + {product}*3)");
    let first = hide("((x+1)^3-1)*p[8]");
    let second = hide(&format!("(x^70+1)*{}", hide("p[7]*(x^60+1)")));
    let third = hide(&format!("{second}*((x+1)^120-1)"));
    let top = hide(&format!("{}*p[7]", hide(&format!("{first}*{third}"))));
    shell.write("p.txt", &format!("p[0]=1; p[n]=x*p[n-1]^2+1; ((x+1)^3-1)*p[4]*{top}/(x^3+1)"));
    let said = shell.run("solve p.txt --region disk:0,0,0.1", 0).err;
    assert!(said.contains("degree at most 786:") || said.contains("degree 784:"), "{said}");
}

#[test]
fn a_search_of_a_quotient_gives_its_degree_in_lowest_terms_or_calls_it_a_bound() {
    let shell = Shell::new();
    for (quotient, degree, is_bound) in [
        ("p[9]/p[4]", 496, false),
        ("p[9]/p[4]^2/(x - 3)", 496, false),
        ("p[20]/(x - 1)", 1_048_575, false),
        ("p[13]/p[6]", 8191, true),
    ] {
        shell.write("p.txt", &format!("p[0]=1; p[n]=x*p[n-1]^2+1; {quotient}"));
        let said = shell.run("solve p.txt --region disk:-1,0,0.01 -o a.json", 0).err;
        let answer = shell.text("a.json");
        assert!(answer.contains(&format!("\"degree\": {degree},")), "{quotient}: {said}");
        assert_eq!(answer.contains("\"degree_is_bound\": true"), is_bound, "{quotient}");
        assert_eq!(said.contains("degree at most"), is_bound, "{quotient}");
        if degree < 500 {
            shell.run("recheck --partial p.txt a.json", 0);
        }
    }
}
