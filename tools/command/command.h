/* The `burin` program: its table of commands and options, and what they share. */
#ifndef BURIN_COMMAND_H
#define BURIN_COMMAND_H

#include "format/write.h"
#include "runtime/pose/figure.h"
#include "tools/assembly/assembly.h"
#include "tools/compile/compile.h"
#include "tools/style/style_file.h"

enum { COMPILE = 1, RENDER = 2, HTML = 4, INFO = 8, CHECK = 16, STYLE = 32, STEPS = 64, MANUAL = 128 };
enum { PLAY = 256 };
enum {
    WRITES = COMPILE | RENDER | HTML,
    POSES = WRITES | PLAY,
    TAKES_MODEL = POSES | INFO | STEPS | MANUAL,
    EVERY_COMMAND = 511
};

enum { MANUAL_WIDTH = 120 };

#define STANDARD_VIEWS "front back left right top bottom iso"

/* Field, flag, argument (or NULL), commands, the style key that it sets (or NULL), help. */
/* clang-format off */
#define OPTIONS(X) \
    X(output,      "output",         "FILE",         WRITES | STEPS | MANUAL, NULL, "Where to write; also -o.") \
    X(layout,      "layout",         "packed|mapped", COMPILE,    NULL, "packed, the default, is small; mapped is used in place, with no decoding.") \
    X(depfile,     "depfile",        "FILE",         WRITES | STEPS | MANUAL, NULL, "Also write the files that were read, as a rule for Make or Ninja.") \
    X(quiet,       "quiet",          NULL,           TAKES_MODEL, NULL, "Leave out notes, and the summary line of compile.") \
    X(strict,      "strict",         NULL,           TAKES_MODEL, NULL, "Make any warning an error, after which nothing is written.") \
    X(size,        "size",           "WxH",          RENDER | MANUAL, NULL, "In pixels, or with mm or in after it. Without it the page fits the figure.") \
    X(page,        "page",           "NAME",         RENDER | MANUAL, NULL, "A0 to A6, letter, legal or tabloid, with -landscape to turn it. Units become mm.") \
    X(scale,       "scale",          "N|A:B",        RENDER,      NULL, "A true scale such as 1:50; or the pixels to a model unit, which on a page in mm are mm.") \
    X(dpi,         "dpi",            "N",            RENDER | MANUAL, NULL, "Dots to the inch of a PNG (96), whose line widths follow it, or of the shading under vector lines (192).") \
    X(transparent, "transparent",    NULL,           RENDER | MANUAL, "picture.paper=none", "Leave the background clear.") \
    X(curves,      "curves",         NULL,           RENDER,      "picture.curves=on", "Write arcs and Bezier curves in SVG, PDF and EPS, so that circles are round at any zoom.") \
    X(current,     "current-colour", NULL,           RENDER,      NULL, "For an SVG set inline in a web page: take the ink from the page's text colour.") \
    X(view,        "view",           "NAME,...",     RENDER | HTML | PLAY, NULL, "home (the default), front, back, left, right, top, bottom, iso, best (the corner that shows most), or a named view. render takes several, or all, with {view} or {n} in the output name.") \
    X(sheet,       "sheet",          "first|third",  RENDER,      NULL, "Put the views on one sheet, aligned and at one scale, in that angle of projection.") \
    X(section,     "section",        "x=VALUE",      RENDER,      "sheet.section", "Give the sheet a section view through this plane, with its cutting line. Without =VALUE it is the middle.") \
    X(from,        "from",           "X,Y,Z",        POSES | MANUAL, "view.from", "The direction toward the eye, in the model's coordinates.") \
    X(perspective, "perspective",    "DEGREES",      POSES,       "view.perspective", "The angle of view. Without it, views are orthographic.") \
    X(eye,         "eye",            "X,Y,Z",        POSES,       "view.eye", "Stand here, in perspective: inside a building, say.") \
    X(target,      "target",         "X,Y,Z",        POSES,       "view.target", "The point in the middle of the picture.") \
    X(zoom,        "zoom",           "FACTOR",       POSES,       "view.zoom", "Magnify the fitted picture.") \
    X(hide,        "hide",           "GLOB",         POSES | STEPS | MANUAL, "view.hide", "Leave these parts out. It can be repeated, as can the next four.") \
    X(isolate,     "isolate",        "GLOB",         POSES | STEPS | MANUAL, "view.isolate", "Show only these parts.") \
    X(ghost,       "ghost",          "GLOB",         POSES,       "view.ghost", "Draw these parts in thin pale lines that hide nothing.") \
    X(highlight,   "highlight",      "GLOB",         POSES,       "view.highlight", "Colour these parts.") \
    X(uncut,       "uncut",          "GLOB",         POSES,       "view.uncut", "Leave these parts whole in a cut view.") \
    X(explode,     "explode",        "AMOUNT",       POSES,       "view.explode", "Move the parts apart; at 1 they stand clear.") \
    X(cut,         "cut",            "x=VALUE",      POSES,       "view.cut", "Remove what lies above VALUE; -x for below, X,Y,Z for any plane, and no =VALUE for the middle. corner takes out the quarter toward the eye.") \
    X(corner,      "corner",         "y=VALUE",      POSES,       "view.corner", "A second plane: the cut removes only what lies beyond both.") \
    X(fasteners,   "uncut-fasteners", NULL,          POSES,       "view.uncut_fasteners=on", "Leave screws, pins and shafts whole where the cut runs along them.") \
    X(balloons,    "balloons",       NULL,           POSES,       "view.balloons=on", "Number the parts.") \
    X(dimensions,  "dimensions",     NULL,           POSES,       "dimension overall.kind=overall", "Give the overall width, depth and height; on a sheet, once each.") \
    X(legend,      "legend",         NULL,           RENDER,      NULL, "Set the parts list beside the figure.") \
    X(parts_list,  "parts-list",     "FILE",         RENDER,      NULL, "Also write the parts list, as .csv or .json.") \
    X(first,       "first",          "GLOB",         STEPS | MANUAL, "steps.first", "Begin the steps with this part, in place of a large one.") \
    X(title,       "title",          "TEXT",         MANUAL,      NULL, "What the cover says; the file's name by default.") \
    X(wordless,    "wordless",       NULL,           MANUAL,      NULL, "Leave out captions and the names of parts.") \
    X(step,        "step",           "N",            MANUAL,      NULL, "Write only the drawing of this step, as PNG, SVG, PDF or EPS.") \
    X(json,        "json",           NULL,           INFO | STEPS,        NULL, "Write JSON.") \
    X(style,       "style",          "PRESET|FILE",  TAKES_MODEL, NULL, "technical (the default), line, metal, sketch, blueprint, gooch, drawing, manual, or an INI file. Each further one goes on top.") \
    X(set,         "set",            "KEY=VALUE",    TAKES_MODEL, NULL, "Set a style key: lines.hidden=dashed, or 'part bolt*.shading.model=metal'. It can be repeated.") \
    X(up,          "up",             "y|z",          TAKES_MODEL, "import.up", "The model's up axis, if its format's usual one is wrong.") \
    X(crease,      "crease-angle",   "DEGREES",      TAKES_MODEL, "lines.crease_angle", "Faces whose normals differ by more meet in a line; 30 by default.") \
    X(whole,       "whole",          "GLOB",         TAKES_MODEL, "assembly.whole", "Count these assemblies as one part each. It can be repeated, as can the next.") \
    X(apart,       "apart",          "GLOB",         TAKES_MODEL, "assembly.apart", "Take these assemblies apart, though they look like bought things.") \
    X(depth,       "depth",          "N",            TAKES_MODEL, "assembly.depth", "Count assemblies N levels down as one part each.") \
    X(tolerance,   "tolerance",      "MM",           TAKES_MODEL, "import.tolerance", "How far triangles may stray from a STEP or IGES surface.") \
    X(verbose,     "verbose",        NULL,           PLAY,        NULL, "Print a line on standard error for each frame drawn.") \
    X(reference,   "reference",      NULL,           STYLE,       NULL, "Print every key as a Markdown page instead.") \
    X(help,        "help",           NULL,           EVERY_COMMAND, NULL, "Print this help; also -h.") \
    X(version,     "version",        NULL,           EVERY_COMMAND, NULL, "Print the version.")
/* clang-format on */

/* Each is the option's last argument, "" for a switch that was given, or NULL. */
typedef struct {
#define X(field, ...) const char *field;
    OPTIONS(X)
#undef X
} option_values;

typedef struct {
    const char *flag, *argument;
    int commands;
    const char *key, *help;
} option;

#define X(field, ...) OPTION_OF_##field,
enum { OPTIONS(X) OPTION_TOTAL };
#undef X
extern const option options[OPTION_TOTAL];

typedef struct {
    arena memory;
    const struct command *chosen;
    char *const *words; /* after its name */
    option_values given;
    ARRAY(const char *) inputs;
    style_sheet styling;
    ARRAY(const char *) files_read;
    const char *model_cache; /* or NULL; see import_with_cache */
    bool poses_no_steps;     /* the command works them out for itself */
} invocation;

typedef struct command {
    const char *name;
    int bit;
    const char *operands, *summary, *examples;
    /* An error of the kind BURIN_ERROR_SETTING is bad usage. */
    bool (*run)(invocation *call, burin_error *error);
} command;

extern const command commands[];
extern const size_t command_count;

bool run_compile(invocation *call, burin_error *error);
bool run_render(invocation *call, burin_error *error);
bool run_html(invocation *call, burin_error *error);
bool run_play(invocation *call, burin_error *error);
bool run_manual(invocation *call, burin_error *error);
bool run_info(invocation *call, burin_error *error);
bool run_steps(invocation *call, burin_error *error);
bool run_check(invocation *call, burin_error *error);
bool run_style(invocation *call, burin_error *error);

/* Fills `given`, `inputs` and `styling` from the words after the command's name. */
bool parse_arguments(const command *chosen, char *const *words, invocation *call, burin_error *error);

/* Help for one command, or with NULL for the program; and for all of them in other forms. */
void write_help(const command *chosen, text_buffer *out);
void write_manual_page(text_buffer *out);
void write_completion(text_buffer *out);
void write_command_reference(text_buffer *out);

/* The commands that take an option, as "render, html" or "all". */
const char *takers_of(const option *o, arena *memory);
/* Breaks text at blanks into lines of at most `width` with their indent, which the first one is taken to have. */
void put_wrapped(text_buffer *out, const char *text, const char *indent, size_t width);
/* A copy with a backslash before each of the special characters. */
const char *escaped(arena *memory, const char *text, const char *specials);

/* Whether the inputs are one plate, and not models. */
bool input_is_plate(invocation *call);

/* Beside the NEEDS_ flags: shading is needed if the style has any. */
enum { MAY_NEED_SHADING = NEEDS_EVERYTHING + 1 };

/* Opens and restyles the plate, or compiles the models in this layout. NULL on failure. */
plate *load_inputs(invocation *call, plate_layout layout, int needs, burin_error *error);
/* Gives the plate the outlines of those of its texts that burin-play has no letters for. They live as long as `call`.
 */
void supply_lettering(invocation *call, plate *target);
/* Part of load_inputs: gives the plate the records for the steps of its style, unless it has them. */
bool pose_steps(invocation *call, plate *target, burin_error *error);
/* Plans steps for a plate that has none, and restyles it with them. It has the arrays of the mapped layout, and joints.
 * Their marks are not baked for the players. */
bool supply_steps(invocation *call, plate *target, burin_error *error);
/* Refuses to write over any file that was read, and with --strict to write after a warning. */
bool write_output(const invocation *call, const char *path, const file_span *spans, size_t count, burin_error *error);
bool write_text_output(const invocation *call, const char *path, const text_buffer *text, burin_error *error);
/* Does nothing without --depfile. */
bool write_depfile(invocation *call, const char *const *targets, size_t count, burin_error *error);

/* As burin_show_view, with the nearest spelling in its error. */
bool show_named_view(burin_figure *figure, const char *name, burin_error *error);

/* Whether the name is "best", and no named view has taken that. */
bool means_best_view(const burin_figure *figure, const char *name);
/* These take an updated figure in its home view. The first gives the value of view.from for the best view, or NULL if
 * that is the home view. The second notes a plainly better view, unless the user has aimed this one. */
const char *best_direction(invocation *call, const burin_figure *figure);
void advise_on_view(invocation *call, const burin_figure *figure);
/* Before a model is compiled: with --view best, its explosion is planned for the side that reads best. */
bool plan_for_given_view(invocation *call, burin_error *error);
void report_idle_settings(const invocation *call, const burin_figure *figure);

/* "3 T-junctions, ..." or "nothing". */
void put_repairs(const plate_summary *summary, text_buffer *out);
/* Each follows the text `before`. What is not finite becomes null. */
void put_json_number(text_buffer *out, const char *before, double value);
void put_json_point(text_buffer *out, const char *before, vec3 point);
/* A comma, and the key "joints" with its list. */
void put_json_joints(const plate *source, text_buffer *out);
/* Counting each instance. */
size_t placed_triangles(const plate *source);
size_t placed_parts(const plate *source);

#endif
