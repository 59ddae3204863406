cmake_minimum_required(VERSION 3.18)
project(triortho LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

option(TRIORTHO_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

find_package(Python 3.11 COMPONENTS Interpreter Development.Module REQUIRED)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# One extension per folder, so that the verifier links nothing of the searches.
foreach(part distance archive puncture proof caps)
  file(GLOB sources CONFIGURE_DEPENDS native/${part}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  nanobind_add_module(_${part}_core NOMINSIZE ${sources})
  target_link_libraries(_${part}_core PRIVATE Threads::Threads)
  target_compile_options(_${part}_core PRIVATE -Wall -Wextra -Wno-psabi)
  if(TRIORTHO_SANITIZE)
    set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(_${part}_core PRIVATE ${sanitize} -O1 -g)
    target_link_options(_${part}_core PRIVATE ${sanitize})
  endif()
  install(TARGETS _${part}_core LIBRARY DESTINATION triortho)
endforeach()
