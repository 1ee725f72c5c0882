/* The header, tables, blocks and objects of a DXF file: the least that AutoCAD asks of release 2000 and later. */
#include "runtime/pose/lines.h"
#include "tools/export/dxf.h"

#include <stdio.h>

enum {
    PAPER_SPACE_HANDLE = MODEL_SPACE_HANDLE + 1,
    ROOT_HANDLE,
    GROUPS_HANDLE,
    PLOT_STYLES_HANDLE,
    PLOT_STYLE_HANDLE,
    FIRST_TABLE_HANDLE
};

const char *const dxf_line_type_names[DXF_LINE_TYPES] = {"Continuous", "DASHED", "CENTER"};

typedef struct {
    dxf_file *file;
    uint32_t next_handle, table;
} table_writer;

void put_tag(const dxf_file *file, int code, const char *value) {
    put_format(file->out, "%3d\n%s\n", code, value);
}

void put_whole_tag(const dxf_file *file, int code, long value) {
    put_format(file->out, "%3d\n%ld\n", code, value);
}

/* With no exponent, which some cutters cannot read. Angles and ratios have codes from 41 up, and no unit. */
void put_number_tag(const dxf_file *file, int code, double value) {
    char digits[400];
    int size = snprintf(digits, sizeof digits, "%.*f", code > 40 && code != 43 && code != 49 ? 11 : file->decimals,
                        isfinite(value) ? value : 0);
    while (digits[size - 1] == '0' && digits[size - 2] != '.')
        digits[--size] = 0;
    put_tag(file, code, strcmp(digits, "-0.0") == 0 ? digits + 1 : digits);
}

void put_point_tags(const dxf_file *file, int code, vec2 point) {
    put_number_tag(file, code, point.x);
    put_number_tag(file, code + 10, point.y);
    put_tag(file, code + 20, "0.0");
}

int dxf_line_weight(double pixels) {
    static const int weights[] = {5,  9,  13, 15, 18,  20,  25,  30,  35,  40,  50, 53,
                                  60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211};
    double wanted = 100 * pixels / PIXELS_PER_MILLIMETRE;
    int best = weights[0];
    for (size_t i = 1; i < COUNT_OF(weights); i++)
        best = fabs(weights[i] - wanted) < fabs(best - wanted) ? weights[i] : best;
    return best;
}

static void put_handle(const dxf_file *file, int code, uint32_t handle) {
    put_format(file->out, "%3d\n%X\n", code, handle);
}

static void start_section(const dxf_file *file, const char *name) {
    put_tag(file, 0, "SECTION");
    put_tag(file, 2, name);
}

/* 0 stands for none. */
static int unit_code(double metres) {
    static const struct {
        double metres;
        int code;
    } units[] = {{0.0254, 1}, {0.3048, 2}, {1e-3, 4}, {1e-2, 5}, {1, 6}, {1e3, 7}, {0.9144, 10}, {1e-6, 13}, {0.1, 14}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (fabs(metres / units[i].metres - 1) < 1e-5)
            return units[i].code;
    return 0;
}

/* Release 2007 is the first in UTF-8, and its entities are the same. */
static void put_header(const dxf_file *file) {
    int unit = unit_code(file->sheet->source->summary.items->metres_per_unit);
    start_section(file, "HEADER");
    put_tag(file, 9, "$ACADVER");
    put_tag(file, 1, file->has_other_script ? "AC1021" : "AC1015");
    put_tag(file, 9, "$DWGCODEPAGE");
    put_tag(file, 3, "ANSI_1252");
    put_tag(file, 9, "$HANDSEED");
    put_handle(file, 5, file->next_handle);
    put_tag(file, 9, "$INSUNITS");
    put_whole_tag(file, 70, unit);
    put_tag(file, 9, "$MEASUREMENT");
    put_whole_tag(file, 70, unit != 1 && unit != 2 && unit != 10);
    put_tag(file, 9, "$EXTMIN");
    put_point_tags(file, 10, flatten(file->bounds.min));
    put_tag(file, 9, "$EXTMAX");
    put_point_tags(file, 10, flatten(file->bounds.max));
    put_tag(file, 0, "ENDSEC");
}

static void start_table(table_writer *w, const char *name, size_t count) {
    put_tag(w->file, 0, "TABLE");
    put_tag(w->file, 2, name);
    put_handle(w->file, 5, w->table = w->next_handle++);
    put_handle(w->file, 330, 0);
    put_tag(w->file, 100, "AcDbSymbolTable");
    put_whole_tag(w->file, 70, (long)count);
}

/* A handle of 0 takes the next. */
static void start_record(table_writer *w, const char *type, const char *subclass, const char *name, uint32_t handle) {
    put_tag(w->file, 0, type);
    put_handle(w->file, strcmp(type, "DIMSTYLE") == 0 ? 105 : 5, handle ? handle : w->next_handle++);
    put_handle(w->file, 330, w->table);
    put_tag(w->file, 100, "AcDbSymbolTableRecord");
    put_format(w->file->out, "100\nAcDb%sTableRecord\n", subclass);
    put_tag(w->file, 2, name);
    if (!handle)
        put_whole_tag(w->file, 70, 0);
}

/* The view that the file opens with shows all of it. */
static void put_viewport(table_writer *w) {
    const dxf_file *file = w->file;
    vec3 size = box_size(file->bounds);
    start_table(w, "VPORT", 1);
    start_record(w, "VPORT", "Viewport", "*Active", 0);
    put_text(file->out, " 10\n0.0\n 20\n0.0\n 11\n1.0\n 21\n1.0\n");
    put_number_tag(file, 12, box_centre(file->bounds).x);
    put_number_tag(file, 22, box_centre(file->bounds).y);
    put_number_tag(file, 40, 1.1 * max(max(size.y, size.x / 1.5), 1 / file->sheet->scale));
    put_number_tag(file, 41, 1.5);
    put_tag(file, 0, "ENDTAB");
}

/* Dashes and gaps take turns, and are in pixels. */
static void put_line_type(table_writer *w, const char *name, const double *dashes, size_t count) {
    const dxf_file *file = w->file;
    double period = 0;
    for (size_t i = 0; i < count; i++)
        period += dashes[i];
    start_record(w, "LTYPE", "Linetype", name, 0);
    put_tag(file, 3, "");
    put_whole_tag(file, 72, 'A');
    put_whole_tag(file, 73, (long)count);
    put_number_tag(file, 40, period / file->sheet->scale);
    for (size_t i = 0; i < count; i++) {
        put_number_tag(file, 49, (i % 2 ? -dashes[i] : dashes[i]) / file->sheet->scale);
        put_whole_tag(file, 74, 0);
    }
}

static void put_line_types(table_writer *w) {
    double chain[CHAIN_DASHES];
    fit_chain_dashes(0, 1, chain);
    start_table(w, "LTYPE", DXF_LINE_TYPES + 2);
    put_line_type(w, "ByBlock", NULL, 0);
    put_line_type(w, "ByLayer", NULL, 0);
    put_line_type(w, dxf_line_type_names[DXF_SOLID], NULL, 0);
    put_line_type(w, dxf_line_type_names[DXF_DASHED], (double[]){DASH_LENGTH, DASH_GAP}, 2);
    put_line_type(w, dxf_line_type_names[DXF_CHAIN], chain, CHAIN_DASHES);
    put_tag(w->file, 0, "ENDTAB");
}

static void put_layer(table_writer *w, const dxf_layer *layer) {
    start_record(w, "LAYER", "Layer", layer->name, 0);
    put_whole_tag(w->file, 62, layer->colour);
    put_tag(w->file, 6, dxf_line_type_names[layer->line_type]);
    put_whole_tag(w->file, 370, layer->width > 0 ? dxf_line_weight(layer->width) : -3);
    put_handle(w->file, 390, PLOT_STYLE_HANDLE);
}

static void put_tables(table_writer *w) {
    const dxf_file *file = w->file;
    start_section(file, "TABLES");
    put_viewport(w);
    put_line_types(w);
    start_table(w, "LAYER", file->layers.count + 1);
    put_layer(w, &(dxf_layer){.name = "0", .colour = 7});
    for (const dxf_layer *layer = file->layers.items; layer != END_OF(file->layers); layer++)
        put_layer(w, layer);
    put_tag(file, 0, "ENDTAB");
    start_table(w, "STYLE", 1);
    start_record(w, "STYLE", "TextStyle", "Standard", 0);
    put_text(file->out, " 40\n0.0\n 41\n1.0\n 50\n0.0\n 71\n0\n 42\n2.5\n  3\narial.ttf\n  4\n\n  0\nENDTAB\n");
    start_table(w, "VIEW", 0);
    put_tag(file, 0, "ENDTAB");
    start_table(w, "UCS", 0);
    put_tag(file, 0, "ENDTAB");
    start_table(w, "APPID", 1);
    start_record(w, "APPID", "RegApp", "ACAD", 0);
    put_tag(file, 0, "ENDTAB");
    start_table(w, "DIMSTYLE", 1);
    put_tag(file, 100, "AcDbDimStyleTable");
    start_record(w, "DIMSTYLE", "DimStyle", "Standard", 0);
    put_tag(file, 0, "ENDTAB");
    start_table(w, "BLOCK_RECORD", 2);
    start_record(w, "BLOCK_RECORD", "Block", "*Model_Space", MODEL_SPACE_HANDLE);
    start_record(w, "BLOCK_RECORD", "Block", "*Paper_Space", PAPER_SPACE_HANDLE);
    put_text(file->out, "  0\nENDTAB\n  0\nENDSEC\n");
}

static void start_object(const dxf_file *file, const char *type, uint32_t handle, uint32_t owner) {
    put_tag(file, 0, type);
    put_handle(file, 5, handle);
    put_handle(file, 330, owner);
}

static void put_empty_block(table_writer *w, const char *name, uint32_t record) {
    const dxf_file *file = w->file;
    start_object(file, "BLOCK", w->next_handle++, record);
    put_format(file->out, "100\nAcDbEntity\n  8\n0\n100\nAcDbBlockBegin\n  2\n%s\n 70\n0\n", name);
    put_point_tags(file, 10, v2(0, 0));
    put_format(file->out, "  3\n%s\n  1\n\n", name);
    start_object(file, "ENDBLK", w->next_handle++, record);
    put_text(file->out, "100\nAcDbEntity\n  8\n0\n100\nAcDbBlockEnd\n");
}

/* Each layer must name a plot style. */
static void put_objects(const dxf_file *file) {
    start_section(file, "OBJECTS");
    start_object(file, "DICTIONARY", ROOT_HANDLE, 0);
    put_format(file->out, "100\nAcDbDictionary\n281\n1\n  3\nACAD_GROUP\n350\n%X\n  3\nACAD_PLOTSTYLENAME\n350\n%X\n",
               GROUPS_HANDLE, PLOT_STYLES_HANDLE);
    start_object(file, "DICTIONARY", GROUPS_HANDLE, ROOT_HANDLE);
    put_text(file->out, "100\nAcDbDictionary\n281\n1\n");
    start_object(file, "ACDBDICTIONARYWDFLT", PLOT_STYLES_HANDLE, ROOT_HANDLE);
    put_format(file->out,
               "100\nAcDbDictionary\n281\n1\n  3\nNormal\n350\n%X\n100\nAcDbDictionaryWithDefault\n340\n%X\n",
               PLOT_STYLE_HANDLE, PLOT_STYLE_HANDLE);
    start_object(file, "ACDBPLACEHOLDER", PLOT_STYLE_HANDLE, PLOT_STYLES_HANDLE);
    put_tag(file, 0, "ENDSEC");
}

static void put_class(const dxf_file *file, const char *name, const char *class_name) {
    put_format(file->out, "  0\nCLASS\n  1\n%s\n  2\n%s\n  3\nObjectDBX Classes\n 90\n0\n%s280\n0\n281\n0\n", name,
               class_name, file->has_other_script ? " 91\n1\n" : "");
}

void put_dxf_sections(dxf_file *file, const text_buffer *entities) {
    table_writer w = {.file = file, .next_handle = FIRST_TABLE_HANDLE};
    put_header(file);
    start_section(file, "CLASSES");
    put_class(file, "ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault");
    put_class(file, "ACDBPLACEHOLDER", "AcDbPlaceHolder");
    put_tag(file, 0, "ENDSEC");
    put_tables(&w);
    start_section(file, "BLOCKS");
    put_empty_block(&w, "*Model_Space", MODEL_SPACE_HANDLE);
    put_empty_block(&w, "*Paper_Space", PAPER_SPACE_HANDLE);
    put_tag(file, 0, "ENDSEC");
    start_section(file, "ENTITIES");
    put_bytes(file->out, entities->chars.items, entities->chars.count);
    put_tag(file, 0, "ENDSEC");
    put_objects(file);
    put_tag(file, 0, "EOF");
}
