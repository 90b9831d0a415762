# shellcheck shell=bash
# The steps of .ci/run. Each installs what it needs and can run alone.

# Debug information would add a quarter to every build.
export MESON_ARGS='-Dwerror=true -Ddebug=false'
# Meson uses ccache where it is installed. Its cache is in the home folder, and with these settings
# it serves every clone, however new its files, and takes precompiled headers.
export CCACHE_NOHASHDIR=1
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime
# Other people's captures, where a checkout has them beside it.
export BAYERPACKED_CAPTURES=${BAYERPACKED_CAPTURES:-$PWD/../shared/captures}

quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output"
    return 1
  }
}

sources() { git ls-files --cached --others --exclude-standard "$@"; }

built() {
  need ccache
  quietly ./run true
}

# Usage: clang_build FOLDER [MESON OPTION...]
clang_build() {
  need "${PROJECT_PACKAGES[@]}" ccache clang libclang-rt-dev
  local launcher="$PWD/.ci/relocatable.sh ccache"
  # shellcheck disable=SC2086 # several arguments
  [[ -e $1/build.ninja ]] || CC="$launcher clang" CXX="$launcher clang++" quietly meson setup "$@" \
    $MESON_ARGS -Db_lundef=false -Doptimization=1 -Dcpp_args='-gline-tables-only -Xclang -fno-pch-timestamp'
}

asan_build() {
  clang_build build-asan -Db_sanitize=address,undefined -Dfuzz=true
  quietly ninja -C build-asan
}

# Runs shell commands in a new minimal root of a Debian release, with $2 copied to /home.
in_root() {
  need mmdebstrap
  # shellcheck disable=SC2016 # mmdebstrap expands these
  COMMANDS=$3 mmdebstrap --quiet --variant=apt --include=sudo,passwd \
    --dpkgopt='force-unsafe-io' --customize-hook="copy-in $2 /home" \
    --customize-hook='chroot "$1" sh -ec "$COMMANDS"' "$1" /dev/null
}

# Prints the name of a new folder that has only the project's files.
copy_of_sources() {
  local copy
  copy=$(mktemp -d)/gst-bayerpacked
  mkdir "$copy"
  sources -z | xargs -0 cp --parents -t "$copy"
  echo "$copy"
}

# As a new user would: not root, nothing installed, and only the project's files.
as_newcomer() {
  local copy
  copy=$(copy_of_sources)
  in_root "$1" "$copy" "
    useradd -m newcomer && chown -R newcomer /home/gst-bayerpacked
    echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/newcomer
    su - newcomer -c 'cd /home/gst-bayerpacked && export MESON_ARGS=\"$MESON_ARGS\" &&
      ./run demo && test -s demo.png && ./run test && $2'" 2>&1 | grep -v '^\[[0-9]*/[0-9]*\]'
  rm -rf "$(dirname "$copy")"
}

step_tests() {
  need ccache libcamera-ipa python3-opencv
  ./run test 2>&1 | grep -v '^\[[0-9]*/[0-9]*\]'
}

# Older ones spend half their time in the system's headers.
TIDY=clang-tidy-22
LINT_PACKAGES=(ccache clang clang-format "$TIDY" libclang-rt{,-22}-dev shellcheck flake8 mypy g++-aarch64-linux-gnu)

step_lint() {
  need "${LINT_PACKAGES[@]}"
  sources '*.cpp' '*.h' '*.c' | xargs clang-format --dry-run -Werror
  .ci/includes.py
  shellcheck -x run .ci/run .ci/*.sh tests/guest/boot tests/guest/init tests/install/{folder,subproject}
  sources '*.py' | xargs /usr/bin/python3 -m flake8 --max-line-length=100
  sources '*.py' | xargs /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir=/dev/null
  # This build has every source, and makes the generated headers. The test driver is kernel code,
  # which only the kernel's own build can compile. Precompiled headers would hide a missing include.
  clang_build build-lint -Db_sanitize=address,undefined -Dfuzz=true -Db_pch=false
  quietly ninja -C build-lint gst/raw/wordsorc.h
  quietly "$TIDY" --quiet tests/unit/arm.cpp --extra-arg=-std=c++20 --extra-arg=-Igst --extra-arg=-Itests --config="$(grep -v ^ExtraArgs .clang-tidy)" --
  quietly "$TIDY" --quiet gst/raw/render/stages/neon_yuv.cpp -- --target=aarch64-linux-gnu -std=c++20 -Igst
  sources '*.cpp' ':!tests/unit/arm.cpp' | xargs .ci/tidy.py "$TIDY" build-lint
}

step_sanitizers() {
  asan_build
  meson test -C build-asan --print-errorlogs --no-suite installed
}

step_threads() {
  local tests=(threads parse_threads parse_seeks dng_threads dng_tags jpeg)
  clang_build build-tsan -Db_sanitize=thread -Dv4l2=disabled -Ddng=enabled
  quietly ninja -C build-tsan "${tests[@]/#/tests/check/}"
  # Memory that GLib's slice allocator hands to another thread would look like a race.
  G_SLICE=always-malloc meson test -C build-tsan --no-rebuild --print-errorlogs "${tests[@]}"
}

# A short run with a fixed seed, or with FUZZ_SECONDS a long one with a new seed.
step_fuzz() {
  asan_build
  local target limit corpus
  for target in names:1500 geometry:10000 pipeline:500 develop:200 identify:100 dng:5000 jpeg:2000; do
    limit=(-seed=1 "-runs=${target#*:}")
    [[ -z ${FUZZ_SECONDS:-} ]] || limit=("-max_total_time=$FUZZ_SECONDS")
    # Names are short. The other targets need their whole length from the start.
    [[ $target == names:* ]] || limit+=(-len_control=0)
    case $target in
      develop:*) limit+=(-max_len=400) ;;
      identify:* | dng:* | jpeg:*)
        # Anew each time, since libFuzzer adds to the folder.
        corpus=build-asan/${target%:*}-corpus
        rm -rf "$corpus"
        "build-asan/tests/fuzz/${target%:*}" "--write-seeds=$corpus"
        limit+=(-max_len=24000 "$corpus")
        [[ $target != dng:* ]] || limit+=(-max_len=6000)
        ;;
      *) limit+=(-max_len=200) ;;
    esac
    # The timeout goes by the clock, and the guest may have most of the processor.
    "build-asan/tests/fuzz/${target%:*}" "${limit[@]}" -timeout=120 \
      -artifact_prefix=build-asan/ 2>&1 | grep -vE '^(#|"|INFO:|\s+NEW_FUNC)' | sed "s/^/${target%:*}: /"
  done
}

prepare_guest() {
  need qemu-system-x86 busybox-static cpio kmod udev make xz-utils v4l-utils gstreamer1.0-plugins-base-apps
  # Only the newest kernel can still be downloaded to match its headers.
  [[ -n ${has_headers:-} ]] || install_latest linux-headers-amd64
  has_headers=yes
}

step_guest() {
  prepare_guest
  built
  quietly ninja -C build tests/guest/cameras tests/guest/stock
  tests/guest/boot build build-guest
}

step_guest-sanitizers() {
  prepare_guest
  built
  asan_build
  quietly ninja -C build-asan tests/guest/cameras
  tests/guest/boot build build-guest build-asan
}

# Usage: arm_build ARCHITECTURE [TARGET...]
arm_build() {
  need "${PROJECT_PACKAGES[@]}"
  cross_setup "$1" "$PWD/build-$1" >/dev/null
  quietly ninja -C "build-$1/build" "${@:2}"
}

arm_tests() {
  arm_build "$1"
  meson test -C "build-$1/build" --no-rebuild --print-errorlogs
}

step_arm64() {
  arm_tests arm64
  # The Raspberry Pi 3 and 4 would die on any of these.
  aarch64-linux-gnu-objdump -d build-arm64/build/libgstbayerpacked.so >build-arm64/plugin.s
  grep -qP '\ttbl\t' build-arm64/plugin.s
  if grep -P '\t(aes|sha|pmull|eor3|bcax|sqrdml[as]h)\w*\t' build-arm64/plugin.s; then
    return 1
  fi
}

step_armhf() { arm_tests armhf; }

# Usage: on_debian13 STEP. With that release's compilers and libraries, Highway 1.2 among them.
on_debian13() {
  local copy
  copy=$(copy_of_sources)
  in_root trixie "$copy" "cd /home/gst-bayerpacked && .ci/run $1" 2>&1 | sed 's/^/  /'
  rm -rf "$(dirname "$copy")"
}

step_arm64-debian13() { on_debian13 arm64; }

step_armhf-debian13() { on_debian13 armhf; }

step_subproject() {
  need "${PROJECT_PACKAGES[@]}" ccache git
  tests/install/folder
  tests/install/subproject
}

# Its plugins must load there, from the folder that GStreamer has them in.
check_arm_package() {
  local sysroot=$PWD/build-$1/sysroot triplet unpacked plugin
  triplet=$(triplet_of "$1")
  unpacked=$(mktemp -d)
  dpkg-deb -x "$2" "$unpacked"
  [[ $(dpkg-deb -f "$2" Architecture) == "$1" && $(dpkg-deb -f "$2" Depends) == *liborc*libtiff* ]]
  for plugin in bayerpacked:bayerdevelop bayerdng:bayerdngenc v4l2packed:v4l2packedsrc; do
    GST_REGISTRY_DISABLE=yes "qemu-${triplet%%-*}" -L "$sysroot" "$sysroot/usr/bin/gst-inspect-1.0" \
      "$unpacked/usr/lib/$triplet/gstreamer-1.0/libgst${plugin%:*}.so" | grep "${plugin#*:}" >/dev/null
  done
  rm -rf "$unpacked"
}

step_package() {
  built
  local folder
  folder=$(mktemp -d)
  (cd "$folder" && "$OLDPWD/run" package)
  # shellcheck disable=SC2016 # for the shell in the root
  in_root bookworm "$folder"/*.deb '
    cd /home
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends ./*.deb >/dev/null 2>&1
    head -c 2592000 /dev/urandom >dump.raw
    env -i /usr/bin/gst-launch-1.0 -q filesrc location=dump.raw ! \
      bayerpackedparse format=pBAA width=1920 height=1080 ! bayerpackedunpack ! bayer2rgb ! \
      videoconvert ! pngenc ! filesink location=dump.png
    test "$(stat -c %s dump.png)" -gt 1000000
    for element in v4l2packedsrc bayerdngenc; do env -i /usr/bin/gst-inspect-1.0 $element >/dev/null; done'
  local architecture
  for architecture in arm64 armhf; do
    (cd "$folder" && quietly "$OLDPWD/run" package $architecture)
    check_arm_package $architecture "$folder"/*_$architecture.deb
  done
  rm -rf "$folder"
}

step_debian13() {
  as_newcomer trixie 'build/tests/check/bayer2rgb | grep "takes 16 bits"'
}

step_debian12() { as_newcomer bookworm true; }

# Only a short name for two steps.
step_arm() {
  step_arm64
  step_armhf
}

step_instructions() {
  need llvm
  arm_build arm64 tests/benchmarks/instructions
  tests/benchmarks/count_instructions.py build-arm64/sysroot build-arm64/build/tests/benchmarks/instructions
}
