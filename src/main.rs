fn main() -> std::process::ExitCode {
    munu::cli::main()
}
