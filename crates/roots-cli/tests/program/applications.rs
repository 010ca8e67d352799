//! Matrices, poles, values, marginal roots, and their pictures.

use crate::{Shell, first_cells};

#[test]
fn a_bad_matrix_exits_with_its_cause() {
    let shell = Shell::new();
    for (text, words) in [
        ("[1,2,3;4,5,6]", "not square"),
        ("[1,nan;2,3]", "NaN"),
        (r#"{"A":[[0]],"B":[[0]]}"#, "singular"),
    ] {
        assert!(shell.run(&format!("solve --matrix -p {text}"), 2).err.contains(words));
    }
    assert!(shell.run("solve --matrix -p [1] --basis chebyshev", 2).err.contains("--basis"));
}

#[test]
fn an_answer_with_values_can_be_read_back() {
    let shell = Shell::new();
    for name in ["roots.csv", "roots.json"] {
        shell.run(
            &format!("solve --matrix -p [1,2;3,4] --sides axis:1 --evaluate 1/diff(p) -o {name}"),
            0,
        );
        assert!(
            shell
                .run(&format!("recheck --matrix -p [1,2;3,4] --sides axis:1 {name}"), 0)
                .out
                .contains("Re z = 1")
        );
        assert_eq!(shell.run(&format!("poly {name}"), 0).out.lines().count(), 4);
    }
    assert!(
        shell
            .text("roots.csv")
            .starts_with("re,im,radius,multiplicity,side,value_re,value_im,value_radius\n")
    );
    shell.run("solve -p x-1 --evaluate x -o roots.npy", 2);
    assert!(shell.run("solve -p x-1 --evaluate y+x", 2).err.contains("evaluate"));
    assert!(shell.run("solve -p x^2-x --evaluate 1/x --format csv", 3).out.contains("nan,nan,inf"));
}

#[test]
fn in_a_batch_p_is_each_row_as_it_was_written() {
    let shell = Shell::new();
    shell.write("rows.txt", "2 -4\n(x-2)/(x-4)\n");
    let out = shell
        .run("solve rows.txt --many --order descending --evaluate diff(p) --format csv", 0)
        .out;
    assert_eq!(
        out.lines().filter_map(|row| row.split(',').nth(5)).collect::<Vec<_>>(),
        ["value_re", "2", "-0.5"]
    );
    assert_eq!(
        first_cells(
            &shell.run("solve rows.txt --many --order descending --poles --format csv", 0).out
        ),
        ["2"]
    );
}

#[test]
fn no_verdict_on_stability_rests_on_a_last_bit() {
    let shell = Shell::new();
    polyfile::write_npy(
        &[1.0, -1.9, 0.9],
        &mut std::fs::File::create(shell.0.path().join("a.npy")).unwrap(),
    )
    .unwrap();
    let text = shell.run("count a.npy --order descending", 0).out;
    assert!(text.contains("marginal 1") && !text.contains("stable"), "{text}");
    assert!(shell.run("count a.npy --order descending --float-bits 0", 0).out.contains("(stable"));
    for command in ["count", "count --many", "solve --sides circle"] {
        let outcome = shell.run(&format!("{command} a.npy --order descending --format json"), 0);
        assert!(
            outcome.out.contains("\"marginal\": 1") && outcome.err.contains("1 marginal root"),
            "{command}"
        );
    }
}

#[test]
fn a_picture_leaves_out_only_far_roots() {
    let shell = Shell::new();
    let picture = |options: &str| {
        shell.run(&format!("solve -p {options} --plot p.svg"), 0);
        shell.text("p.svg")
    };
    assert!(!picture("(s+1)(s+2)(s^2+s+4)(s-50)").contains("out of view"));
    assert!(picture("(s+1)(s+2)(s^2+s+4)(s-5000)").contains("1 more out of view"));
    assert!(picture("x^4+1e-24").contains("e-7"));
    assert!(picture("(s+3)/(s^2+s+4)").contains("2 poles (×), 1 zero"));
    assert!(picture("x^2+3x+2 --uncertainty 0.01").contains("<polygon"));
}

#[test]
fn dated_flows_have_their_positive_roots_in_any_region() {
    let shell = Shell::new();
    shell.write("flows.csv", "date,flow\n2020-01-01,-100\n2020-02-01,60\n2025-01-01,60\n");
    for region in ["", "--region disk:0,0,2"] {
        let out = shell
            .run(format!("solve flows.csv --columns power,value --format csv {region}").trim(), 0)
            .out;
        let rates: Vec<_> = first_cells(&out)
            .iter()
            .map(|x| format!("{:.10}", 1.0 / x.parse::<f64>().unwrap() - 1.0))
            .collect();
        assert_eq!(rates, ["0.0822151868"]);
    }
}

#[test]
fn the_serial_numbers_of_dates_are_no_powers() {
    let shell = Shell::new();
    shell.write("flows.csv", "date,flow,\n43831,-100,\n43862,60,\n");
    assert!(shell.run("solve flows.csv --columns power,value", 2).err.contains("spreadsheet"));
}
