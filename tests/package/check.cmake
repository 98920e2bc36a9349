# Installs the build in BUILD, moves the installation, and builds and runs this folder's project on it.
set(work ${BUILD}/package-test)
file(REMOVE_RECURSE ${work})

function(run)
  execute_process(COMMAND ${ARGV} OUTPUT_VARIABLE output ERROR_VARIABLE errors RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${ARGV} failed:\n${output}${errors}")
  endif()
  set(output "${output}" PARENT_SCOPE)
endfunction()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/staged)
file(RENAME ${work}/staged ${work}/prefix)
run(${work}/prefix/bin/arbopt --version)

file(GLOB headers ${work}/prefix/include/arbopt/*)
foreach(header ${headers})
  file(STRINGS ${header} includes REGEX "^#include")
  list(FILTER includes EXCLUDE REGEX "^#include (<[a-z_]+>|\"arbopt/[a-z_]+\\.hpp\")$")
  if(includes)
    message(FATAL_ERROR "${header} exposes a dependency: ${includes}")
  endif()
endforeach()

run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR} -B ${work}/build -G ${GENERATOR}
  -DCMAKE_PREFIX_PATH=${work}/prefix)
run(${CMAKE_COMMAND} --build ${work}/build)
run(${work}/build/shifts)
set(expected "optimal 3\n3 ann=late\n4 ann=early\n6 ann=night\none to a shift on ann, bob\nno such file\n")
if(NOT output STREQUAL expected)
  message(FATAL_ERROR "expected:\n${expected}but got:\n${output}")
endif()
file(REMOVE_RECURSE ${work})
