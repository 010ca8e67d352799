//! `solve`, `random` and `certify` on one polynomial.

use std::io::{BufRead, BufReader, Write};

use crate::Shell;

#[test]
fn csv_has_its_header_order_and_exact_zeros() {
    let out = Shell::new().run("solve -p x^2(x^2+4)(x-3)^2 --format csv", 0).out;
    let rows: Vec<Vec<&str>> = out.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["re", "im", "radius", "multiplicity"]);
    assert!(rows.len() == 5 && rows.contains(&vec!["0", "0", "0", "2"]));
    assert_eq!(
        (rows[4][0].parse::<f64>().unwrap().round(), rows[4][1], rows[4][3]),
        (3.0, "0", "2")
    );
    assert!(rows[1..].is_sorted_by_key(|row| [row[0], row[1]].map(|x| x.parse::<f64>().unwrap())));
}

#[test]
fn json_and_text_mark_a_root_on_the_border() {
    let shell = Shell::new();
    shell.run("solve -p (x-1/10)(x-1/2)(x-7) --region interval:0.1,1 -o r.json", 0);
    let json: serde_json::Value = serde_json::from_slice(&shell.read("r.json")).unwrap();
    assert_eq!(
        (&json["format_version"], &json["degree"], &json["complete"]),
        (&1.into(), &3.into(), &true.into())
    );
    let marks: Vec<_> = json["roots"]
        .as_array()
        .unwrap()
        .iter()
        .map(|root| (root["re"].is_string(), root["on_border"] == true))
        .collect();
    assert_eq!(marks, [(true, true), (true, false)]);
    assert_eq!(
        shell
            .run("solve -p (x-1/10)(x-1/2) --region interval:0.1,1", 0)
            .out
            .matches("on the border")
            .count(),
        1
    );
}

#[test]
fn a_bare_list_says_its_order_and_may_come_from_standard_input() {
    let shell = Shell::new();
    let solve = |line: &str| {
        let mut child = shell.start(line);
        child.stdin.take().unwrap().write_all(b"1 -4").unwrap();
        Shell::finish(child)
    };
    let (up, down) = (solve("solve - --order ascending"), solve("solve --order descending"));
    assert!(up.out.contains("0.25") && up.err.contains("ascending order"));
    assert!(down.out.contains(" 4 ") && down.err.contains("descending order"));
    assert_eq!(solve("solve --quiet --order ascending").err, "");
}

#[test]
fn random_files_are_solved_alike_on_any_number_of_threads() {
    let shell = Shell::new();
    shell.run("random --family elliptic --degree 9000 --complex --seed 5 -o p.pol", 0);
    assert_eq!(
        shell.run("random --family elliptic --degree 9000 --complex --seed 5", 0).out,
        shell.text("p.pol")
    );
    let one = shell.run("solve p.pol --format csv --threads 1 --stats", 0);
    assert_eq!(one.out, shell.run("solve p.pol --format csv --threads 3", 0).out);
    assert!(
        one.out.lines().count() == 9001
            && one.err.contains("cover: fitted rings")
            && one.err.contains("elliptic >= ")
    );
    assert!(
        shell
            .run("random --family flat --degree 9000 -o p.npy", 2)
            .err
            .contains("outside the range of f64")
    );
}

#[test]
fn faults_have_their_exit_codes_and_leave_files_alone() {
    let shell = Shell::new();
    shell.write("bad.txt", "1\nNaN\n");
    shell.write("old.npy", "precious");
    assert!(shell.run("solve bad.txt -o old.npy", 2).err.contains("bad.txt: line 2"));
    assert!(shell.run("solve -p x-1e400 -o old.npy", 2).err.contains("outside the range"));
    assert!(shell.run("solve old.npy -o ./old.npy", 2).err.contains("would be overwritten"));
    assert!(shell.run("solve absent.pol", 1).err.contains("cannot read absent.pol"));
    assert!(shell.run("solve -p x-1 -o absent/r.csv", 1).err.contains("cannot write"));
    assert!(shell.run("solve -p x^900000000-1 --max-memory 16", 2).err.contains("GiB of memory"));
    for line in [
        "solve -p x --digits 0",
        "solve -p x --region disk:1",
        "solve -p x --plot p.gif",
        "solve -p 0",
        "solve",
    ] {
        shell.run(line, 2);
    }
    assert_eq!(
        (shell.text("old.npy").as_str(), shell.0.path().read_dir().unwrap().count()),
        ("precious", 2)
    );
    assert_eq!(shell.run("solve -p 5 --format csv", 0).out, "re,im,radius,multiplicity\n");
}

#[test]
fn a_limit_writes_what_is_proved_and_exits_3() {
    let shell = Shell::new();
    for (limit, reason) in [
        ("--max-precision 64", "precision limit"),
        ("--kappa 1", "kappa is too low"),
        ("--time-limit 0", "time limit"),
    ] {
        let outcome = shell.run(&format!("solve -p (x+3)(x-1)(x-1-1e-60) --format csv {limit}"), 3);
        assert!(
            outcome.out.lines().count() == 2
                && outcome.err.contains("2 roots not proved")
                && outcome.err.contains(reason)
        );
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_what_is_proved_and_exits_3() {
    let shell = Shell::new();
    let mut child = shell.start("solve - --order ascending --digits 3000000 -o r.json");
    child.stdin.take().unwrap().write_all(b"0 1 2 3 4 5 6 7 8 9 8 7 6 5 4 3 2 9").unwrap();
    // The handler is set just after the list's order is announced.
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    stderr.read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(Shell::finish(child).code, 3);
    assert!(std::io::read_to_string(stderr).unwrap().contains("interrupted"));
    assert!(
        shell.text("r.json").contains("\"complete\": false")
            && shell.text("r.json").contains("\"radius\": \"0\"")
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let shell = Shell::new();
    for line in ["solve -p x^20000-1 --quiet", "random --family kac --degree 20000"] {
        let mut child = shell.start(line);
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let outcome = Shell::finish(child);
        assert_eq!((outcome.code, outcome.err.as_str()), (0, ""));
    }
}

#[test]
fn certify_accepts_every_output_format_and_rejects_a_copy() {
    let shell = Shell::new();
    shell.run("random --family kac --degree 500 -o p.npy", 0);
    for name in ["r.csv", "r.json", "r.npy", "r.txt"] {
        shell.run(&format!("solve p.npy --order ascending -o {name}"), 0);
        assert_eq!(
            shell
                .run(&format!("certify p.npy {name} --order ascending"), 0)
                .out
                .matches(",matched,")
                .count(),
            500
        );
    }
    let text = shell.text("r.csv");
    let mut rows: Vec<_> = text.lines().collect();
    rows[9] = rows[4];
    shell.write("copied.csv", &rows.join("\n"));
    let outcome = shell.run("certify p.npy copied.csv --order ascending", 3);
    assert!(
        outcome.out.contains("\n9,doubled,")
            && outcome.out.contains("\n,missing,")
            && outcome.err.contains("1 doubled")
    );
}

#[cfg(unix)]
#[test]
fn a_plot_keeps_its_title_as_text() {
    let shell = Shell::new();
    shell.write("<script>&\u{1}.txt", "x^7 - 2");
    shell.run("solve <script>&\u{1}.txt --plot p.svg", 0);
    let svg = shell.text("p.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{1}')
    );
    assert_eq!(svg.matches("<circle").count(), 7);

    shell.run("solve -p x^30000-1 --plot p.svg -o r.npy", 0);
    assert!(shell.text("p.svg").contains("density") && !shell.text("p.svg").contains("<circle"));
    for expression in ["5", "x-1e400", "(x-1e200)x"] {
        shell.run(&format!("solve -p {expression} --plot p.png"), 0);
        assert!(shell.read("p.png").starts_with(b"\x89PNG"));
    }
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let shell = Shell::new();
    assert!(shell.run("--help", 0).out.contains("roots solve -p"));
    assert!(shell.run("completions bash", 0).out.contains("--max-precision"));
}
