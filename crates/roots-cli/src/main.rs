//! The `roots` program.

fn main() -> std::process::ExitCode {
    roots_cli::main()
}
