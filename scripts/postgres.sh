# shellcheck shell=bash
# Sourced after common.sh: which PostgreSQL to use, and building for it.

# src/build.rs does the same at less cost.
[[ $OSTYPE != linux* ]] || export CARGO_PGRX_DISABLE_GC_SECTIONS_WORKAROUND=1

is_supported() { [[ $1 =~ ^1[4-8]$ ]]; }

major_of() { "$1" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'; }

# Debian has a pg_config even where only the client library is installed.
has_headers() { [[ -f $("$1" --includedir-server 2>/dev/null)/postgres.h ]]; }

offered_major() {
  { apt-cache depends postgresql 2>/dev/null || true; } |
    sed -nE 's/.*: postgresql-([0-9]+)$/\1/p' | tail -n 1
}

# The newest server in Debian's layout, else the one that apt would install, else nothing.
system_major() {
  local major
  is_debian || return 0
  for major in 18 17 16 15 14; do
    if [[ -x /usr/lib/postgresql/$major/bin/postgres ]]; then
      echo "$major"
      return
    fi
  done
  if [[ -z $(offered_major) ]]; then
    say "Updating apt's lists to learn which PostgreSQL it offers"
    apt_get update || true
  fi
  major=$(offered_major)
  if is_supported "$major"; then echo "$major"; fi
}

chosen_major() {
  local major=${PG:-$(system_major)}
  major=${major:-15}
  is_supported "$major" || die "PG must be 14, 15, 16, 17 or 18, not '$major'"
  echo "$major"
}

pgrx_config=${PGRX_HOME:-$HOME/.pgrx}/config.toml

# The values in cargo-pgrx's configuration of the keys that match a pattern.
pgrx_setting() {
  [[ -f $pgrx_config ]] || return 0
  sed -nE "s/^$1 *= *[\"']?([^\"']*).*/\1/p" "$pgrx_config"
}

# Lets plain `cargo pgrx test` find the server, unless the user has one of that version.
register_with_pgrx() {
  [[ ! -x $(pgrx_setting "pg$major") ]] || return 0
  # init drops ports that it is not given, and empties the file when it is given any.
  if [[ -n $(pgrx_setting 'base_[a-z_]*port') ]]; then
    say "For 'cargo pgrx test pg$major', add to [configs] in $pgrx_config: pg$major = \"$PG_CONFIG\""
    return
  fi
  say "Adding PostgreSQL $major to $pgrx_config, for 'cargo pgrx test pg$major'"
  cargo pgrx init --no-run "--pg$major" "$PG_CONFIG"
}

# Makes cargo build and test against PG_CONFIG. The override is left out where the configuration
# already says the same and is sound, because each change to it regenerates pgrx's bindings.
point_cargo_at_server() {
  local registered
  export PGRX_PG_CONFIG_PATH=$PG_CONFIG
  [[ $(pgrx_setting "pg$major") == "$PG_CONFIG" ]] || return 0
  while read -r registered; do
    [[ -x $registered ]] || return 0
  done < <(pgrx_setting 'pg[0-9]+')
  unset PGRX_PG_CONFIG_PATH
}

# Sets major and PG_CONFIG to the private server of the chosen version, ready to build for.
use_private_server() {
  major=$(chosen_major)
  PG_CONFIG=$(scripts/setup-postgres "$major")
  export PG_CONFIG
  scripts/setup-rust
  register_with_pgrx
  point_cargo_at_server
}

# Usage: resolve_pg_config MAKE_TARGET
# Sets major from PG_CONFIG, and makes that a full path.
resolve_pg_config() {
  has "$PG_CONFIG" || die "found no $PG_CONFIG." "Name your server's: make $1 PG_CONFIG=/path/to/pg_config"
  PG_CONFIG=$(command -v "$PG_CONFIG")
  [[ $PG_CONFIG == /* ]] || PG_CONFIG=$PWD/$PG_CONFIG
  major=$(major_of "$PG_CONFIG")
  is_supported "$major" || die "$PG_CONFIG is for PostgreSQL $major; audit_spine needs 14 to 18"
}

# Installs what building for PG_CONFIG needs, where that is not the usual private server.
prepare_build() {
  if ! has_headers "$PG_CONFIG" && [[ $("$PG_CONFIG" --bindir) == /usr/lib/postgresql/* ]]; then
    install_packages "postgresql-server-dev-$major"
  fi
  has_headers "$PG_CONFIG" || die "the server headers for $PG_CONFIG are missing. Install its development files."
  scripts/setup-rust
  point_cargo_at_server
}

# Runs `cargo pgrx install` or `cargo pgrx package` for PG_CONFIG.
build_extension() {
  cargo pgrx "$@" --pg-config "$PG_CONFIG" --no-default-features --features "pg$major"
}
