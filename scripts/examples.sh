# shellcheck shell=bash
# Sourced after common.sh: building the sqlx example, which is a Cargo project of its own.

sqlx_rust=$(sed -nE 's/^rust-version = "(.*)"/\1/p' examples/sqlx/Cargo.toml)

can_build_sqlx() { printf '%s\n' "$sqlx_rust" "$(rustc --version | cut -d ' ' -f 2)" | sort -VC; }

# Usage: cargo_sqlx SUBCOMMAND [ARGUMENT...]
cargo_sqlx() {
  CARGO_TARGET_DIR=${cache:?}/sqlx cargo "$1" --manifest-path examples/sqlx/Cargo.toml "${@:2}"
}

# Clippy as part of a build. `cargo clippy` would go through all the dependencies a second time.
clippy_sqlx() { RUSTC_WORKSPACE_WRAPPER=clippy-driver cargo_sqlx rustc --locked -- -D warnings; }
