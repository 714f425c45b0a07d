#!/bin/sh
# Usage: [CHECK=COMMAND] require.sh "COMMAND [ALTERNATIVE ...]" DEBIAN_PACKAGE [APT_OPTION]
# Installs the package if none of the commands is there, or says what is missing.
# For a library, name it in place of the commands, and give a CHECK that fails without it.
set -eu
PATH="$PATH:/usr/sbin"

present() {
    if [ -n "${CHECK:-}" ]; then sh -c "$CHECK" >/dev/null 2>&1; return; fi
    for name in $1; do command -v "$name" >/dev/null && return 0; done
    return 1
}

present "$1" && exit 0
if command -v apt-get >/dev/null; then
    [ "$(id -u)" = 0 ] && as_root="" || as_root="sudo -n"
    echo "Installing $2"
    { $as_root apt-get update -qq &&
        $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq ${3:-} "$2" >/dev/null; } || true
fi
present "$1" && exit 0
echo "Missing: ${1%% *}. Install it (on Debian: sudo apt-get install $2), see that it is found and try again." >&2
exit 1
