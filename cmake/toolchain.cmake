# highs-sys passes nothing on to CMake but a toolchain file, so this one brings in highs.cmake.
set(CMAKE_PROJECT_HIGHS_INCLUDE "${CMAKE_CURRENT_LIST_DIR}/highs.cmake")
if(NOT "$ENV{CMAKE_TOOLCHAIN_FILE}" STREQUAL "")
  include("$ENV{CMAKE_TOOLCHAIN_FILE}")
endif()
