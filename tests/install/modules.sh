#!/usr/bin/env bash
# Installs the build, and uses it through its modulefile: with Lmod if that is here, and otherwise
# with Environment Modules. Also holds the EasyBuild recipe to the project's version.
source "$(dirname "$0")/../lib.sh"

VERSION=$("$LLSWEEP" --version | cut -d' ' -f2)
MODULEFILES=share/llsweep/modulefiles
TOOL=${LMOD_CMD:-/usr/share/lmod/lmod/libexec/lmod}
[[ -x $TOOL ]] || TOOL=${MODULES_CMD:-modulecmd}
export MODULEPATH='' LMOD_IGNORE_CACHE=1 MODULES_VERBOSITY=concise

module() {
    local code
    code=$("$TOOL" bash "$@") || return
    # Environment Modules reports a failure in the code that it prints.
    eval "$code"
}

tool_is_lmod() {
    [[ $TOOL == */lmod ]]
}

install_into() {
    cmake --install "$BUILD" --prefix "$1" >install.log
}

load_from() {
    module use "$1"
    module load "llsweep/$VERSION"
}

# link_modulefile PREFIX: puts it among a site's modules, in the folder site.
link_modulefile() {
    mkdir -p site/llsweep
    ln -sfr "$1/$MODULEFILES/llsweep/$VERSION" site/llsweep/
}

# expect_refusal MODULE_FOLDER MESSAGE
expect_refusal() {
    ! load_from "$1" 2>stderr || fail "the module loaded"
    tr -s ' \n' ' ' <stderr >message
    expect_in message "$2"
    [[ $PATH != *"$PWD"* ]] || fail "PATH was changed: $PATH"
}

expect_example_runs() {
    run "$1"
    expect_status 0
    expect_stdout prime
}

# expect_tree_is_in_use PREFIX
expect_tree_is_in_use() {
    expect_equal "$(command -v llsweep)" "$1/bin/llsweep"
    run llsweep sweep 127
    expect_stdout M127,127,prime
    expect_equal "$(man -w llsweep)" "$1/share/man/man1/llsweep.1"
    expect_equal "$LLSWEEP_JOBS" "$1/share/llsweep/jobs"
    expect_equal "$(pkg-config --modversion llsweep)" "$VERSION"
    cc -o example "$ROOT/docs/examples/primes.c" -lllsweep
    expect_example_runs ./example
    run ldd example
    expect_stdout "$1/lib"
}

test_the_module_gives_the_prefix_of_the_install() {
    install_into "$PWD/prefix"
    load_from "$PWD/prefix/$MODULEFILES"
    expect_tree_is_in_use "$PWD/prefix"
    LLSWEEP=llsweep run_ranks 2 sweep 2-130 -o t.csv
    expect_status 0
    expect_equal "$(columns exponent,verdict t.csv | sed -n 's/,prime$//p' | xargs)" \
        "2 3 5 7 13 17 19 31 61 89 107 127"
}

test_pkg_config_and_cmake_find_the_library() {
    local flags
    install_into "$PWD/prefix"
    load_from "$PWD/prefix/$MODULEFILES"
    # So that the compiler cannot find it without them.
    unset CPATH LIBRARY_PATH
    read -ra flags < <(pkg-config --cflags --libs llsweep)
    cc -o example "$ROOT/docs/examples/primes.c" "${flags[@]}"
    expect_example_runs ./example

    # CMake also looks beside the folders of PATH.
    PATH=${PATH#"$PWD/prefix/bin:"}
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(user C)
find_package(llsweep $VERSION REQUIRED)
add_executable(example "$ROOT/docs/examples/primes.c")
target_link_libraries(example llsweep::llsweep)
END
    run cmake -S . -B build
    expect_status 0
    run cmake --build build
    expect_status 0
    expect_example_runs build/example
}

test_a_tree_staged_with_destdir_and_then_moved() {
    DESTDIR=$PWD/stage install_into "$PWD/meant"
    mv "stage$PWD/meant" moved
    load_from "$PWD/moved/$MODULEFILES"
    expect_tree_is_in_use "$PWD/moved"
}

test_a_prefix_with_spaces() {
    install_into "$PWD/my  prefix"
    if tool_is_lmod; then
        # It reads no Tcl modulefile from a folder with a space in its path.
        link_modulefile "$PWD/my  prefix"
        load_from "$PWD/site"
    else
        load_from "$PWD/my  prefix/$MODULEFILES"
    fi
    expect_tree_is_in_use "$PWD/my  prefix"
}

# Through a link, since the tools expand variables and patterns in MODULEPATH.
test_a_prefix_that_looks_like_code() {
    local prefix="$PWD/[exec touch ran] \$x {a \$(touch ran) \`touch ran\` it's *"
    install_into "$prefix"
    link_modulefile "$prefix"
    load_from "$PWD/site"
    expect_tree_is_in_use "$prefix"
    [[ ! -e ran ]]
}

test_quotes_backslashes_and_accents_work_or_are_refused_under_lmod() {
    local prefix
    for prefix in "$PWD/a\"b" "$PWD/a\\tb" "$PWD/é"; do
        install_into "$PWD/plain"
        mv plain "$prefix"
        link_modulefile "$prefix"
        if tool_is_lmod; then
            expect_refusal "$PWD/site" "double quote or backslash"
        else
            load_from "$PWD/site"
            expect_tree_is_in_use "$prefix"
            module unload llsweep
        fi
    done
}

test_a_prefix_that_would_split_a_search_path_is_refused() {
    local prefix
    for prefix in a:b 'a;b' $'a\nb'; do
        install_into "$PWD/plain"
        mv plain "$prefix"
        link_modulefile "$prefix"
        expect_refusal "$PWD/site" "search paths cannot hold"
    done
}

test_a_linked_folder_works_and_a_copy_is_refused() {
    install_into "$PWD/prefix"
    cp -r "prefix/$MODULEFILES" copy
    (expect_refusal "$PWD/copy" "do not copy it")
    mkdir site
    ln -s "$PWD/prefix/$MODULEFILES/llsweep" site/
    load_from "$PWD/site"
    expect_tree_is_in_use "$PWD/prefix"
}

search_paths() {
    printenv | grep -E '^(LLSWEEP_JOBS|(|C|MAN|(LD_)?LIBRARY_|PKG_CONFIG_|CMAKE_PREFIX_)PATH)=' | sort
}

test_unloading_restores_the_environment() {
    install_into "$PWD/prefix"
    # Lmod drops a folder that PATH has twice.
    PATH=$(tr : '\n' <<<"$PATH" | awk '!seen[$0]++' | paste -sd:)
    search_paths >before
    load_from "$PWD/prefix/$MODULEFILES"
    expect_equal "$(search_paths | grep -cF "$PWD/prefix")" 8
    module unload llsweep
    search_paths >after
    expect_same after before
}

test_the_pages_of_the_system_stay_in_reach() {
    local before
    unset MANPATH
    before=$(manpath)
    install_into "$PWD/prefix"
    load_from "$PWD/prefix/$MODULEFILES"
    [[ $(manpath -q) == "$PWD/prefix/share/man:"*"$before" ]] || fail "man searches $(manpath -q)"
}

# install_modulefile_with CMAKE_OPTION...: replaces the one under prefix, without another build.
install_modulefile_with() {
    run cmake -S "$ROOT" -B build -DLLSWEEP_PROGRAM=OFF "$@"
    expect_status 0
    run cmake --install build --prefix "$PWD/prefix" --component modulefile
    expect_status 0
}

test_folders_of_the_sites_choosing() {
    local lib="[error code] \$x {/lib" include="$PWD/else where"
    install_into "$PWD/prefix"
    mkdir "prefix/${lib%/*}" prefix/deep
    mv prefix/lib* "prefix/$lib"
    mv prefix/include "$include"
    mv prefix/share prefix/deep/
    install_modulefile_with -DCMAKE_INSTALL_LIBDIR:PATH="$lib" \
        -DCMAKE_INSTALL_INCLUDEDIR:PATH="$include" -DCMAKE_INSTALL_DATAROOTDIR:PATH=deep/share
    load_from "$PWD/prefix/deep/$MODULEFILES"
    expect_equal "$(command -v llsweep)" "$PWD/prefix/bin/llsweep"
    cc -o example "$ROOT/docs/examples/primes.c" -lllsweep
    expect_example_runs ./example
}

test_the_library_alone_leaves_path_alone() {
    local before=$PATH
    install_into "$PWD/full"
    install_modulefile_with
    mv full/lib* full/include prefix/
    load_from "$PWD/prefix/$MODULEFILES"
    expect_equal "$PATH,${LLSWEEP_JOBS:-}" "$before,"
    cc -o example "$ROOT/docs/examples/primes.c" -lllsweep
    expect_example_runs ./example
}

test_needed_modules_come_and_go_with_it() {
    local name
    for name in compiler mpi; do
        mkdir -p "site/$name"
        printf '#%%Module\nsetenv HAS_%s yes\n' "${name^^}" >"site/$name/1"
    done
    install_into "$PWD/prefix"
    rm -r "prefix/$MODULEFILES"
    install_modulefile_with -DLLSWEEP_MODULES="compiler/1 mpi/1"
    module use "$PWD/site"
    module load compiler/1
    load_from "$PWD/prefix/$MODULEFILES"
    expect_equal "${HAS_COMPILER:-},${HAS_MPI:-}" yes,yes
    module unload llsweep
    expect_equal "${HAS_COMPILER:-},${HAS_MPI:-}" yes,
}

# EasyBuild finds a recipe by its file name, so that must agree too.
test_the_easybuild_recipe_has_the_version_of_the_project() {
    local recipe
    for recipe in "$ROOT"/src/packaging/*.eb; do
        expect_equal "$(grep '^version = ' "$recipe")" "version = '$VERSION'"
        expect_equal "${recipe##*/}" "llsweep-$VERSION-$(sed -nE \
            "s/^toolchain = \{'name': '(.*)', 'version': '(.*)'\}$/\1-\2/p" "$recipe").eb"
    done
}

test_the_citation_has_the_version_of_the_project() {
    expect_equal "$(grep '^version: ' "$ROOT/CITATION.cff")" "version: $VERSION"
}

run_tests
