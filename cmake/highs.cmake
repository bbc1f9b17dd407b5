# Compiles the C++ files of HiGHS in batches, so that its headers and templates are compiled once
# a batch, and optimises each batch only as far as it is used.

# Another version's files may clash within a batch. They are then built as HiGHS itself does it.
if(CMAKE_VERSION VERSION_LESS 3.19
   OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU"
   OR NOT HIGHS_VERSION MATCHES "^1\\.16\\.0$")
  return()
endif()

# Makes a batch of the files in `sources` that match the pattern, and takes them off that list.
function(batch name options pattern)
  set(members ${sources})
  list(FILTER members INCLUDE REGEX "${pattern}")
  list(REMOVE_ITEM sources ${members})
  set(sources ${sources} PARENT_SCOPE)

  list(TRANSFORM members PREPEND "${HIGHS_SOURCE_DIR}/highs/")
  set_source_files_properties(${members} TARGET_DIRECTORY highs PROPERTIES HEADER_FILE_ONLY ON)
  list(TRANSFORM members REPLACE "(.+)" "#include \"\\1\"\n")
  string(JOIN "" includes ${members})
  set(file "${HIGHS_BINARY_DIR}/batches/${name}.cpp")
  file(CONFIGURE OUTPUT "${file}" CONTENT "${includes}" @ONLY)
  target_sources(highs PRIVATE "${file}")
  set_source_files_properties("${file}" TARGET_DIRECTORY highs PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

function(batch_highs)
  get_target_property(sources highs SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.(cpp|cc)$")

  # The batches start in this order. The shortest is last, so that no core waits long for another.
  batch(cuts -O2 "^mip/.*(Cut|Separat|Aggregator|TransformedLp|GFk|Clique|Implications)")
  batch(search -O2 "^mip/")
  # Not -O0: the linker keeps one copy of each template, and may take it from the unused batch.
  batch(unused -O1 "^(ipm/hipo|pdlp|qpsolver)/|^presolve/ICrash|^io/(Filereader|HMps|HMPS|Load|LpReader)")
  batch(presolve -O2 "^presolve/")
  batch(interface -O1 "^(interfaces|io|lp_data|model)/|^ipm/IpxWrapper")
  batch(simplex -O2 "^(simplex|util)/")
  batch(ipx -O2 "^ipm/ipx/")
endfunction()

cmake_language(DEFER CALL batch_highs)
