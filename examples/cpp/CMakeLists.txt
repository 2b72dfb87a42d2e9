# cmake -S examples/cpp -B host -DCMAKE_PREFIX_PATH=<where pifa_fast is installed>
cmake_minimum_required(VERSION 3.20)
project(host LANGUAGES CXX)

find_package(pifa_fast 0.1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(host main.cpp)
target_link_libraries(host PRIVATE pifa_fast::pifa_fast Threads::Threads)
