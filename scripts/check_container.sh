#!/bin/bash
# Builds the Dockerfile and runs it, with no container engine and no image registry: the base is a
# minimal Debian made on the spot. Needs root on Debian.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$(id -u)" = 0 ] || { echo "The container check needs root, for debootstrap and chroot." >&2; exit 1; }
scripts/require.sh buildah buildah
scripts/require.sh debootstrap debootstrap

work=$(mktemp -d)
chmod 755 "$work"
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
export BUILDAH_ISOLATION=chroot PATH="$PATH:/usr/sbin"
buildah() { command buildah --storage-driver vfs --root "$work/store" --runroot "$work/run" "$@"; }
fail() { echo "container: $1" >&2; cat "$work/log" >&2; exit 1; }

suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
apt-get update -qq
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $suite" "Origin: Debian" | sed -n 1p)
debootstrap --variant=minbase --include=python3,python3-venv "$suite" "$work/base" "$mirror" >"$work/log" ||
    fail "debootstrap failed"
version=$(chroot "$work/base" /usr/bin/python3 -c 'import sys; print("%d.%d" % sys.version_info[:2])')
.venv/bin/pip download --quiet --only-binary :all: --python-version "$version" -r requirements.txt -d "$work/base/wheels"
printf '[global]\nno-index = true\nfind-links = /wheels\n' >"$work/base/etc/pip.conf"
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base" /
buildah commit --quiet --rm "$base" lvapp-base >/dev/null
buildah bud --format docker --pull-never --build-arg BASE=localhost/lvapp-base -t lvapp . >"$work/log" 2>&1 ||
    fail "the build failed"

container=$(buildah from --pull-never localhost/lvapp)
root=$(buildah mount "$container")
setting() {
    buildah inspect --type image localhost/lvapp |
        .venv/bin/python -c "import json, sys; print(*json.load(sys.stdin)['Docker']['config']$1, sep='\n')"
}
mapfile -t command < <(setting "['Cmd']")
mapfile -t health < <(setting "['Healthcheck']['Test'][1:]")
port=$(.venv/bin/python -c 'from tests.harness.servers import free_port; print(free_port())')
run() { buildah run --env "PORT=$port" "$container" -- "$@"; }
files() { find "$root" -xdev -type f -not -path "$root/tmp/*" -printf '%p %s %T@\n' | sort; }

run "${health[@]}" >/dev/null 2>&1 && fail "the health check passes with no server"
files >"$work/before"
run "${command[@]}" >"$work/log" 2>&1 &
server=$!
for _ in $(seq 60); do run "${health[@]}" >/dev/null 2>&1 && break || sleep 1; done
run "${health[@]}" || fail "it never became healthy"

master=$(sed -n 's/.*Listening at: .*(\([0-9]*\))$/\1/p' "$work/log")
[ "$(stat -c %u "/proc/$master")" != 0 ] || fail "it runs as root"
.venv/bin/python -c "
from tests.harness.servers import fetch, fetch_verdict
assert 'Stable coexistence' in fetch_verdict('http://127.0.0.1:$port/', 'start=10,10')
assert 'The plots' in fetch('http://127.0.0.1:$port/manual/')
" || fail "it serves no picture, or no manual"
kill -TERM "$master"
wait "$server" || fail "it did not stop cleanly on SIGTERM"
files | diff "$work/before" - || fail "it wrote outside /tmp"
echo "container: not root, healthy, serves a picture, stops cleanly, writes nothing outside /tmp"
