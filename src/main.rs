//! The `treelens` binary.

fn main() -> std::process::ExitCode {
    treelens::cli::main()
}
