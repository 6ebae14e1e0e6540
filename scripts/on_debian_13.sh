#!/usr/bin/env bash
# Runs a command on this source tree in a minimal Debian 13, which it first installs if need be.
# The system and its build folder stay in EFFLUX_DEBIAN_13 for the next call.
# usage: on_debian_13.sh make test
set -euo pipefail
sources=$(realpath "$(dirname "$0")/..")
system=${EFFLUX_DEBIAN_13:-/var/tmp/efflux-debian-13}

if [ "$(id -u)" -ne 0 ]; then
  exec sudo env EFFLUX_DEBIAN_13="$system" "$0" "$@"
fi
if [ ! -e "$system/is-installed" ]; then
  "$sources/scripts/install_packages.sh" debian-13
  debootstrap --variant=minbase --include=make trixie "$system"
  echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/quick"
  touch "$system/is-installed"
fi
cp /etc/hosts /etc/resolv.conf "$system/etc"

# A copy, so that nothing of root's is left in the tree. By content, so that only changes rebuild.
rsync --recursive --links --perms --checksum --delete \
  --exclude={/.git,'/build*',/output,__pycache__} "$sources/" "$system/efflux"

# The mounts are private to the command, and end with it.
# shellcheck disable=SC2016
exec unshare --mount bash -ec '
  for folder in dev proc sys; do mount --rbind "/$folder" "$0/$folder"; done
  exec chroot "$0" env --chdir=/efflux PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 "$@"' "$system" "$@"
