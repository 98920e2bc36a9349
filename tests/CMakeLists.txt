find_package(GTest REQUIRED)

find_files(support_sources GLOB support/*.cpp)
add_library(test_support STATIC ${support_sources})
compile_by_layer(test_support)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_support PUBLIC ARBOPT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC arbopt fmt::fmt absl::flat_hash_map GTest::gtest_main)

# The sources of a folder that holds a *_test.cpp make one program, test_<folder>.
find_files(folders GLOB *)
foreach(folder ${folders})
  find_files(sources GLOB_RECURSE ${folder}/*.cpp)
  if(sources MATCHES "_test\\.cpp")
    add_executable(test_${folder} ${sources})
    compile_by_layer(test_${folder})
    target_link_libraries(test_${folder} PRIVATE test_support)
    add_test(NAME ${folder} COMMAND test_${folder})
  endif()
endforeach()

# The C++ examples, with a part of what each must print.
function(add_example name expected)
  add_executable(${name} ${PROJECT_SOURCE_DIR}/examples/${name}.cpp)
  target_link_libraries(${name} PRIVATE arbopt)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()
add_example(ranked_diagnosis "0.044227  (xor1|or1)\n0.008488  and1\n")
add_example(three_colours "^red, green, blue = .3, 1, 3. along")

# The command, from outside.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME cli COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/cli/command_test.py)
add_test(NAME process COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/process_test.py)
add_test(NAME competition
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/competition_test.py)
add_test(NAME alternatives
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/alternatives_test.py)
add_test(NAME sum_commands
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/sums_test.py)
set_tests_properties(alternatives cli process competition sum_commands PROPERTIES
  ENVIRONMENT "ARBOPT_COMMAND=$<TARGET_FILE:arbopt_cli>;ARBOPT_SANITIZE=${ARBOPT_SANITIZE}")

add_test(NAME layers COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/layers_test.py)

# The installed package, from a separate project.
if(NOT ARBOPT_SANITIZE)
  add_test(NAME package COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR}
    -DGENERATOR=${CMAKE_GENERATOR} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
  add_test(NAME long_proofs
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/mpi/long_proof_test.py)
  set_tests_properties(long_proofs PROPERTIES ENVIRONMENT "ARBOPT_COMMAND=$<TARGET_FILE:arbopt_cli>")
  if(MPI_CXX_FOUND)
    add_library(threadless_mpi MODULE mpi/threadless_mpi.cpp)
    target_link_libraries(threadless_mpi PRIVATE MPI::MPI_CXX)
    set_property(TEST long_proofs APPEND PROPERTY
      ENVIRONMENT "ARBOPT_THREADLESS_MPI=$<TARGET_FILE:threadless_mpi>")
  endif()
  add_test(NAME checkout
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/package/checkout_test.py)
endif()
