cmake_minimum_required(VERSION 3.16)
project(search C)

find_package(acmatch 1.0 REQUIRED)

add_executable(search search.c)
target_link_libraries(search PRIVATE acmatch::acmatch)

add_executable(search-static search.c)
target_link_libraries(search-static PRIVATE acmatch::static)
