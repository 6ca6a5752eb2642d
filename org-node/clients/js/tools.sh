# shellcheck shell=bash
# What the checks of the JavaScript client and the console need. Source it from the repository's root.

# Exports ORDERLESS_BIN, and builds the command unless that names one already.
need_orderless() {
    if [ -z "${ORDERLESS_BIN:-}" ]; then
        source scripts/prepare.sh
        ORDERLESS_BIN=$(cargo build --locked --package orderless --message-format json-render-diagnostics |
            sed -n 's/.*"executable":"\([^"]*\)".*/\1/p' | tail -n 1)
    fi
    export ORDERLESS_BIN
}

# Installs the Debian packages $2.. unless there is a program named $1.
need_program() {
    command -v "$1" >/dev/null || { source scripts/prepare.sh && install_packages "${@:2}"; }
}

# Puts Node.js 20.19 or later on the path.
need_node() {
    local newer=${XDG_CACHE_HOME:-$HOME/.cache}/orderless/node
    need_program npm nodejs npm
    if ! node -e 'const [major, minor] = process.versions.node.split("."); process.exit(+(major * 100 + +minor < 2019))'; then
        [ -x "$newer/node_modules/.bin/node" ] || npm install --no-audit --no-fund --prefix "$newer" node@22.20.0
        PATH=$newer/node_modules/.bin:$PATH
    fi
}

# Installs the locked packages of the folder $1, unless they are there.
need_modules() (
    cd "$1" || exit
    if grep -q '"resolved"' package-lock.json; then
        echo "error: $1/package-lock.json names a registry; remove its \"resolved\" lines" >&2
        exit 1
    fi
    [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --ignore-scripts --no-audit --no-fund
)
