#include "format/line_kinds.h"

const line_kind_row line_kinds[LINE_KINDS] = {
#define X(constant, name, share, layer, rank, properties) {#name, layer, rank, properties},
    LINE_KIND_TABLE(X)
#undef X
};

_Static_assert(LINE_CREASE == 0 && LINE_BOUNDARY == 1 && LINE_MATERIAL == 2 && LINE_INTERSECTION == 3 &&
                   LINE_AUTHORED == 4 && LINE_TEXTURE == 5 && LINE_ROUND == 12 && LINE_TANGENT == 13 &&
                   LINE_CENTRE == 14,
               "released plates store these numbers");
