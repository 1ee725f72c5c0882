/* What stands in for the parts whose libraries the build did not find: an error that says what to install. */
#include "tools/export/pdf_document.h"
#include "tools/export/raster.h"
#include "tools/export/shaping.h"
#include "tools/import/import.h"

#define LEFT_OUT(error, what, packages)                                                                                \
    FAIL(error, IO, "this build has no " what ": install " packages " and build Burin again")

#ifdef WITHOUT_EGL
void rasteriser_prepare(rasteriser *gl) {
    (void)gl;
}
void rasteriser_free(rasteriser *gl) {
    (void)gl;
}
burin_gl_loader rasteriser_loader(const rasteriser *gl) {
    return (void)gl, NULL;
}
bool rasteriser_start(rasteriser *gl, burin_error *error) {
    return (void)gl, LEFT_OUT(error, "PNG output or shading", "libegl-dev");
}
#endif

#ifdef WITHOUT_CAIRO
bool write_pdf_or_eps(const page *sheet, page_format format, text_buffer *out, burin_error *error) {
    (void)sheet, (void)format, (void)out;
    return LEFT_OUT(error, "PDF or EPS output", "libcairo2-dev and libpango1.0-dev");
}

bool write_document(vec2 size, const char *title, document_author *author, void *context, text_buffer *out,
                    burin_error *error) {
    (void)size, (void)title, (void)author, (void)context;
    return write_pdf_or_eps(NULL, FORMAT_PDF, out, error);
}

bool shape_texts(const wanted_text *texts, size_t count, arena *memory, byte_array *out, burin_error *error) {
    (void)texts, (void)count, (void)memory, (void)out;
    return LEFT_OUT(error, "fonts", "libcairo2-dev and libpango1.0-dev");
}

bool annotate_bitmap(const page *sheet, bitmap *picture, burin_error *error) {
    (void)sheet, (void)picture;
    return LEFT_OUT(error, "text in PNG", "libcairo2-dev and libpango1.0-dev");
}
#endif

#ifdef WITHOUT_ZIP
bool read_3mf(const char *path, file_bytes file, model *target, burin_error *error) {
    (void)path, (void)file, (void)target;
    return LEFT_OUT(error, "3MF reader", "libzip-dev");
}
#endif
