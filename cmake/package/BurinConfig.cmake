# find_package(Burin): the library burin::runtime, the program burin::burin, and the burin_add_ functions.
include("${CMAKE_CURRENT_LIST_DIR}/BurinTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/BurinIllustration.cmake")
