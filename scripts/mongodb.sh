# Sourced by scripts/test. Starts a MongoDB on loopback for as long as the calling script runs, and names it in
# HHC_TEST_MONGODB. Where none can be installed, the variable stays empty and the tests that need it are skipped.

start_mongodb() {
  [[ -z ${HHC_TEST_MONGODB:-} ]] || return 0

  local server installed=$PWD/artifacts/mongodb
  mkdir -p artifacts
  if ! server=$(command -v mongod); then
    server=$installed/bin/mongod
    if ! "$server" --version >/dev/null 2>&1; then
      if ! command -v micromamba >/dev/null; then
        echo "== Skipping the MongoDB tests: HHC_TEST_MONGODB is unset, and neither mongod nor micromamba is on the PATH"
        return 0
      fi
      echo "== Installing MongoDB in artifacts/mongodb"
      rm -rf "$installed"
      if ! micromamba create -y -p "$installed" -c conda-forge --override-channels mongodb=8.0 \
        >artifacts/mongodb-install.log 2>&1; then
        rm -rf "$installed"
        echo "== Skipping the MongoDB tests: the installation failed, see artifacts/mongodb-install.log"
        return 0
      fi
    fi
  fi

  mongodb_data=$(mktemp -d)
  trap stop_mongodb EXIT
  local log=artifacts/mongodb.log port
  for _ in 1 2 3; do
    # Below the ports that the system hands out, and above those that the tests pick. A taken one means another try.
    port=$((32000 + RANDOM % 768))
    : >"$log"
    # For GLIBC_TUNABLES, see docker-compose.yml.
    GLIBC_TUNABLES=glibc.pthread.rseq=1 "$server" --dbpath "$mongodb_data" --bind_ip 127.0.0.1 --port "$port" \
      --nounixsocket --wiredTigerCacheSizeGB 0.25 >>"$log" 2>&1 </dev/null &
    mongodb_pid=$!
    local deadline=$((SECONDS + 60))
    while kill -0 "$mongodb_pid" 2>/dev/null && ((SECONDS < deadline)); do
      if grep -q 'Waiting for connections' "$log"; then
        export HHC_TEST_MONGODB=mongodb://127.0.0.1:$port
        echo "== MongoDB listens on port $port"
        return 0
      fi
      sleep 0.2
    done
    end_mongod
  done
  echo "$server did not start, see $log. Mend it, or name another server in HHC_TEST_MONGODB." >&2
  return 1
}

# Its data is thrown away, so it need not shut down in order.
end_mongod() {
  [[ -n ${mongodb_pid:-} ]] || return 0
  kill -KILL "$mongodb_pid" 2>/dev/null || true
  wait "$mongodb_pid" 2>/dev/null || true
  mongodb_pid=
}

stop_mongodb() {
  end_mongod
  rm -rf "$mongodb_data"
}
