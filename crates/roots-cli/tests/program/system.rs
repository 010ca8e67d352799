//! `roots system`.

use crate::Shell;

#[test]
fn each_format_has_the_solutions() {
    let shell = Shell::new();
    shell.write(
        "two.txt",
        "\u{feff}# a circle and a hyperbola\r\nb^2 + a^2\r\n  - 5 = 0\r\na*b = 2\r\n",
    );
    let outcome =
        shell.run("system two.txt --region box:0,1.5,0,9 --format csv --plot both.svg", 0);
    let lines: Vec<Vec<_>> = outcome.out.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(lines[0].join(","), "a_re,a_im,a_radius,b_re,b_im,b_radius,multiplicity");
    assert_eq!(
        (lines.len(), [0, 1, 3, 4, 6].map(|column| lines[1][column])),
        (2, ["1", "0", "2", "0", "1"])
    );
    assert!(shell.text("both.svg").contains("1 real crossing"));

    let outcome = shell.run("system -p xy=1;y=2 --format json", 0);
    let json: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    assert!(
        json["at_infinity"] == 1
            && json["solutions"][0]["x_re"] == "0.5"
            && outcome.err.contains("1 at infinity")
    );
    shell.run("system -p y=x^2;y=0 -o both.npy", 0);
    assert!(String::from_utf8_lossy(&shell.read("both.npy")).contains("(2, 2)"));
    assert!(shell.run("system -p y=x^2;y=0", 0).out.contains("multiplicity 2"));
}

#[test]
fn bad_input_and_limits_have_their_exit_codes() {
    for (line, code, words) in [
        ("-p xy;x^2+x", 2, "common factor x"),
        ("-p x+y", 2, "1 equation"),
        ("-p x;y --digits 0", 2, "digits"),
        ("-p x;y --region disk:0,0,1", 2, "box:"),
        ("-p (x+y+1)^90-x;(x-y)^90-y --max-memory 0.001", 2, "GiB"),
        ("-p x;y --time-limit 0", 3, "time limit"),
        ("absent.txt", 1, "absent.txt"),
    ] {
        assert!(Shell::new().run(&format!("system {line}"), code).err.contains(words), "{line}");
    }
}
