# A CMake toolchain file for r16c. It serves any project:
#
#     cmake -B build --toolchain r16.cmake [-DR16_MACHINE=banana]
#
# r16c and r16 must be on the PATH, or else -DCMAKE_C_COMPILER names r16c, with r16 beside it.
set(R16_MACHINE r16 CACHE STRING "The machine to compile for: r16, govm, banana, meme or ciph")
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES R16_MACHINE)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR ${R16_MACHINE})
set(CMAKE_EXECUTABLE_SUFFIX_C .bin)
set(CMAKE_SIZEOF_VOID_P 1)

if(NOT CMAKE_C_COMPILER)
    set(CMAKE_C_COMPILER r16c)
endif()
get_filename_component(R16_FOLDER "${CMAKE_C_COMPILER}" DIRECTORY)
find_program(R16_EMULATOR r16 HINTS "${R16_FOLDER}" REQUIRED)
# After the `--`, a test's own arguments may start with a dash.
set(CMAKE_CROSSCOMPILING_EMULATOR "${R16_EMULATOR}" run --)

# Only the host's programs are of any use here, and not its headers or libraries.
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)

# CMake does not know r16c by name, so the rest says that its options are gcc's.
set(CMAKE_C_FLAGS_INIT "--target=${R16_MACHINE}")
set(CMAKE_C_FLAGS_DEBUG_INIT "-O0 -g")
set(CMAKE_C_FLAGS_RELEASE_INIT "-O2 -DNDEBUG")
set(CMAKE_C_FLAGS_RELWITHDEBINFO_INIT "-O2 -g -DNDEBUG")
set(CMAKE_C_FLAGS_MINSIZEREL_INIT "-Os -DNDEBUG")
set(CMAKE_INCLUDE_SYSTEM_FLAG_C "-isystem ")
set(CMAKE_C_COMPILE_OPTIONS_WARNING_AS_ERROR -Werror)

set(CMAKE_DEPFILE_FLAGS_C "-MD -MT <DEP_TARGET> -MF <DEP_FILE>")
set(CMAKE_C_DEPFILE_FORMAT gcc)
set(CMAKE_C_DEPENDS_USE_COMPILER TRUE)

set(CMAKE_C_STANDARD_DEFAULT 11)
set(CMAKE_C_EXTENSIONS_DEFAULT ON)
set(CMAKE_C_COMPILE_FEATURES c_function_prototypes c_restrict c_static_assert c_variadic_macros)
foreach(year 90 99 11 17 23)
    set(CMAKE_C${year}_STANDARD_COMPILE_OPTION -std=c${year})
    set(CMAKE_C${year}_EXTENSION_COMPILE_OPTION -std=gnu${year})
    set(CMAKE_C${year}_COMPILE_FEATURES c_std_${year})
    list(APPEND CMAKE_C_COMPILE_FEATURES c_std_${year})
endforeach()
