file(GLOB reader_sources CONFIGURE_DEPENDS *.c base/*.c)
list(FILTER reader_sources EXCLUDE REGEX "/(pack|write)\\.c$")
add_library(burin_reader OBJECT ${reader_sources})
target_link_libraries(burin_reader PUBLIC burin_system PkgConfig::zstd ${MESHOPTIMIZER_LIBRARY} m)
# -O3 would add 20 kB to the player here, and open a plate about 1% sooner.
set_source_files_properties(unpack.c lettering.c base/arena.c PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

add_library(burin_writer OBJECT pack.c write.c)
