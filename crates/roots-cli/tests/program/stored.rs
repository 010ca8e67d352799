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

/// A text without its numbers. The digits of the disks may change, and all else may not.
fn words(text: &[u8]) -> String {
    String::from_utf8_lossy(text).replace(|c: char| c.is_ascii_digit() || ".-e".contains(c), "")
}

#[test]
fn stored_polynomials_have_their_stored_roots() {
    let shell = version_1();
    for format in ["pol", "npy"] {
        shell.run(
            &format!(
                "certify random.{format} random-{format}.csv --order ascending --tolerance 1e-12"
            ),
            0,
        );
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

#[test]
fn counts_are_written_as_they_were_stored() {
    let shell = version_1();
    for format in ["csv", "json", "npy"] {
        shell.run(&format!("count -p (x^2+1)(2x-1) -o new.{format}"), 0);
        assert_eq!(shell.read(&format!("new.{format}")), shell.read(&format!("counts.{format}")));
        shell.run(&format!("count batch.txt --many --order ascending -o new.{format}"), 3);
        assert_eq!(
            shell.read(&format!("new.{format}")),
            shell.read(&format!("batch-counts.{format}"))
        );
    }
}

#[test]
fn a_batch_of_roots_keeps_the_stored_layout() {
    let shell = version_1();
    let [old, new] = ["batch-roots", "new"].map(|name| {
        ["csv", "json", "npy"].map(|format| {
            if name == "new" {
                shell.run(&format!("solve batch.txt --many --order ascending -o new.{format}"), 3);
            }
            shell.read(&format!("{name}.{format}"))
        })
    });
    assert_eq!([words(&old[0]), words(&old[1])], [words(&new[0]), words(&new[1])]);
    assert_eq!((&old[2][..128], old[2].len()), (&new[2][..128], new[2].len()));
}

#[test]
fn stored_sides_and_coefficients_still_open() {
    let shell = version_1();
    for format in ["csv", "json"] {
        shell.run(&format!("solve -p (2x-1)(x^2+1)(x+3) --sides circle -o new.{format}"), 0);
        let [old, new] = ["sides", "new"].map(|name| shell.read(&format!("{name}.{format}")));
        assert_eq!(words(&old), words(&new));
        shell.run(&format!("certify poly.txt sides.{format} --order ascending"), 0);
    }
}

#[test]
fn a_system_keeps_the_stored_layout() {
    let shell = version_1();
    for format in ["csv", "json", "npy"] {
        shell.run(&format!("system -p y^2=x^3;x^2+y^2=2x -o new.{format}"), 0);
        let [old, new] = ["system", "new"].map(|name| shell.read(&format!("{name}.{format}")));
        match format {
            "npy" => assert_eq!((&old[..128], old.len()), (&new[..128], new.len())),
            _ => assert_eq!(words(&old), words(&new)),
        }
    }
}
