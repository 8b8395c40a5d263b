# shellcheck shell=bash
# Sourced after common.sh: building the audit-spine command.

# The command links the system's libpq, whichever server the extension is built for.
need_libpq() {
  [[ -z ${PQ_LIB_DIR:-} ]] || return 0
  has pkg-config || install_packages pkg-config
  pkg-config --exists libpq || install_packages libpq-dev
}

# Usage: build_command dev|command
# Prints the program's path. Built together with the extension, the command would change the
# features of the crates that they share, and so rebuild pgrx.
build_command() {
  cargo build -p audit-spine --message-format json-render-diagnostics --profile "$1" |
    sed -nE 's|.*"executable":"([^"]*/audit-spine)".*|\1|p'
}
