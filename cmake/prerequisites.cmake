# Names all the missing system libraries at once, with the line that installs them. A header stands
# for each Debian package.
set(prerequisites
  coinor-libclp-dev=coin/ClpSimplex.hpp
  libabsl-dev=absl/container/flat_hash_map.h
  libboost-dev=boost/multiprecision/cpp_int.hpp
  libbz2-dev=bzlib.h
  libcadical-dev=cadical.hpp
  libcli11-dev=CLI/CLI.hpp
  libfmt-dev=fmt/format.h
  liblzma-dev=lzma.h
  libxsimd-dev=xsimd/xsimd.hpp
  libzstd-dev=zstd.h
  nlohmann-json3-dev=nlohmann/json.hpp
  zlib1g-dev=zlib.h)

set(missing "")
foreach(prerequisite ${prerequisites})
  string(REGEX MATCH "(.*)=(.*)" prerequisite ${prerequisite})
  set(package ${CMAKE_MATCH_1})
  find_path(ARBOPT_HEADERS_${package} ${CMAKE_MATCH_2})
  mark_as_advanced(ARBOPT_HEADERS_${package})
  if(NOT ARBOPT_HEADERS_${package})
    string(APPEND missing " ${package}")
  endif()
endforeach()
if(missing)
  message(FATAL_ERROR "arbopt needs system libraries that are missing. On Debian or Ubuntu, run:\n"
    "  sudo apt-get install${missing}\n")
endif()
