cmake_minimum_required(VERSION 3.15)
project(shockable VERSION 0.2.0 LANGUAGES C)

include("${CMAKE_CURRENT_SOURCE_DIR}/sources.cmake")

add_library(shockable STATIC ${shk_sources})
add_library(shockable::shockable ALIAS shockable)
target_include_directories(shockable PUBLIC "$<BUILD_INTERFACE:${shk_include}>")
target_compile_features(shockable PRIVATE c_std_99)

# Lets --gc-sections drop what a program does not call.
target_compile_options(shockable PRIVATE
    "$<$<C_COMPILER_ID:GNU,Clang>:-ffunction-sections;-fdata-sections>")

# Public, because a switch may change the size of shk_detector.
foreach(switch IN LISTS shk_switches)
    option(${switch} "${shk_prompt_${switch}}" OFF)
    if(${switch})
        target_compile_definitions(shockable PUBLIC ${switch})
    endif()
endforeach()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    set(shk_is_top_level ON)
endif()
option(SHK_INSTALL "Install the library, its headers and its CMake package" ${shk_is_top_level})
if(SHK_INSTALL)
    include(CMakePackageConfigHelpers)
    include(GNUInstallDirs)
    set(package "${CMAKE_INSTALL_LIBDIR}/cmake/shockable")
    set(version_file "${PROJECT_BINARY_DIR}/shockableConfigVersion.cmake")
    write_basic_package_version_file("${version_file}" COMPATIBILITY AnyNewerVersion)
    install(TARGETS shockable EXPORT shockable INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
    install(DIRECTORY "${shk_include}/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
    install(EXPORT shockable NAMESPACE shockable:: FILE shockableConfig.cmake
            DESTINATION "${package}")
    install(FILES "${version_file}" DESTINATION "${package}")
endif()
