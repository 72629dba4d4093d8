#!/usr/bin/env bash
# Installs the last commit as a user would, removes the checkout, and uses what is left.
source "$(dirname "$0")/../lib.sh"

PREFIX=$SCRATCH/moved-prefix
PACKAGES=$SCRATCH/packages

# GMP and hwloc as environment modules present them: one through CMake's path, one the compiler's.
make_modules() {
    local name header
    for name in gmp hwloc; do
        mkdir -p "$SCRATCH/$name"/{include,lib}
        header=$(cc -M -include "$name.h" -x c /dev/null | grep -o "/[^ ]*/$name\.h")
        cp "$header" "$SCRATCH/$name/include"
        cp -P "$(cc -print-file-name="lib$name.so")"* "$SCRATCH/$name/lib"
    done
}

install_from_a_clone() (
    cd "$SCRATCH"
    # As a site may set them. They must make no difference.
    export CFLAGS='-Ofast -ffast-math' LDFLAGS='-Ofast -ffast-math'
    git clone --quiet "file://$ROOT" checkout
    CMAKE_PREFIX_PATH=$SCRATCH/gmp CPATH=$SCRATCH/hwloc/include LIBRARY_PATH=$SCRATCH/hwloc/lib \
        cmake -S checkout -B checkout/build
    cp checkout/build/CMakeCache.txt modules-cache.txt
    BUILD=checkout/build checkout/jobs/local.sh 2-10 -o local.csv
    cmake --install checkout/build --prefix "$SCRATCH/after-local-job" &>after-local-job.log || true
    cmake --build checkout/build --parallel "$(nproc)"
    cmake --install checkout/build --prefix "$SCRATCH/prefix"
    mv prefix "$PREFIX"

    # The packages are made with the system's libraries, as a release is.
    cmake -S checkout -B checkout/build -U 'GMP_LIBRARY' -U 'HWLOC_LIBRARY'
    cmake --build checkout/build --parallel "$(nproc)"
    cpack --config checkout/build/CPackConfig.cmake -B "$PACKAGES"
    cpack --config checkout/build/CPackSourceConfig.cmake -B "$PACKAGES"
    git -C checkout ls-files | sort >tracked.txt
    rm -rf checkout
)

expect_two_ranks_sweep() {
    LLSWEEP=$1 run_ranks 2 sweep 2-700 -o t.csv
    expect_status 0
    expect_equal "$(columns exponent,verdict t.csv | sed -n 's/,prime$//p' | xargs)" \
        "2 3 5 7 13 17 19 31 61 89 107 127 521 607"
}

example_source() {
    compgen -G "$PREFIX/share/doc/llsweep/docs/examples/*.c" | head -n 1
}

test_the_prefix_sweeps_on_two_ranks() {
    expect_two_ranks_sweep "$PREFIX/bin/llsweep"
}

test_the_build_of_the_local_job_installs_whole() {
    expect_not_in "$SCRATCH/after-local-job.log" "CMake Error"
    expect_same <(cd "$SCRATCH/after-local-job" && find . | sort) <(cd "$PREFIX" && find . | sort)
}

test_fast_math_in_the_flags_does_no_harm() {
    local isa
    expect_in "$SCRATCH/modules-cache.txt" "CMAKE_C_FLAGS:STRING=-Ofast -ffast-math"
    "$PREFIX/bin/llsweep" sweep 4000-4500 --engine gmp >exact.csv 2>stderr
    for isa in $(instruction_sets); do
        run "$PREFIX/bin/llsweep" sweep 4000-4500 --engine fft --isa "$isa"
        expect_status 0
        expect_same_mathematics stdout exact.csv
        expect_equal "$(columns engine,errors stdout | sort -u)" fft,0
    done
}

test_the_library_leaves_the_arithmetic_of_its_user_alone() {
    cc -o probe "$ROOT/tests/install/floating_point_probe.c"
    run env LD_PRELOAD="$(echo "$PREFIX"/lib*/libllsweep.so)" ./probe
    expect_status 0
    expect_same stderr /dev/null
}

test_libraries_come_from_modules() {
    expect_in "$SCRATCH/modules-cache.txt" "GMP_INCLUDE_DIR:PATH=$SCRATCH/gmp/include"
    expect_in "$SCRATCH/modules-cache.txt" "HWLOC_INCLUDE_DIR:PATH=$SCRATCH/hwloc/include"
    expect_in "$SCRATCH/modules-cache.txt" "HWLOC_LIBRARY:FILEPATH=$SCRATCH/hwloc/lib/"
    run ldd "$PREFIX/bin/llsweep"
    expect_stdout "$SCRATCH/gmp/lib/libgmp"
}

test_the_deb_sweeps_on_two_ranks() {
    dpkg-deb --extract "$PACKAGES"/llsweep_*.deb root
    expect_two_ranks_sweep "$PWD/root/usr/bin/llsweep"
    [[ -x root/usr/share/llsweep/jobs/sweep.sbatch && -x root/usr/share/llsweep/jobs/array.sbatch ]]
    [[ -x root/usr/share/llsweep/jobs/stress.sbatch ]]
    [[ -f root/usr/share/bash-completion/completions/llsweep ]]
    compgen -G 'root/usr/share/man/man1/llsweep.1*' >/dev/null
}

test_the_deb_names_its_dependencies() {
    local package
    run dpkg-deb --field "$PACKAGES"/llsweep_*.deb Depends
    for package in libgmp libhwloc libopenmpi openmpi-bin; do
        expect_stdout "$package"
    done
}

test_the_source_archive_is_the_tracked_files() {
    tar -tzf "$PACKAGES"/llsweep-*.tar.gz | grep -v '/$' | cut -d/ -f2- | sort >archived.txt
    expect_same archived.txt "$SCRATCH/tracked.txt"
}

test_the_library_exports_its_header_and_nothing_else() {
    cc -E -P "$PREFIX/include/llsweep.h" | grep -oE '\bllsweep_\w+ ?\(' | tr -d ' (' | sort -u >declared
    nm -D --defined-only "$PREFIX"/lib*/libllsweep.so | awk '{ print $3 }' | sort >exported
    expect_same exported declared
    run ldd "$PREFIX"/lib*/libllsweep.so
    expect_not_in stdout libmpi
    expect_not_in stdout libhwloc
}

test_the_example_builds_with_pkg_config() {
    local libdir flags
    libdir=$(echo "$PREFIX"/lib*)
    read -ra flags < <(PKG_CONFIG_PATH=$libdir/pkgconfig pkg-config --cflags --libs llsweep)
    cc -o example "$(example_source)" "${flags[@]}"
    run env LD_LIBRARY_PATH="$libdir" ./example
    expect_status 0
    expect_stdout prime
}

test_the_example_builds_with_cmake() {
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(user C)
find_package(llsweep 1 REQUIRED)
add_executable(example "$(example_source)")
target_link_libraries(example llsweep::llsweep)
END
    run cmake -S . -B build -DCMAKE_PREFIX_PATH="$PREFIX"
    expect_status 0
    run cmake --build build
    expect_status 0
    run build/example
    expect_status 0
    expect_stdout prime
}

test_the_manual_renders_every_word_of_the_help() {
    local command
    run groff -man -ww -Tascii -P-cbou -rLL=200n "$PREFIX/share/man/man1/llsweep.1"
    expect_status 0
    expect_same stderr /dev/null
    tr -d ' \n' <stdout >manual
    for command in sweep fermat test lucas perfect plan status verify merge report export \
        selftest bench topology; do
        expect_in manual "$("$PREFIX/bin/llsweep" "$command" --help | sed 's/^Usage: //' | tr -d ' \n')"
    done
}

make_modules
# As a job, so that set -e holds inside it.
install_from_a_clone >"$SCRATCH/install.log" 2>&1 &
wait $! || fail "$(tail -n 40 "$SCRATCH/install.log")"
run_tests
