# WAY is how to get the library, FROM is where, and MODEL is any model of the project's own.
cmake_minimum_required(VERSION 3.15)
project(consumer LANGUAGES C)

if(MODEL)
    set(SHK_MODEL_SOURCE "${MODEL}")
endif()

if(WAY STREQUAL "FetchContent")
    include(FetchContent)
    FetchContent_Declare(shockable GIT_REPOSITORY "${FROM}" GIT_TAG main)
    FetchContent_MakeAvailable(shockable)
elseif(WAY STREQUAL "add_subdirectory")
    add_subdirectory("${FROM}" shockable)
else()
    find_package(shockable 0.2 REQUIRED PATHS "${FROM}" NO_DEFAULT_PATH)
endif()

add_executable(consumer ../digest.c)
target_link_libraries(consumer PRIVATE shockable::shockable)
