cmake_minimum_required(VERSION 3.18)
project(llsweep VERSION 1.2.0 LANGUAGES C
        DESCRIPTION "Sweeps ranges of exponents for Mersenne primes on HPC clusters")

option(LLSWEEP_PROGRAM "Build the program, which needs MPI and hwloc, beside the library" ON)
option(LLSWEEP_TESTS "Build the tests, which need Criterion" OFF)
option(LLSWEEP_WERROR "Treat warnings as errors" OFF)
option(LLSWEEP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LLSWEEP_SANITIZE_THREADS "Build with ThreadSanitizer instead" OFF)
option(LLSWEEP_FUZZ "Build the libFuzzer targets, with sanitizers; needs clang" OFF)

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
# An installed program keeps finding libraries that came from modules.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
add_compile_definitions(_GNU_SOURCE LLSWEEP_VERSION="${PROJECT_VERSION}")
include_directories(src include)
include(src/arith/floating_point.cmake)

if(LLSWEEP_WERROR)
  add_compile_options(-Werror)
endif()
if(LLSWEEP_SANITIZE OR LLSWEEP_FUZZ)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
elseif(LLSWEEP_SANITIZE_THREADS)
  add_compile_options(-g1 -fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()

# Defines the target deps::NAME. Environment modules announce a library through CMAKE_PREFIX_PATH,
# NAME_ROOT or the compiler's own search paths, so all of them come before the system's copy.
function(require_library name header)
  string(TOUPPER ${name} NAME)
  find_path(${NAME}_INCLUDE_DIR ${header} REQUIRED PATH_SUFFIXES include
            HINTS ENV ${NAME}_ROOT ENV CPATH ENV C_INCLUDE_PATH)
  find_library(${NAME}_LIBRARY ${name} REQUIRED PATH_SUFFIXES lib64 lib
               HINTS ENV ${NAME}_ROOT ENV LIBRARY_PATH ENV LD_LIBRARY_PATH)
  add_library(deps::${name} UNKNOWN IMPORTED)
  set_target_properties(deps::${name} PROPERTIES
                        IMPORTED_LOCATION "${${NAME}_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${${NAME}_INCLUDE_DIR}")
endfunction()

function(require_recent_hwloc)
  require_library(hwloc hwloc.h)
  file(STRINGS "${HWLOC_INCLUDE_DIR}/hwloc.h" definition REGEX "^#define +HWLOC_API_VERSION ")
  string(REGEX MATCH "0x[0-9A-Fa-f]+" version "${definition}")
  if(NOT version GREATER_EQUAL 0x00020100)
    message(FATAL_ERROR "llsweep needs hwloc 2.1 or later, but the one in ${HWLOC_INCLUDE_DIR} is "
                        "older. Load a newer module or set HWLOC_ROOT, and remove the build folder.")
  endif()
endfunction()

find_package(Threads REQUIRED)
require_library(gmp gmp.h)
link_libraries(deps::gmp Threads::Threads m)

include(src/arith/fft/kernels.cmake)
if(LLSWEEP_SANITIZE OR LLSWEEP_SANITIZE_THREADS OR LLSWEEP_FUZZ)
  # An instrumented kernel takes minutes to compile if inlined, and runs many times slower if not.
  # The sanitizers see the same accesses either way.
  foreach(isa IN LISTS kernel_isas)
    target_compile_options(kernel_${isa} PRIVATE -O1 -Dalways_inline=unused
                           $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  endforeach()
endif()

# The mathematics, free of MPI and hwloc.
file(GLOB core_sources CONFIGURE_DEPENDS
     src/base/*.c src/arith/*.c src/arith/fft/*.c src/engine/*.c src/computation/*.c
     src/primality/*.c src/factor/*.c src/factor/*/*.c src/proof/*.c
     src/search/*.c src/selftest/*.c)
list(FILTER core_sources EXCLUDE REGEX "/divides_vector\\.c$")
if(TARGET kernel_avx2)
  target_sources(kernel_avx2 PRIVATE src/factor/candidates/divides_vector.c)
  target_sources(kernel_avx512 PRIVATE src/factor/candidates/divides_vector.c)
endif()
add_library(llsweep_core STATIC ${core_sources} ${LLSWEEP_KERNEL_OBJECTS})

# The public library.
file(GLOB api_sources CONFIGURE_DEPENDS src/api/*.c)
add_library(llsweep_library SHARED ${api_sources})
target_link_libraries(llsweep_library PRIVATE llsweep_core)
target_link_options(llsweep_library PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/packaging/exports.map")
set_target_properties(llsweep_library PROPERTIES
                      OUTPUT_NAME llsweep EXPORT_NAME llsweep C_VISIBILITY_PRESET default
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      INTERFACE_LINK_LIBRARIES "")

if(LLSWEEP_PROGRAM)
  find_package(MPI REQUIRED COMPONENTS C)
  require_recent_hwloc()

  # All of the program but main, so that the tests can link it.
  file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS
       src/text/*.c src/provenance/*.c src/record/*.c src/row/*.c
       src/input/*.c src/checkpoint/*.c src/table/*.c src/schedule/*.c
       src/published/*.c src/verification/*.c src/cluster/*.c src/report/*.c src/cli/*.c)
  list(FILTER program_sources EXCLUDE REGEX "/main\\.c$")
  add_library(llsweep_program OBJECT ${program_sources})
  target_link_libraries(llsweep_program PUBLIC llsweep_core MPI::MPI_C deps::hwloc)

  set(commit_header "${PROJECT_BINARY_DIR}/generated/commit.h")
  add_custom_target(commit_header BYPRODUCTS "${commit_header}" VERBATIM
                    COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
                            "-DHEADER=${commit_header}"
                            -P "${PROJECT_SOURCE_DIR}/src/provenance/commit.cmake")
  add_dependencies(llsweep_program commit_header)
  set_source_files_properties(src/provenance/version.c PROPERTIES
                              INCLUDE_DIRECTORIES "${PROJECT_BINARY_DIR}/generated")

  add_executable(llsweep src/cli/main.c)
  target_link_libraries(llsweep PRIVATE llsweep_program)
endif()

include(tests/tests.cmake)
include(src/packaging/install.cmake)
