cmake_minimum_required(VERSION 3.21)
project(paper LANGUAGES CXX)

find_package(pnx REQUIRED)
add_executable(paper paper.cpp)
target_link_libraries(paper PRIVATE pnx::pn)
