add_executable(burin-measure EXCLUDE_FROM_ALL bench/measure.c bench/peers.c)
target_link_libraries(burin-measure PRIVATE burin_stages burin_glad)
