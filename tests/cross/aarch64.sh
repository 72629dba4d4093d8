#!/usr/bin/env bash
# Cross-compiles the mathematics for aarch64 and runs its self-test under qemu-user.
set -euo pipefail
source "$(dirname "$0")/../../src/packaging/prepare.sh"

SYSROOT=$CACHE/arm64

# Unpacks Debian's GMP for arm64. Private package lists leave the system's architectures alone.
fetch_gmp() (
    mkdir -p "$CACHE"
    work=$(mktemp -d "$CACHE/fetch.XXXXXX")
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    mkdir -p lists/partial cache
    apt=(apt-get -qq -o Acquire::Retries=5 -o APT::Sandbox::User="$(id -un)"
        -o Dir::State::Lists="$work/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$work/cache"
        -o APT::Architecture=arm64 -o APT::Architectures=arm64)
    "${apt[@]}" update || true
    "${apt[@]}" download libgmp-dev:arm64
    dpkg-deb --extract libgmp-dev_*.deb root
    mv -T root "$SYSROOT"
)

[[ -d $SYSROOT ]] || fetch_gmp
build "$BUILD/aarch64" bare_selftest -DLLSWEEP_PROGRAM=OFF -DLLSWEEP_WERROR=ON \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_EXE_LINKER_FLAGS=-static \
    -DGMP_INCLUDE_DIR="$SYSROOT/usr/include/aarch64-linux-gnu" \
    -DGMP_LIBRARY="$SYSROOT/usr/lib/aarch64-linux-gnu/libgmp.a"
qemu-aarch64 "$BUILD/aarch64/bare_selftest" | tee "$BUILD/aarch64/selftest.log"
grep -q generic "$BUILD/aarch64/selftest.log"
