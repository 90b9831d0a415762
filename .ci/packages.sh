# shellcheck shell=bash
# The Debian and Ubuntu packages that building and testing take, and how they get installed.

# shellcheck disable=SC2034 # used by the scripts that source this
PROJECT_PACKAGES=(
  g++ meson ninja-build pkg-config
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev liborc-0.4-dev libhwy-dev
  libgudev-1.0-dev libtiff-dev libjson-glib-dev libraw-dev
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad
  gstreamer1.0-plugins-ugly
  python3-gi python3-numpy gir1.2-gstreamer-1.0
)

# Elsewhere it does nothing, and Meson says what is missing.
need() {
  command -v apt-get >/dev/null || return 0
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} == 0)) || install_latest "${missing[@]}"
}

install_latest() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0)
  if ((EUID == 0)); then
    echo "Installing: $*" >&2
  elif command -v sudo >/dev/null; then
    echo "Installing with sudo: $*" >&2
    apt=(sudo "${apt[@]}")
  else
    echo "There is no sudo. As root, run: apt-get install $*" >&2
    return 1
  fi
  # One broken third-party source should not stop the rest.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}
