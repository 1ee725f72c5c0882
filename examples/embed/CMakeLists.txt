cmake_minimum_required(VERSION 3.21)
project(Viewer LANGUAGES C)

find_package(Burin 0.1 REQUIRED)
find_package(glfw3 3.3 REQUIRED)

add_executable(viewer viewer.c)
target_link_libraries(viewer PRIVATE burin::runtime glfw)
