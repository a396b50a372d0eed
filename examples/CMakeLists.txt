# A project of its own, which uses an installed mbqp.
cmake_minimum_required(VERSION 3.18)
project(mbqp_examples LANGUAGES C)

find_package(mbqp 1 REQUIRED)

add_executable(from_arrays from_arrays.c)
target_link_libraries(from_arrays PRIVATE mbqp::mbqp)

add_executable(from_file from_file.c)
target_link_libraries(from_file PRIVATE mbqp::static)
