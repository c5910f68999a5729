# libsquall: core/, reader/, dataset/ and simulate/, with no ParaView in it.
if(SQUALL_OPENMP)
  find_package(OpenMP QUIET COMPONENTS C)
endif()
find_package(Threads REQUIRED)
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SquallLibraries REQUIRED IMPORTED_TARGET
  libarchive libdeflate libzstd shapelib sqlite3 zlib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.c reader/*.c dataset/*.c simulate/*.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(core/render/kernel_avx2.c core/mosaic/fill_avx2.c PROPERTIES
    COMPILE_OPTIONS "-mavx2;-mfma;-mbmi2")
  set_source_files_properties(core/render/kernel_avx512.c PROPERTIES
    COMPILE_OPTIONS "-mavx512bw;-mavx512dq;-mavx512vl;-mfma;-mbmi2")
else()
  list(FILTER sources EXCLUDE REGEX "_avx[0-9]+\\.c$")
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(FILTER sources EXCLUDE REGEX "_neon\\.c$")
endif()

add_library(squall_private INTERFACE)
target_include_directories(squall_private INTERFACE core .)
target_compile_definitions(squall_private INTERFACE _GNU_SOURCE)

add_library(squall_library STATIC ${sources})
target_include_directories(squall_library PUBLIC
  core/include reader/include dataset/include simulate/include)
target_compile_definitions(squall_library PRIVATE SQUALL_VERSION="${PROJECT_VERSION}")
# These let loops with selects and square roots vectorise. NaN and infinity keep their meaning.
target_compile_options(squall_library PRIVATE -fno-math-errno -fno-trapping-math -fopenmp-simd)
# The compiler fuses no multiply with an add, so the same gates, codes and rays come out on any processor.
# The splatter is the exception: none of its pixels decides how another is drawn.
target_compile_options(squall_library PRIVATE -ffp-contract=off)
set_source_files_properties(core/splat/project.c core/splat/raster.c core/splat/splatter.c
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set(dependencies
  PkgConfig::SquallLibraries BZip2::BZip2 Threads::Threads ${CMAKE_DL_LIBS} m)
if(SQUALL_OPENMP AND OpenMP_C_FOUND)
  list(APPEND dependencies OpenMP::OpenMP_C)
else()
  message(STATUS "No OpenMP: parallel loops start POSIX threads")
endif()
target_link_libraries(squall_library PRIVATE squall_private ${dependencies})
set_target_properties(squall_library PROPERTIES OUTPUT_NAME squall)

# The same code for other programs. The command and the plugin keep their own copies.
if(NOT SQUALL_SANITIZE)
  add_library(squall_shared SHARED $<TARGET_OBJECTS:squall_library>)
  target_include_directories(squall_shared INTERFACE $<INSTALL_INTERFACE:include>)
  target_link_libraries(squall_shared PRIVATE ${dependencies})
  target_link_options(squall_shared PRIVATE
    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map" LINKER:-z,defs)
  set_target_properties(squall_shared PROPERTIES OUTPUT_NAME squall EXPORT_NAME squall
    LINKER_LANGUAGE C VERSION ${ABI_VERSION}.${PROJECT_VERSION} SOVERSION ${ABI_VERSION})
endif()
