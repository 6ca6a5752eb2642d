# shellcheck shell=bash
# Finds or installs the programs that the checks run. Source it from the repository's root.

source scripts/common.sh

# Puts version $2 of the program $1 on the path, unless some version is there. It comes from conda-forge, or else
# from the command $3.., which may install into the folder $tool_folder.
need_tool() {
    tool_folder=$orderless_cache/$1-$2
    PATH=$PATH:$tool_folder/bin
    ! command -v "$1" >/dev/null || return 0
    echo "Installing $1" >&2
    rm -rf "$tool_folder"
    if conda_manager >/dev/null && conda_create "$tool_folder" "$1==$2"; then
        return
    fi
    rm -rf "$tool_folder"
    "${@:3}"
}

# Unoptimised, since compiling a tool takes far longer than running it. `--debug` alone is not enough: the manifest
# of cargo-semver-checks optimises its dependencies even then.
compile_tool() {
    CARGO_INCREMENTAL=0 cargo install --locked --debug --root "$tool_folder" "$1" \
        --config profile.dev.debug=false \
        --config profile.dev.debug-assertions=false \
        --config 'profile.dev.package."*".opt-level=0' \
        --config 'profile.dev.package."*".debug-assertions=false'
}

need_cargo_deny() {
    local version=0.19.0
    need_tool cargo-deny "$version" compile_tool "cargo-deny@$version"
}

# No other version will do, since each reads the rustdoc JSON of only a few Rust releases. This one reads 1.95's.
need_cargo_semver_checks() {
    local version=0.51.0
    tool_folder=$orderless_cache/cargo-semver-checks-$version
    PATH=$tool_folder/bin:$PATH
    [ -x "$tool_folder/bin/cargo-semver-checks" ] || compile_tool "cargo-semver-checks@$version"
}

need_shellcheck() {
    need_tool shellcheck 0.11.0 install_packages shellcheck
}

need_python() {
    command -v python3 >/dev/null || install_packages python3
}

# It gives one process a wrong clock.
need_faketime() {
    command -v faketime >/dev/null || install_packages faketime
}

# The mail server that the tests of invitations start.
need_mailpit() {
    need_tool mailpit 1.30.1 fail "the tests need the mail server mailpit (https://mailpit.axllent.org).
Put it on the path, or else micromamba, mamba or conda, and run this again"
}

# The database server that the tests of gateways and of the mirror start. Debian keeps it off the path.
need_postgres() {
    command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null ||
        install_packages postgresql
}

# The load balancer that the test of several gateways starts. Debian keeps it off a user's path.
need_nginx() {
    command -v nginx >/dev/null || [ -x /usr/sbin/nginx ] || install_packages nginx-light
}

# The outside check of secret ballots. No other version will do: 3.0 passes a tally of other ballots, and 4 has
# another format.
need_belenios_tool() {
    local version=3.3.0
    [[ $(belenios-tool --version 2>/dev/null) != "$version"* ]] || return 0
    tool_folder=$orderless_cache/belenios-tool-$version
    PATH=$tool_folder/bin:$PATH
    [ ! -x "$tool_folder/bin/belenios-tool" ] || return 0
    echo "Installing belenios-tool" >&2
    scripts/belenios/get "$version" "$tool_folder"
}
