fn main() -> std::process::ExitCode {
    munu::run_program()
}
