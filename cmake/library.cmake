find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(absl REQUIRED)

find_files(library_sources GLOB_RECURSE src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "^src/(cli|mpi|kernels/per_isa)/")

add_library(arbopt STATIC ${library_sources})
add_library(arbopt::arbopt ALIAS arbopt)
compile_by_layer(arbopt)
set_target_properties(arbopt PROPERTIES ${ARBOPT_OBJECT_PROPERTIES})
target_compile_features(arbopt PUBLIC cxx_std_20)
target_include_directories(arbopt PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(arbopt PRIVATE Threads::Threads fmt::fmt absl::flat_hash_map)

# File by file, most of the time would go into reading these again and again.
if(NOT ARBOPT_UNITY)
  target_precompile_headers(arbopt PRIVATE <algorithm> <atomic> <chrono> <cmath> <condition_variable>
    <functional> <map> <memory> <mutex> <optional> <span> <string> <thread> <vector> <fmt/format.h>)
endif()

find_library(CADICAL_LIBRARY cadical REQUIRED)
find_library(CLP_LIBRARY Clp REQUIRED)
find_library(COIN_UTILS_LIBRARY CoinUtils REQUIRED)
target_link_libraries(arbopt PRIVATE ${CADICAL_LIBRARY} ${CLP_LIBRARY} ${COIN_UTILS_LIBRARY})

# File formats.
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
target_link_libraries(arbopt PRIVATE ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA ${ZSTD_LIBRARY}
  nlohmann_json::nlohmann_json)
