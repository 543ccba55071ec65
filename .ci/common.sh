# shellcheck shell=bash
# Helpers for the scripts in this folder.

# Installs the Debian packages unless the command is already there.
need() {
    command -v "$1" >/dev/null || install_packages "${@:2}"
}

install_packages() {
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Fails unless two result documents hold the same cells.
same_cells() {
    need jq jq
    cmp <(jq .cells "$1") <(jq .cells "$2")
}
