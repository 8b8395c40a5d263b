# shellcheck shell=bash
# Sourced after common.sh: where the demo's server and viewer live, and who runs them.

demo=${cache:?}/demo
viewer_names=public.actor_names

# Usage: run_server_program NAME [ARGUMENT...]
run_server_program() (
  cd "$demo" || exit
  if ((EUID == 0)); then
    exec setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$demo/bin/$1" "${@:2}"
  fi
  exec "$demo/bin/$1" "${@:2}"
)

# Usage: start_viewer COMMAND
# Leaves `audit-spine serve` running on a free port, and prints its address.
start_viewer() {
  local pid address
  : >"$demo/viewer.log"
  env -u DATABASE_URL -u AUDIT_SPINE_TOKEN -u AUDIT_SPINE_TENANT_TOKENS \
    PGPORT=5432 PGUSER=viewer PGDATABASE=postgres PGHOST="$demo" \
    nohup "$1" serve --listen 127.0.0.1:0 --actor-names "$viewer_names" \
    </dev/null >>"$demo/viewer.log" 2>&1 &
  pid=$!
  echo "$pid" >"$demo/viewer.pid"
  for _ in {1..300}; do
    address=$(sed -n 's/^Serving at //p' "$demo/viewer.log")
    if [[ -n $address ]]; then
      echo "$address"
      return
    fi
    kill -0 "$pid" 2>/dev/null || break
    sleep 0.1
  done
  return 1
}

stop_viewer() {
  local pid arguments
  pid=$(cat "$demo/viewer.pid" 2>/dev/null) || return 0
  # After a reboot, the number may be another process's.
  arguments=$(tr '\0' ' ' 2>/dev/null <"/proc/$pid/cmdline" || ps -ww -o args= -p "$pid" 2>/dev/null) ||
    return 0
  [[ $arguments != *" serve --listen 127.0.0.1:0 --actor-names $viewer_names"* ]] || kill "$pid"
}
