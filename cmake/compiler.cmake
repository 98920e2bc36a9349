# Indices are 32-bit ints throughout, so comparing one with a container's size is routine.
add_compile_options(-Wall -Wextra -Wshadow -Wno-sign-compare -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises these falsely inside std::string and std::optional.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  # This one mistakes the sources of a unit (see compile_by_layer) for headers.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(ARBOPT_WERROR)
  add_compile_options(-Werror)
endif()
if(ARBOPT_SANITIZE)
  add_compile_options(-fsanitize=${ARBOPT_SANITIZE} -fno-sanitize-recover=all -Og -g1)
  add_link_options(-fsanitize=${ARBOPT_SANITIZE})
endif()
if(ARBOPT_CHECKS OR ARBOPT_SANITIZE)
  add_compile_definitions(ARBOPT_CHECKS _GLIBCXX_ASSERTIONS)
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

# The library's objects also go into the Python module. With hidden symbols, calls within the
# library stay direct, so position-independent code costs the command nothing.
set(ARBOPT_OBJECT_PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
