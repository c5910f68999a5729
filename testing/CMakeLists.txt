find_package(Iconv REQUIRED)
add_library(test_support INTERFACE)
target_link_libraries(test_support INTERFACE
  squall_library squall_private BZip2::BZip2 Iconv::Iconv m)

# Each fuzz target, under libFuzzer or else under the seeded driver.
set(fuzz_targets bzip2 level2 store csv nrrd)
foreach(target IN LISTS fuzz_targets)
  if(SQUALL_FUZZ)
    set(program fuzz_${target})
    add_executable(${program} fuzz/${target}.c)
    target_link_options(${program} PRIVATE -fsanitize=fuzzer)
  else()
    set(program mutate_${target})
    add_executable(${program} fuzz/${target}.c fuzz/mutate.c)
  endif()
  target_link_libraries(${program} PRIVATE test_support)
  if(target STREQUAL "csv")
    target_sources(${program} PRIVATE ../tools/csv.c ../tools/columns.c)
  endif()
endforeach()
if(SQUALL_FUZZ)
  return()
endif()

set(SQUALL_TEST_PYTHON "${PROJECT_SOURCE_DIR}/build/venv/bin/python" CACHE FILEPATH
  "A Python with the packages of testing/requirements.txt")
set(scratch "${PROJECT_BINARY_DIR}/testing/scratch")
file(MAKE_DIRECTORY "${scratch}")

set(seconds 600)
if(CMAKE_CROSSCOMPILING)
  set(seconds 3600) # under an emulator
endif()

function(squall_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN} ${only_in} WORKING_DIRECTORY "${scratch}")
  set_property(TEST ${name} PROPERTY TIMEOUT ${seconds})
  if(name MATCHES "mosaic|parallel|toolbar|examples|volume|real_files|storm|bzip2|oclgrind") # the slow ones start first
    set_property(TEST ${name} PROPERTY COST 100)
  endif()
  # Tests run side by side, where threads that spin only slow each other.
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    "SQUALL=$<TARGET_FILE:squall>" "XDG_CACHE_HOME=${scratch}/cache" OMP_WAIT_POLICY=passive
    "SQUALL_TEST_PYTHON=${SQUALL_TEST_PYTHON}" "CC=${CMAKE_C_COMPILER}"
    PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OPENBLAS_NUM_THREADS=1
    PYTHONDONTWRITEBYTECODE=1 PYART_QUIET=1 "PYTHONPATH=${PROJECT_SOURCE_DIR}/testing"
    $<$<BOOL:${SQUALL_PLUGIN}>:SQUALL_PLUGIN=${PROJECT_BINARY_DIR}/lib/paraview/Squall/Squall.so>)
endfunction()

pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
# cmocka 2 has new names for some assertions, which Debian's lacks.
target_compile_options(PkgConfig::cmocka INTERFACE -Wno-deprecated-declarations)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(program "${source}" NAME_WE)
  add_executable(${program} "${source}")
  target_link_libraries(${program} PRIVATE test_support PkgConfig::cmocka)
  string(REPLACE "test_" "unit." name ${program})
  squall_add_test(${name} ${program})
endforeach()

target_link_libraries(test_figure PRIVATE squall_figure PkgConfig::FigureLibraries)
target_link_libraries(test_products PRIVATE squall_export squall_figure)
# Fontconfig keeps its configuration until the process ends.
set_property(TEST unit.figure unit.products APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT SQUALL_SANITIZE)
  add_executable(test_kernels_by_halves unit/test_kernels.c unit/halves.c)
  set_source_files_properties(unit/halves.c PROPERTIES
    COMPILE_OPTIONS "-O1;-mavx2;-mfma;-ffp-contract=off;-Wno-psabi")
  target_link_libraries(test_kernels_by_halves PRIVATE test_support PkgConfig::cmocka)
  target_link_options(test_kernels_by_halves PRIVATE -Wl,--wrap=sq_choose_isa)
  squall_add_test(unit.kernels_by_halves test_kernels_by_halves)
endif()

# Only the pool is instrumented, since ThreadSanitizer cannot see how GCC's OpenMP orders threads.
# It has no runtime for musl, and does not run under an emulator.
include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ stdio.h has_glibc)
if(has_glibc AND NOT SQUALL_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  add_executable(test_pool_races threads/pool.c ../core/render/pool.c ../core/render/slot.c)
  target_compile_options(test_pool_races PRIVATE -fsanitize=thread -fopenmp-simd -O1 -g1)
  target_link_options(test_pool_races PRIVATE -fsanitize=thread)
  target_link_libraries(test_pool_races PRIVATE test_support PkgConfig::cmocka)
  # It also needs fixed addresses where the kernel spreads them widely. A container may forbid that.
  execute_process(COMMAND setarch -R true RESULT_VARIABLE refused OUTPUT_QUIET ERROR_QUIET)
  if(NOT refused)
    set(fixed_addresses setarch -R)
  endif()
  squall_add_test(threads.pool ${fixed_addresses} $<TARGET_FILE:test_pool_races>)
  set_property(TEST threads.pool APPEND PROPERTY ENVIRONMENT OMP_NUM_THREADS=1)
endif()

set(pytest "${SQUALL_TEST_PYTHON}" -m pytest -q -rs --tb=short -p no:cacheprovider
  -o tmp_path_retention_policy=failed)
set(pvpython "${CMAKE_CURRENT_SOURCE_DIR}/paraview/with_display" pvpython --dr)
add_subdirectory(devices)
add_subdirectory(cuda)
add_subdirectory(opencl)

if(SQUALL_SANITIZE)
  squall_add_test(mutate.seeds
    "${SQUALL_TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds.py" "$<TARGET_FILE:squall>" seeds)
  set_property(TEST mutate.seeds PROPERTY FIXTURES_SETUP seeds)
  foreach(target IN LISTS fuzz_targets)
    squall_add_test(mutate.${target} mutate_${target} seeds/${target} 40)
    set_property(TEST mutate.${target} PROPERTY FIXTURES_REQUIRED seeds)
  endforeach()
  squall_add_test(mutate.hdf ${pytest} "--basetemp=${scratch}/mutate.hdf" -k odd_attributes
    "${CMAKE_CURRENT_SOURCE_DIR}/command/test_hdf_damage.py")
  return()
endif()

add_executable(count_stages matrix/stages.c)
target_link_libraries(count_stages PRIVATE test_support)
if(CMAKE_CROSSCOMPILING)
  squall_add_test(arm.against_host ${pytest} -s "${CMAKE_CURRENT_SOURCE_DIR}/matrix/test_arm.py")
  set_property(TEST arm.against_host PROPERTY COST 200)
  set_property(TEST arm.against_host APPEND PROPERTY ENVIRONMENT "SQUALL_ARM=${PROJECT_BINARY_DIR}/.."
    "SQUALL=${PROJECT_BINARY_DIR}/../host/bin/squall" "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}:${CMAKE_CURRENT_SOURCE_DIR}/command")
  return()
endif()

foreach(program frames splats storm motion winds)
  add_executable(bench_${program} bench/${program}.c)
  target_link_libraries(bench_${program} PRIVATE test_support)
endforeach()
add_executable(bench_device bench/device.c)
target_link_libraries(bench_device PRIVATE test_support)
target_link_options(bench_device PRIVATE LINKER:--wrap=sq_open_device)
# The peers in this one get their threads from OpenMP.
if(TARGET OpenMP::OpenMP_C)
  add_executable(bench_tool bench/tool.c)
  target_link_libraries(bench_tool PRIVATE test_support OpenMP::OpenMP_C)
endif()

file(GLOB command_tests CONFIGURE_DEPENDS command/test_*.py)
if(NOT SQUALL_MPI OR NOT MPI_C_COMPILER)
  list(FILTER command_tests EXCLUDE REGEX "/test_ranks\\.py$")
endif()
foreach(script IN LISTS command_tests)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "command.\\1" name "${script}")
  squall_add_test(${name} ${pytest} "--basetemp=${scratch}/${name}" "${script}")
endforeach()

squall_add_test(install ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/install/test_install.py")
squall_add_test(abi ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/install/test_abi.py")
squall_add_test(layout ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/layout/test_layout.py")

if(SQUALL_PLUGIN OR SQUALL_VTK)
  add_subdirectory(vtk)
endif()
if(SQUALL_PLUGIN)
  file(GLOB paraview_tests CONFIGURE_DEPENDS paraview/test_*.py)
  foreach(script IN LISTS paraview_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "paraview.\\1" name "${script}")
    squall_add_test(${name} ${pvpython} "${script}")
  endforeach()
endif()
