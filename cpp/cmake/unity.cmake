# Most of a small file's time goes to its headers, and to the templates that its neighbours use
# too. So files are compiled together, and their private names must differ.
if(PIFA_FAST_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")  # it takes a joined file for a header
  add_compile_options(-Wno-subobject-linkage)
endif()

# One compilation for each folder of the target's sources.
function(pifa_fast_join_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PIFA_FAST_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
  endforeach()
endfunction()

# One for the whole target.
function(pifa_fast_join_all target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PIFA_FAST_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()
