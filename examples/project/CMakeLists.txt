# An ordinary project. Try `cmake -B build -G Ninja --toolchain r16.cmake`, then `cmake --build build`
# and `ctest --test-dir build`.
cmake_minimum_required(VERSION 3.21)
project(harmonic C)

set(CMAKE_C_STANDARD 11)
add_compile_options(-Wall -Wextra)

add_library(fraction STATIC src/fraction.c src/divisors.c)
target_include_directories(fraction PUBLIC include)

add_executable(harmonic src/main.c)
add_executable(check tests/check.c)
target_link_libraries(harmonic PRIVATE fraction)
target_link_libraries(check PRIVATE fraction)

enable_testing()
add_test(NAME arithmetic COMMAND check)
add_test(NAME four_terms COMMAND harmonic 4)
set_tests_properties(four_terms PROPERTIES PASS_REGULAR_EXPRESSION "^25/12\n$")
