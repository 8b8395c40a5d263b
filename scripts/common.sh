# shellcheck shell=bash
# Sourced by every script: where things are kept, messages, and system packages.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# Under root the server runs as another user, who must be able to read what is installed.
umask 022
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

if ((EUID == 0)); then
  cache=/var/cache/audit_spine # PostgreSQL refuses to run as root, and nobody else can read /root.
else
  cache=${XDG_CACHE_HOME:-$HOME/.cache}/audit_spine
fi
# shellcheck disable=SC2034 # Used by the scripts that source this one.
venv=$cache/venv go_path=/usr/share/gocode viewer=crates/cli/viewer

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf '%s\n' "error: $1" "${@:2}" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

# Paths, in arguments and in reports, start at the checkout. With none, it runs all of tests/.
run_pytest() {
  "$venv/bin/pytest" -c tests/pyproject.toml --rootdir . \
    -o testpaths=tests -o cache_dir=tests/.pytest_cache "$@"
}

is_debian() { [[ -f /etc/debian_version ]] && has apt-get; }

apt_get() {
  local command=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@")
  if ((EUID == 0)); then
    "${command[@]}" >&2
  elif has sudo; then
    sudo "${command[@]}" >&2
  else
    die "sudo is missing. Run this as root, then try again:" "  apt-get update && apt-get $*"
  fi
}

install_packages() {
  is_debian || die "install your system's equivalent of these Debian packages, then try again:" "  $*"
  say "Installing with apt: $*"
  # One unreachable source fails the update; the install shows whether that mattered.
  if ((EUID == 0)) || has sudo; then apt_get update || true; fi
  apt_get install -y --no-install-recommends "$@"
}

# Usage: unpack_package NAME FOLDER
unpack_package() (
  is_debian || exit
  downloads=$(mktemp -d) || exit
  trap 'rm -rf "$downloads"' EXIT
  cd "$downloads" || exit
  download() { apt-get -q download "$1" >&2; }
  download "$1" || { apt_get update || true; download "$1"; } || exit
  mkdir -p "$2" && dpkg-deb -x "$1"_*.deb "$2"
)
