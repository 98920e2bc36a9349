# Read by find_package(arbopt). The headers need none of these, but the static library links to them.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(absl)
find_dependency(nlohmann_json)
find_dependency(ZLIB)
find_dependency(BZip2)
find_dependency(LibLZMA)

include(${CMAKE_CURRENT_LIST_DIR}/arbopt-targets.cmake)
