//! Files that released versions wrote still open, whole.

use std::fs;

use crate::Shell;

/// A shell with the files that the program wrote in format version 1.
fn version_1() -> Shell {
    let shell = Shell::new();
    for entry in
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1")).unwrap()
    {
        let entry = entry.unwrap();
        fs::copy(entry.path(), shell.0.path().join(entry.file_name())).unwrap();
    }
    shell
}

#[test]
fn stored_polynomials_have_their_stored_roots() {
    let shell = version_1();
    for format in ["pol", "npy"] {
        shell.run(&format!("certify random.{format} random-{format}.csv --tolerance 1e-12"), 0);
    }
}

#[test]
fn stored_roots_are_read_with_their_multiplicities() {
    let shell = version_1();
    shell.write("p.txt", "x^2 (x - 1/3)^2 (x^3 + x + 1)");
    for format in ["csv", "json", "npy"] {
        let verdicts = shell.run(&format!("certify p.txt roots.{format} --tolerance 1e-12"), 0).out;
        assert_eq!(verdicts.matches("matched").count(), 7);
    }
}

#[test]
fn what_is_written_keeps_the_stored_fields() {
    let shell = version_1();
    let solve = |format: &str| {
        shell.run(&format!("solve -p x^2(x-1/3)^2(x^3+x+1) --format {format}"), 0).out
    };
    assert_eq!(solve("csv").lines().next(), shell.text("roots.csv").lines().next());
    let [old, new] = [shell.text("roots.json"), solve("json")]
        .map(|text| text.parse::<serde_json::Value>().unwrap());
    for field in ["format_version", "degree", "complete"] {
        assert_eq!(old[field], new[field]);
    }
    assert_eq!(old["roots"][1], new["roots"][1]);
}
