# A project of its own, which knows arbopt only as it is installed. docs/cpp.md shows it.
cmake_minimum_required(VERSION 3.25)
project(shifts LANGUAGES CXX)

find_package(arbopt 0.1 REQUIRED)
add_executable(shifts shifts.cpp)
target_link_libraries(shifts PRIVATE arbopt::arbopt)
