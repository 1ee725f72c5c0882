# find_package(Burin): the library burin::runtime, the program burin::burin, and burin_add_illustration.
include("${CMAKE_CURRENT_LIST_DIR}/BurinTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/BurinIllustration.cmake")
