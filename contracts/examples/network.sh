# shellcheck shell=bash
# Sourced by the examples and the walkthrough: finds the `orderless` command and provides a network.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
network=

finish() {
    if [[ $network ]]; then
        kill "$network" 2>/dev/null || true
        wait "$network" || true
    fi
    rm -rf "$scratch"
}
trap finish EXIT

# ORDERLESS_BIN, or the installed command, or else one built from this checkout.
if [[ -z ${ORDERLESS_BIN:-} ]] && ! ORDERLESS_BIN=$(command -v orderless); then
    (cd "$checkout" && source scripts/prepare.sh && cargo build --locked --package orderless)
    ORDERLESS_BIN=${CARGO_TARGET_DIR:-$checkout/target}/debug/orderless
fi
ORDERLESS_BIN=$(realpath "$ORDERLESS_BIN")

orderless() { "$ORDERLESS_BIN" "$@"; }

# Starts four organisations, which stop when the script ends. The ports lie below those that the system hands out,
# and others are tried if one is taken.
start_network() {
    local attempt
    for attempt in 1 2 3; do
        ((attempt == 1)) || rm -rf "${ORDERLESS_DIR:-.orderless}"
        "$ORDERLESS_BIN" dev --port $((20000 + RANDOM % 1200 * 10)) >"$scratch/network.log" 2>&1 </dev/null &
        network=$!
        while kill -0 "$network" 2>/dev/null; do
            if grep -q "The network is ready" "$scratch/network.log"; then return; fi
            sleep 0.1
        done
    done
    cat "$scratch/network.log" >&2
    exit 1
}

# Deploys an example as a new ledger, and enrols the clients that follow its name.
deploy() {
    ledger=$1
    if [[ ${ORDERLESS_DIR:-} ]]; then
        ledger=$1-$(date +%s)
    else
        export ORDERLESS_DIR=$scratch/network
        start_network
    fi
    orderless contract deploy "$checkout/contracts/examples/$1" --ledger "$ledger"
    for client in "${@:2}"; do
        orderless identity new "$client-$$" >/dev/null
    done
}

# call CLIENT FUNCTION key=value.. and query FUNCTION key=value.. print JSON on one line.
call() {
    local client=$1-$$
    [[ $1 != admin ]] || client='admin'
    orderless call "$ledger" "$2" --as "$client" --json "${@:3}"
}
query() { orderless query "$ledger" "$1" --json "${@:2}"; }

# The id of a client that `deploy` enrolled, as a JSON string.
id_of() { echo "\"$1-$$@org1\""; }
