/* The input is the material file of a fixed OBJ file. It is written to the working folder. */
#include "tests/fuzz/steps.h"
#include "tools/base/files.h"

#include <string.h>

static bool read_with_materials(const char *path, file_bytes file, model *target, burin_error *error) {
    static const char obj[] = "mtllib fuzz.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvt 0 0\nusemtl wall\n"
                              "f 1/1 3/1 2/1\nf 1 2 4\nusemtl roof\nf 2 3 4\nf 3 1 4\n";
    demand(write_file("fuzz.mtl", file.bytes, file.size, error), error->message);
    demand(read_obj(path, (file_bytes){obj, strlen(obj)}, target, error), "no material file costs the model");
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_reader(read_with_materials, data, size);
}
