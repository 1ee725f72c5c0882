/* What the two halves of the DXF writer share: dxf.c writes the entities, and dxf_tables.c all that surrounds them. */
#ifndef BURIN_DXF_H
#define BURIN_DXF_H

#include "tools/export/page.h"

typedef enum { DXF_SOLID, DXF_DASHED, DXF_CHAIN, DXF_LINE_TYPES } dxf_line_type;
extern const char *const dxf_line_type_names[DXF_LINE_TYPES];

/* The tables and objects have the handles below the first entity. */
enum { MODEL_SPACE_HANDLE = 1, FIRST_ENTITY_HANDLE = 0x100 };

typedef struct {
    const char *name;
    int colour; /* AutoCAD's index */
    dxf_line_type line_type;
    double width; /* in pixels */
} dxf_layer;

typedef struct {
    const page *sheet;
    text_buffer *out;
    int decimals;
    uint32_t next_handle;
    ARRAY(dxf_layer) layers;
    box3 bounds;
    bool has_other_script; /* some text is not ASCII */
} dxf_file;

void put_tag(const dxf_file *file, int code, const char *value);
void put_whole_tag(const dxf_file *file, int code, long value);
void put_number_tag(const dxf_file *file, int code, double value);
/* x, y and a z of 0, under this code and those 10 and 20 above it. */
void put_point_tags(const dxf_file *file, int code, vec2 point);
/* In hundredths of a mm: the nearest that DXF allows. */
int dxf_line_weight(double pixels);

/* Writes the whole file, once the entities have filled the rest of `file`. */
void put_dxf_sections(dxf_file *file, const text_buffer *entities);

#endif
