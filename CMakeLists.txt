cmake_minimum_required(VERSION 3.21)
project(pnx VERSION 0.1.0 DESCRIPTION "Exact post-Newtonian expansions" LANGUAGES CXX)

option(PNX_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PNX_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(PNX_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
set(PNX_SANITIZE "" CACHE STRING "The value of -fsanitize=, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# There are no modules, and scanning for them slows the build and confuses clang-tidy.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# A project that embeds pnx makes these choices itself.
if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
    endif()
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
    find_program(PNX_CCACHE ccache)
    if(PNX_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
        set(CMAKE_CXX_COMPILER_LAUNCHER "${PNX_CCACHE}")
    endif()
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(PnxTargetOptions)

find_package(Boost 1.81 CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(GMP REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(engine)
add_subdirectory(pn)
add_subdirectory(apps)

if(PNX_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(PNX_BUILD_BENCHMARKS)
    add_subdirectory(bench)
endif()
