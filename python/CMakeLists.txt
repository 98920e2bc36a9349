find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "The headers of Python 3.11 or later are missing. On Debian or Ubuntu, run:\n"
    "  sudo apt-get install python3-dev\n")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS native/model.cpp native/module.cpp native/sums.cpp
  native/threads.cpp)
target_compile_definitions(_core PRIVATE ARBOPT_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE arbopt)
# The warnings are for this project's code.
target_compile_options(nanobind-static PRIVATE -w)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION arbopt)
  install(TARGETS arbopt_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
