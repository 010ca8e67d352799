//! `--many`.

use serde_json::Value;

use crate::{Shell, first_cells};

/// An `.npy` file of rows of three doubles.
fn npy(rows: &[[f64; 3]]) -> Vec<u8> {
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, 3), }}", rows.len());
    let mut bytes = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
    bytes.extend(rows.as_flattened().iter().flat_map(|x| x.to_le_bytes()));
    bytes
}

#[test]
fn every_input_gives_the_same_rows() {
    let shell = Shell::new();
    shell.write("p.txt", "2 -3 1\n\nx - 5\r\n");
    shell.write("p.json", "[[2, -3, 1],\n [-5, 1]]");
    std::fs::write(shell.0.path().join("p.npy"), npy(&[[2.0, -3.0, 1.0], [-5.0, 1.0, 0.0]]))
        .unwrap();
    let outputs = ["txt", "json", "npy"].map(|ending| {
        shell.run(&format!("solve p.{ending} --many --order ascending --format csv"), 0).out
    });
    assert!(outputs[0].starts_with("polynomial,re,im,radius,multiplicity\n1,1.0,0,"));
    assert!(
        outputs.iter().all(|out| first_cells(out) == ["1", "1", "2"] && out.contains("\n2,5.0,0,"))
    );
    for ending in ["txt", "json", "npy"] {
        assert!(shell.run(&format!("solve p.{ending}"), 2).err.contains("--many"));
    }
}

#[test]
fn a_bad_polynomial_is_named_and_spoils_no_other() {
    let shell = Shell::new();
    shell.write("p.txt", "2 -3 1\n0 0\n1 nan\n-5 1\n");
    let outcome = shell.run("solve p.txt --many --order ascending --format json", 3);
    assert!(
        outcome.err.contains("polynomial 2, line 2")
            && outcome.err.contains("polynomial 3, line 3")
    );
    let json: Value = outcome.out.parse().unwrap();
    assert!(json["format_version"] == 1 && json["polynomials"][1]["error"].is_string());
    assert_eq!(json["polynomials"][3]["roots"][0]["re"], "5.0");
    assert_eq!(
        shell.run("count p.txt --many --order ascending --format csv", 3).out,
        "polynomial,inside,on,outside\n1,0,1,1\n4,0,0,1\n"
    );

    shell.run("solve p.txt --many --order ascending -o r.npy", 3);
    let bytes = shell.read("r.npy");
    let parts = bytes[bytes.len() - 128..].as_chunks().0.iter().step_by(2);
    let parts: Vec<_> = parts.map(|&bytes| f64::from_le_bytes(bytes)).collect();
    assert_eq!(format!("{parts:?}"), "[1.0, 2.0, NaN, NaN, NaN, NaN, 5.0, NaN]");
    assert!(String::from_utf8_lossy(&bytes).contains("(4, 2)"));
}

#[test]
fn many_blocks_keep_their_order_and_share_a_picture() {
    let shell = Shell::new();
    shell.write("p.txt", &(1..=30_000).map(|n| format!("-{n} 1\n")).collect::<String>());
    let out = shell
        .run("solve p.txt --many --order ascending --format csv --threads 3 --plot p.png", 0)
        .out;
    assert!(
        out.lines()
            .skip(1)
            .zip(1..)
            .filter(|(row, n)| row.starts_with(&format!("{n},{n}.0,")))
            .count()
            == 30_000
    );
    assert!(shell.read("p.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_damaged_first_row_is_neither_a_title_nor_a_shorter_polynomial() {
    let shell = Shell::new();
    for (text, code, rows) in [
        ("about 2,-3,1\n-5,1\n", 3, &["2"][..]),
        (",-3,1\n-5,1\n", 3, &["2"]),
        (",-3,1\n,-5,1\n", 0, &["1", "2"]),
        ("a0,a1\n-3,1\n-5,1\n", 0, &["1", "2"]),
        ("```\n-3,1\n```\n", 0, &["1"]),
    ] {
        shell.write("p.csv", text);
        assert_eq!(
            first_cells(&shell.run("solve p.csv --many --order ascending --format csv", code).out),
            rows
        );
    }
}

#[test]
fn comments_and_fences_around_the_rows_of_an_array_are_passed_over() {
    let shell = Shell::new();
    for (text, code, rows) in [
        ("```json\n[[-3, 1], [-5, 1]]\n```\n", 0, &["1", "2"][..]),
        ("// rows [1], [2]\r\n[[-3, 1], [-5, 1]] % the end", 0, &["1", "2"]),
        ("[ # two rows\n  [-3, 1], # in (0, 3]\n  # [-4, 1],\n  [-5, 1]\n]\n", 0, &["1", "2"]),
        ("[[-3, 1], #N/A, [-5, 1]]", 3, &["1", "3"]),
    ] {
        shell.write("p.json", text);
        assert_eq!(
            first_cells(&shell.run("solve p.json --many --order ascending --format csv", code).out),
            rows
        );
    }
    shell.write("p.json", "[[-3, 1],\n[-5, 1]]\n# more\n[-7, 1]\n");
    let error = shell.run("solve p.json --many --order ascending", 2).err;
    assert!(error.contains("line 4: the file goes on after its array"));
}
