cmake_minimum_required(VERSION 3.16)
project(llsweep VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Sweeps ranges of exponents for Mersenne primes on HPC clusters")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(LLSWEEP_TESTS "Build the tests, which need Criterion" OFF)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
add_compile_definitions(_GNU_SOURCE LLSWEEP_VERSION="${PROJECT_VERSION}")
include_directories(src include)

find_package(Threads REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(HWLOC_LIBRARY hwloc REQUIRED)

include(src/arith/fft/kernels.cmake OPTIONAL)

# The mathematics, free of MPI and hwloc.
file(GLOB core_sources CONFIGURE_DEPENDS
     src/base/*.c src/arith/*.c src/arith/fft/*.c src/primality/*.c src/factor/*.c)
add_library(llsweep_core STATIC ${core_sources} ${LLSWEEP_KERNEL_OBJECTS})
target_link_libraries(llsweep_core PUBLIC ${GMP_LIBRARY} Threads::Threads m)

# All of the program but main, so that the tests can link it.
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS
     src/store/*.c src/report/*.c src/cluster/*.c src/cli/*.c)
list(FILTER program_sources EXCLUDE REGEX "/main\\.c$")
add_library(llsweep_program OBJECT ${program_sources})
target_link_libraries(llsweep_program PUBLIC llsweep_core MPI::MPI_C ${HWLOC_LIBRARY})

add_executable(llsweep src/cli/main.c)
target_link_libraries(llsweep PRIVATE llsweep_program)

if(LLSWEEP_TESTS)
  find_library(CRITERION_LIBRARY criterion REQUIRED)
  file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS tests/unit/*.c)
  add_executable(unit_tests ${unit_sources})
  target_include_directories(unit_tests PRIVATE tests/unit)
  target_compile_definitions(unit_tests PRIVATE FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures")
  target_link_libraries(unit_tests PRIVATE llsweep_program ${CRITERION_LIBRARY})
endif()
