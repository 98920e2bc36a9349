option(ARBOPT_UNITY "Compile each layer as one unit; OFF makes a small change rebuild sooner" ON)

# Each layer's sources compile as one unit, which takes a fraction of the time. Names in unnamed
# namespaces must therefore differ within a layer.
function(compile_by_layer target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ARBOPT_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    if(source MATCHES "^.*/(src|tests)/([a-z_]+)/")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_2})
    endif()
  endforeach()
endfunction()
