# shellcheck shell=bash
# What the checks that are written in Python need. Source it from the repository's root.

source scripts/checks/tools.sh
source org-node/clients/js/tools.sh

# Puts a virtual environment with the pinned tools on the path, and makes it if there is none for these pins.
need_python_tools() {
    local pins=org-node/clients/python/tools.txt folder
    need_python
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "this needs Python 3.11 or later" || return
    folder=$orderless_cache/python-$(cksum <$pins | cut -d ' ' -f 1)
    if ! cmp -s $pins "$folder/tools.txt"; then
        echo "Installing the Python tools" >&2
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        python3 -m venv --clear "$folder"
        "$folder/bin/pip" install --quiet --disable-pip-version-check --requirement $pins
        cp $pins "$folder"
    fi
    PATH=$folder/bin:$PATH
}

# Checks the format of the Python files under $@, and lints them.
lint_python() {
    ruff format --config org-node/clients/python/pyproject.toml --check "$@"
    ruff check --config org-node/clients/python/pyproject.toml "$@"
}

# Starts `orderless dev` in the folder $1, and exports ORDERLESS_DIR and ORDERLESS_GATEWAY.
start_network() {
    local deadline
    export ORDERLESS_DIR=$1/network
    # Below the ports that the system hands out. If one is taken, `dev` exits and others are tried.
    for _ in 1 2 3 4 5; do
        rm -rf "$ORDERLESS_DIR" "$1/ready"
        "$ORDERLESS_BIN" dev --json --port $((20000 + RANDOM % 1000 * 10)) >"$1/ready" 2>"$1/log" &
        network_pid=$!
        deadline=$((SECONDS + 180))
        until [ -s "$1/ready" ] || ! kill -0 "$network_pid" 2>/dev/null || [ $SECONDS -ge $deadline ]; do
            sleep 0.1
        done
        if ORDERLESS_GATEWAY=$(sed -n 's/.*"gateway":"\([^"]*\)".*/\1/p' "$1/ready" | grep .); then
            export ORDERLESS_GATEWAY
            return
        fi
        stop_network
    done
    cat "$1/log" >&2
    fail "the network did not start"
}

stop_network() {
    [ -z "${network_pid:-}" ] || { kill "$network_pid" 2>/dev/null && wait "$network_pid"; } || true
    network_pid=
}
