//! The header, and the examples as a C compiler builds them. Without a compiler, only the header is checked.

use std::path::Path;
#[cfg(target_os = "linux")]
use std::process::Command;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_header_is_the_one_that_the_source_gives() {
    let (here, mut text) = (Path::new(HERE), Vec::new());
    let mut config = cbindgen::Config::from_file(here.join("cbindgen.toml")).unwrap();
    config.after_includes =
        Some(format!("\n#define PROVED_ROOTS_VERSION \"{}\"", env!("CARGO_PKG_VERSION")));
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(here.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut text);
    let header = here.join("include/proved_roots.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&header, &text).unwrap();
    }
    assert_eq!(
        std::fs::read_to_string(header).unwrap().replace('\r', ""),
        String::from_utf8(text).unwrap()
    );
}

#[cfg(target_os = "linux")]
fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

/// Checks the output of an example, under valgrind where that is installed.
#[cfg(target_os = "linux")]
fn check(example: &str, is_static: bool, expected: &[&str]) {
    check_program(&format!("examples/{example}.c"), is_static, is_installed("valgrind"), expected);
}

/// Builds a program against the shared or the static library, and checks that each line of its output starts as expected.
#[cfg(target_os = "linux")]
fn check_program(source: &str, is_static: bool, in_valgrind: bool, expected: &[&str]) {
    if !is_installed("cc") {
        return eprintln!("there is no C compiler");
    }
    let (folder, this) = (tempfile::tempdir().unwrap(), std::env::current_exe().unwrap());
    let (program, libraries) = (folder.path().join("program"), this.parent().unwrap());
    let mut cc = Command::new("cc");
    cc.current_dir(HERE).args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-Iinclude", source]);
    cc.arg(libraries.join(if is_static { "libproved_roots.a" } else { "libproved_roots.so" }));
    assert!(cc.args(["-lm", "-lpthread", "-ldl", "-o"]).arg(&program).status().unwrap().success());
    let mut run = Command::new(if in_valgrind { "valgrind" } else { "env" });
    if in_valgrind {
        run.args(["--quiet", "--error-exitcode=9", "--leak-check=full"]);
    }
    let output = run.arg(program).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && err.is_empty(), "{err}");
    assert!(
        out.lines().count() == expected.len()
            && out.lines().zip(expected).all(|(line, start)| line.starts_with(start)),
        "{out}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn disks_come_as_doubles_and_as_text() {
    let complex = ["-0.662358978622 -0.562279512062i", "-0.662358978622 +0.562279512062i"];
    check(
        "solve",
        true,
        &[
            complex[0],
            complex[1],
            "1.324717957245 +0.000000000000i, real",
            "1.414213562373095048801688724209698078569",
        ],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_bad_row_leaves_the_others() {
    check(
        "batch",
        false,
        &[
            "2 inside",
            "2 on the axis",
            "row 1: ",
            "row 0 starts with 1+0i",
            "row 2 starts with 0-1i",
            "above 1.5: 2, and no other",
        ],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn each_fault_is_a_code_with_a_message() {
    check(
        "errors",
        false,
        &[
            "2: digits `0`",
            "2: `re` is null",
            "2: line 1: column 7: `foo`",
            "5: a root of modulus",
            "2: there is no disk 1",
            "3: 5000 of the roots",
        ],
    );
}

/// Valgrind does not emulate these environments.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn the_callers_floating_point_environment_changes_nothing_and_is_kept() {
    let expected = [
        "0 1.000e-155 3.000e-310 4",
        "flush: same, kept",
        "upward: same, kept",
        "downward: same, kept",
        "toward zero: same, kept",
        "traps: same, kept",
    ];
    check_program("tests/environment.c", false, false, &expected);
}

#[test]
#[cfg(target_os = "linux")]
fn texts_outlast_the_next_call_and_a_solution_is_refined() {
    let expected = [
        "digits `0`",
        "digits `0`",
        "then: []",
        "line 1: `Some title` is taken as a title",
        "JSON: 2 disks, notes: []",
        "1.41421356237309504880168872420969807856967187537",
        "0.73908513321516064165531208767387340401341175890",
        "2: `solution` is null",
    ];
    check_program("tests/texts.c", false, is_installed("valgrind"), &expected);
}
