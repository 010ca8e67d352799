//! `-o` writes through whatever is not a plain file. Every path here is in the test's own folder.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt, chown, symlink};

use crate::Shell;

const HEADER: &str = "re,im,radius,multiplicity\n";

#[test]
fn a_dangling_link_stays_a_link() {
    let shell = Shell::new();
    let link = shell.0.path().join("link.csv");
    symlink("target.csv", &link).unwrap();
    shell.run("solve -p 5 -o link.csv", 0);
    assert!(link.is_symlink() && shell.text("target.csv") == HEADER);
}

#[test]
fn a_pipe_stays_a_pipe() {
    let shell = Shell::new();
    shell.sh("mkfifo pipe.csv && { cat pipe.csv > got & $ROOTS solve -p 5 -o pipe.csv; wait; }");
    assert!(fs::metadata(shell.0.path().join("pipe.csv")).unwrap().file_type().is_fifo());
    assert_eq!(shell.text("got"), HEADER);
}

#[cfg(target_os = "linux")]
#[test]
fn a_log_behind_an_open_descriptor_is_added_to() {
    let shell = Shell::new();
    shell.write("log", "before\n");
    symlink("/proc/self/fd/7", shell.0.path().join("out.csv")).unwrap();
    shell.sh("{ $ROOTS solve -p 5 -o out.csv; echo after >&7; } 7>>log");
    assert_eq!(shell.text("log"), format!("before\n{HEADER}after\n"));
}

#[test]
fn a_file_keeps_its_owner_and_its_other_names() {
    let shell = Shell::new();
    let [owned, linked, other] =
        ["owned.csv", "linked.csv", "other"].map(|name| shell.0.path().join(name));
    shell.write("owned.csv", "old");
    shell.write("linked.csv", "old");
    fs::hard_link(linked, other).unwrap();
    // Only root can give a file away.
    _ = chown(&owned, Some(4321), None);
    let owner = fs::metadata(&owned).unwrap().uid();
    shell.run("solve -p 5 -o owned.csv", 0);
    shell.run("solve -p 5 -o linked.csv", 0);
    assert!(fs::metadata(&owned).unwrap().uid() == owner && shell.text("other") == HEADER);
}

#[test]
fn standard_input_is_not_overwritten() {
    let shell = Shell::new();
    shell.write("p.csv", "1\n2\n");
    assert_eq!(shell.sh("$ROOTS solve - -o p.csv < p.csv").code, 2);
    assert_eq!(shell.text("p.csv"), "1\n2\n");
}
