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
        "--basis elliptic",
        "--basis flat",
        "--basis chebyshev --domain 1,4",
        "--basis bernstein",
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
