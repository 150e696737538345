cmake_minimum_required(VERSION 3.15)

# ESP-IDF reads a component's folder with its own commands, and allows no project() in it.
if(ESP_PLATFORM AND COMPONENT_DIR STREQUAL CMAKE_CURRENT_LIST_DIR)
    include("${CMAKE_CURRENT_LIST_DIR}/firmware/core/sources.cmake")
    idf_component_register(SRCS ${shk_sources}
                           INCLUDE_DIRS "${shk_include}"
                           KCONFIG "${CMAKE_CURRENT_LIST_DIR}/firmware/core/Kconfig")
    target_compile_definitions(${COMPONENT_LIB} PUBLIC ${shk_kconfig_definitions})
    return()
endif()

project(shockable VERSION 0.2.0 LANGUAGES C)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    set(shk_is_top_level ON)
endif()
add_subdirectory(firmware/core)
