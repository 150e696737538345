if(CONFIG_SHOCKABLE)
    include("${CMAKE_CURRENT_LIST_DIR}/../firmware/core/sources.cmake")
    zephyr_library()
    zephyr_library_sources(${shk_sources})
    # For the application too, because a switch may change the size of shk_detector.
    zephyr_include_directories("${shk_include}")
    zephyr_compile_definitions(${shk_kconfig_definitions})
endif()
