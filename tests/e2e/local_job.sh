#!/usr/bin/env bash
# jobs/local.sh, and the search for missing packages that it shares with the test scripts.
source "$(dirname "$0")/../lib.sh"
export BUILD

# A copy of the scripts, so that sweeps/ is not the real one, and a cmake that keeps the build.
make_checkout() {
    mkdir -p "my checkout/src" bin
    cp -r "$ROOT/jobs" "my checkout"
    cp -r "$ROOT/src/packaging" "my checkout/src"
    ln -s "$(type -P true)" bin/cmake
    mkdir "my checkout/build" && ln -s "$LLSWEEP" "my checkout/build/llsweep"
    PATH=$PWD/bin:$PATH BUILD="$PWD/my checkout/build"
}

test_it_sweeps_and_prints_the_primes() {
    make_checkout
    run "my checkout/jobs/local.sh" 2-130
    expect_status 0
    expect_stdout "Primes found: 12"
    expect_stdout "M2 M3 M5 M7 M13 M17 M19 M31 M61 M89 M107 M127"
    expect_equal "$(columns number "my checkout/sweeps/sweep_2-130.csv" | wc -l)" 31
}

test_it_passes_options_on() {
    make_checkout
    run "my checkout/jobs/local.sh" fermat 0-6 --output "a b.csv" --test pepin
    expect_status 0
    expect_stdout "F0 F1 F2 F3 F4"
    expect_in "a b.csv" ",pepin,"
}

test_bad_input_is_refused() {
    make_checkout
    run "my checkout/jobs/local.sh" abc
    expect_status 2
    expect_stderr abc
    run "my checkout/jobs/local.sh" 2-100 -o
    expect_status 2
    expect_stderr "needs a file name"
    run "my checkout/jobs/local.sh" 2-100 -o -
    expect_status 2
    expect_stderr "must be a file"
    run "my checkout/jobs/local.sh"
    expect_status 2
    expect_stderr "Usage:"
}

# require_with_stand_ins SUDO_STATUS NEED...: the stand-in for apt-get can provide only "widget".
require_with_stand_ins() {
    mkdir bin
    cat >bin/apt-get <<END
#!/bin/sh
echo "\$*" >>"$PWD/apt.log"
case "\$*" in *install*widget-tools*) ln -s "$(type -P true)" "$PWD/bin/widget" ;; esac
END
    cat >bin/sudo <<END
#!/bin/sh
[ "\$1" != -n ] || exit $1
exec "\$@"
END
    chmod +x bin/*
    run env PATH="$PWD/bin:$PATH" bash -ec "source '$ROOT/src/packaging/prepare.sh'; require ${*:2}"
}

test_nothing_is_installed_when_nothing_is_missing() {
    require_with_stand_ins 0 bash:bash libgmp-dev:gmp.h libopenmpi-dev:mpi.h
    expect_status 0
    [[ ! -e apt.log && ! -s stderr ]]
}

test_missing_packages_are_announced_and_installed_from_fresh_lists() {
    require_with_stand_ins 0 bash:bash widget-tools:widget
    expect_status 0
    expect_stderr "Installing missing packages with apt-get: widget-tools"
    expect_equal "$(grep -oE 'update$|install .*' apt.log | xargs)" \
        "update install -y --no-install-recommends widget-tools"
}

test_what_cannot_be_installed_is_named() {
    require_with_stand_ins 1 bash:bash libgadget-dev:gadget.h gizmo-bin:gizmo
    expect_status 1
    expect_stderr "Missing: gadget.h gizmo"
    expect_stderr "apt-get install libgadget-dev gizmo-bin"
    ((EUID == 0)) || [[ ! -e apt.log ]]
}

run_tests
