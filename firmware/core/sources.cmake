# What CMake, Zephyr and ESP-IDF all build from: shk_sources, shk_include, shk_switches with a
# shk_prompt_NAME for each, and shk_kconfig_definitions, the switches that Kconfig has turned on.

set(shk_include "${CMAKE_CURRENT_LIST_DIR}/include")

if(CMAKE_SCRIPT_MODE_FILE) # ESP-IDF's first pass, where CONFIGURE_DEPENDS is an error
    file(GLOB shk_sources "${CMAKE_CURRENT_LIST_DIR}/src/*.c")
else()
    file(GLOB shk_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/src/*.c")
    if(NOT DEFINED SHK_MODEL_SOURCE) # a new cache entry would erase the caller's set()
        set(SHK_MODEL_SOURCE "" CACHE FILEPATH "A model's C source, in place of the shipped model")
    endif()
endif()
if(SHK_MODEL_SOURCE)
    list(FILTER shk_sources EXCLUDE REGEX "/model_data\\.c$")
    get_filename_component(shk_model "${SHK_MODEL_SOURCE}" ABSOLUTE BASE_DIR "${CMAKE_SOURCE_DIR}")
    list(APPEND shk_sources "${shk_model}")
endif()

set(shk_switches "")
set(shk_kconfig_definitions "")
file(READ "${CMAKE_CURRENT_LIST_DIR}/Kconfig" shk_kconfig)
string(REGEX MATCHALL "config SHK_[A-Z_]+[ \r\n]+bool \"[^\"]+" shk_entries "${shk_kconfig}")
foreach(shk_entry IN LISTS shk_entries)
    string(REGEX MATCH "SHK_[A-Z_]+" shk_switch "${shk_entry}")
    string(REGEX MATCH "[^\"]+$" shk_prompt_${shk_switch} "${shk_entry}")
    list(APPEND shk_switches ${shk_switch})
    if(CONFIG_${shk_switch})
        list(APPEND shk_kconfig_definitions ${shk_switch})
    endif()
endforeach()
