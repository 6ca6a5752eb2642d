# shellcheck shell=bash
# The steps that history.sh is written in. They run in the folder that is packed.

: "${binary:?}" "${scratch:?}"

# Seconds; far more than anything takes.
patience=120
# The network file fixes the nodes' addresses for good, so they get a loopback address that nothing else uses.
host=127.$((RANDOM % 250 + 1)).$((RANDOM % 250 + 1)).$((RANDOM % 250 + 1))
port=17100
declare -A processes

orderless() { "$binary" --json "$@"; }

fail() {
    echo "$*" >&2
    tail -n 5 "$scratch"/*.log >&2
    exit 1
}

wait_until() {
    local deadline=$((SECONDS + patience))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for: $*"
        sleep 0.1
    done
}

start() {
    local org
    for org; do
        "$binary" node --org "$org" >>"$scratch/$org.log" 2>&1 &
        processes[$org]=$!
    done
}

start_gateway() {
    "$binary" gateway --listen "$host:$port" >>"$scratch/gateway.log" 2>&1 &
    processes[gateway]=$!
    wait_until curl --noproxy '*' --silent --fail --output /dev/null "http://$host:$port/readyz"
}

crash() {
    local name
    for name; do
        kill -9 "${processes[$name]}" || true
        wait "${processes[$name]}" 2>/dev/null || true
        unset "processes[$name]"
    done
}

converge() { orderless status --wait $patience >/dev/null; }

# A command that talks to the network and must succeed. Its answer stays in $answer.
run() {
    answer=$(orderless "$@" --timeout $patience) || fail "failed: $*"
}

# call CLIENT LEDGER FUNCTION key=value..
call() { run call "$2" "$3" --as "$1" "${@:4}"; }

# refused CODE CLIENT LEDGER FUNCTION key=value..
refused() {
    answer=$(orderless call "$3" "$4" --as "$2" "${@:5}" --timeout $patience 2>/dev/null) || true
    [[ $(jq -r .error.code <<<"$answer") == "$1" ]] || fail "${*:2} gave $answer, not $1"
}

# A change of governance. Waits until every member is in the new epoch.
amend() {
    run admin apply "$@"
    converge
}

# answers FILTER COMMAND..: whether the command's answer passes a jq filter, even if the command fails.
answers() {
    local reply
    reply=$(orderless "${@:2}" 2>/dev/null) || true
    [[ $(jq "$1" <<<"$reply") == true ]]
}

# record NAME COMMAND..: adds a command and its answer to expected/NAME.jsonl.
record() {
    local reply
    reply=$(orderless "${@:2}") || fail "failed: ${*:2}"
    jq --compact-output --arg command "${*:2}" '{command: $command, answer: .}' <<<"$reply" >>"expected/$1.jsonl"
}

# http TOKEN PATH CURL-ARGUMENTS..
http() {
    curl --noproxy '*' --silent --show-error --fail-with-body --header "Authorization: Bearer $1" \
        "http://$host:$port/v1$2" "${@:3}"
}

# events_until TOKEN LEDGER TX: the lines of a ledger's events, at least up to that transaction's.
events_until() {
    local stream=$scratch/events
    curl --noproxy '*' --silent --no-buffer --header "Authorization: Bearer $1" --output "$stream" \
        "http://$host:$port/v1/ledgers/$2/events?after=0" &
    processes[stream]=$!
    wait_until grep --quiet --no-messages "$3" "$stream"
    crash stream
    grep -E '^(id|event|data): ' "$stream"
}

# Kills an import as it syncs the FRAME-th frame of its journal. That frame's calls are signed and not sent.
#   import_until FRAME LEDGER FUNCTION FILE key=value..
import_until() {
    local status=0
    # Opening the journal syncs it once.
    {
        strace --output=/dev/null --trace=fdatasync --inject="fdatasync:signal=KILL:when=$(($1 + 1))" \
            "$binary" import "${@:2}" --as-column client --timeout $patience || status=$?
    } 2>"$scratch/import.log"
    ((status == 128 + 9)) || fail "the import of $4 was not cut off"
}

# import_whole LEDGER FUNCTION FILE key=value..
import_whole() { run import "$@" --as-column client --enroll; }
