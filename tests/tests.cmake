# Programs that only the tests use.

if(LLSWEEP_TESTS)
  require_library(criterion criterion/criterion.h)
  file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS tests/unit/*.c)
  add_executable(unit_tests ${unit_sources} ${api_sources})
  target_include_directories(unit_tests PRIVATE tests/unit)
  target_compile_definitions(unit_tests PRIVATE FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures")
  target_link_libraries(unit_tests PRIVATE llsweep_program deps::criterion)

  # Faults are injected at link time, so the released program has no way to cause one.
  file(GLOB fault_sources CONFIGURE_DEPENDS tests/faults/*.c)
  target_sources(unit_tests PRIVATE tests/faults/faulty_ring.c tests/faults/fickle_teams.c)
  add_executable(llsweep_faulty src/cli/main.c ${fault_sources})
  target_link_libraries(llsweep_faulty PRIVATE llsweep_program)
  foreach(target unit_tests llsweep_faulty)
    target_include_directories(${target} PRIVATE tests)
    target_link_options(${target} PRIVATE LINKER:--wrap=ring_open,--wrap=pages_allocate)
  endforeach()

  target_link_options(llsweep_faulty PRIVATE
                      LINKER:--wrap=residue_fingerprint,--wrap=first_divisor
                      LINKER:--wrap=open,--wrap=access,--wrap=lstat,--wrap=stat
                      LINKER:--wrap=team_trial_run,--wrap=clock_seconds,--wrap=clock_sleep)
  target_link_options(unit_tests PRIVATE
                      LINKER:--wrap=fft_ring_open,--wrap=clock_seconds,--wrap=jacobi_seconds
                      LINKER:--wrap=world_send,--wrap=world_receive,--wrap=world_abort)

  add_executable(near_factors tests/reference/near_factors.c)
  target_link_libraries(near_factors PRIVATE llsweep_core)

  file(GLOB examples CONFIGURE_DEPENDS docs/examples/*.c)
  foreach(source IN LISTS examples)
    get_filename_component(name "${source}" NAME_WE)
    add_executable(example_${name} "${source}")
    target_link_libraries(example_${name} PRIVATE llsweep_library)
  endforeach()
endif()

if(LLSWEEP_FUZZ)
  target_compile_options(llsweep_program PRIVATE -fsanitize=fuzzer-no-link)
  set_source_files_properties(src/proof/proof_file.c src/proof/verifier.c
                              PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
  file(GLOB fuzzers CONFIGURE_DEPENDS tests/fuzz/*_fuzz.c)
  foreach(source IN LISTS fuzzers)
    get_filename_component(name "${source}" NAME_WE)
    add_executable(${name} "${source}")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${name} PRIVATE llsweep_program)
  endforeach()
endif()

# These need only the core, and are built on request or with the tests.
if(NOT LLSWEEP_TESTS)
  set(on_request EXCLUDE_FROM_ALL)
endif()
add_executable(bare_selftest ${on_request} tests/cross/bare_selftest.c)
add_executable(bench_checks ${on_request} tests/bench/checks.c)
add_executable(bench_limits ${on_request} tests/bench/limits.c)
foreach(target bare_selftest bench_checks bench_limits)
  target_link_libraries(${target} PRIVATE llsweep_core)
endforeach()
target_link_options(bench_checks PRIVATE LINKER:--wrap=ring_open)
