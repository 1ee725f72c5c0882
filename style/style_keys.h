/* The table of style keys. The parser, --set, `burin style` and docs/style-keys.md all come from it. */
#ifndef BURIN_STYLE_KEYS_H
#define BURIN_STYLE_KEYS_H

/* Code goes by a key's flags, never by its place in the table. */
enum {
    PLAIN = 0,
    LOCAL = 1,       /* can be set again for a part or material */
    BAKED = 2,       /* takes effect when compiling */
    AIMS = 4,        /* moves the camera */
    PER_PIECE = 8,   /* is settled for each part or piece, and so is no part of a look */
    OF_VIEW = 16,    /* a named view takes back what a player has set it to */
    STAGING = 32,    /* says what is shown, and from where, so a preset leaves it */
    NAMES_PARTS = 64 /* its value is globs of parts */
};
enum { FOR_PART = LOCAL | PER_PIECE | STAGING, FOR_VIEW = OF_VIEW | STAGING };

/* clang-format off */
#define LINE_CLASS_KEYS(X, class, initial, what) \
    X(lines, class,          CHOICE, initial, "off on", 0, 0,   LOCAL, "Whether to draw " what ".") \
    X(lines, class##_width,  WIDTH,  "auto", "",       0, 100, LOCAL, "Their width; auto is a share of lines.width.") \
    X(lines, class##_colour, COLOUR, "auto", "",       0, 0,   LOCAL, "Their colour; auto follows lines.colour.")

/* Only `burin render` makes sheets, so the web player spends no bytes on their keys. */
#ifdef __wasm__
#define SHEET_KEYS(X)
#else
#define SHEET_KEYS(X) \
    X(sheet, border,      CHOICE, "off",  "off on",              0, 0,   PLAIN, "A border round a sheet that --sheet makes.") \
    X(sheet, title_block, CHOICE, "auto", "auto off on",         0, 0,   PLAIN, "Its title block, which also makes the scale a standard one; auto is on with a title or fields.") \
    X(sheet, title,       TEXT,   "",     "",                    0, 0,   STAGING, "The title; without one, the name of the model's file.") \
    X(sheet, fields,      TEXT,   "",     "",                    0, 0,   STAGING, "Further fields of the title block, as in Material: PLA | Drawn by: Kim.") \
    X(sheet, headings,    TEXT,   "Title | Scale | Unit", "",    0, 0,   STAGING, "The headings of its three fixed fields.") \
    X(sheet, section,     PLANE,  "none", "",                    0, 0,   STAGING, "A plane, as for view.cut, that gives the sheet a section view with its cutting line.")
#endif

/* Section, name, type, default, choices, least, greatest, flags, help. A key whose default is "auto" accepts it. */
#define STYLE_KEYS(X) \
    X(import, up,         CHOICE, "auto", "auto y z",            0, 0,   AIMS | STAGING, "The model's up axis; auto goes by its format, the program that wrote it, or how it stands.") \
    X(import, unit,       CHOICE, "auto", "auto mm cm m in ft",  0, 0,   BAKED, "The model's unit, where its file has none or a wrong one.") \
    X(import, tolerance,  NUMBER, "auto", "",                 1e-6, 1e6, BAKED, "How far triangles may stray from a STEP or IGES surface, in mm; auto is 1/2500 of each part.") \
    X(import, timeout,    NUMBER, "auto", "",                 1e-3, 1e6, BAKED, "Seconds that Assimp, OpenCASCADE or web-ifc may take; auto goes by the file's size.") \
    X(import, split,      CHOICE, "off",  "off on",              0, 0,   BAKED, "on makes a part of each separate shell of a mesh.") \
    X(assembly, whole,    TEXT,   "",     "",                    0, 0,   BAKED | NAMES_PARTS, "Globs of assemblies that count as one part, and do not come apart.") \
    X(assembly, apart,    TEXT,   "",     "",                    0, 0,   BAKED | NAMES_PARTS, "Globs of assemblies that come apart, though they look like bought things.") \
    X(assembly, view,     TEXT,   "",     "",                    0, 0,   BAKED, "The view for which the distances of the explosion are chosen: a standard or named view, or best, which also turns the plate's home view. Without it, the first view that is exploded.") \
    X(assembly, depth,    NUMBER, "auto", "",                    1, 256, BAKED, "Assemblies this many levels down count as one part each.") \
    X(steps, first,       TEXT,   "",     "",                    0, 0,   STAGING | NAMES_PARTS, "The part with which planned steps begin; without it, a large one.") \
    X(compile, precision, NUMBER, "auto", "",                   10, 24,  BAKED, "Bits across the model in a packed plate; auto is 14 or more, as its finest detail needs.") \
    X(compile, seed,      NUMBER, "1",    "",                    0, 1e9, BAKED, "Chooses the random stripes, textures and entourage.") \
    X(compile, lettering, CHOICE, "on",   "off on",              0, 0,   BAKED, "Stores the outlines of letters outside ASCII, from the installed fonts, for burin-play. With off, a plate does not depend on those fonts.") \
    X(picture, paper,     COLOUR, "white", "",                   0, 0,   PLAIN, "The background; none is transparent. Vector files leave white paper out.") \
    X(picture, margin,    NUMBER, "0.04", "",                    0, 0.45, PLAIN, "Free space on each side, as a share of the picture's shorter side.") \
    X(picture, curves,    CHOICE, "off",  "off on",              0, 0,   PLAIN, "Whether vector files have arcs and Bezier curves, or straight segments alone.") \
    SHEET_KEYS(X) \
    X(light, direction,   VECTOR, "-0.4,0.75,0.55", "",          0, 0,   LOCAL, "Toward the light: right, up and toward the viewer, or the model's x, y and z.") \
    X(light, frame,       CHOICE, "viewer", "viewer object",     0, 0,   LOCAL, "What the light is fixed to, and so how its direction reads.") \
    X(shading, model,     CHOICE, "gooch", "gooch splash metal phong flat none map", 0, 0, LOCAL, "How surfaces are shaded; none is paper-coloured, and map reads shading.map.") \
    X(shading, colour,    COLOUR, "auto", "",                    0, 0,   LOCAL | PER_PIECE, "Replaces the colour that the model gives.") \
    X(shading, plain_colour, COLOUR, "#dcdcdc", "",              0, 0,   LOCAL, "The colour of surfaces that have none.") \
    X(shading, soften,    CHOICE, "on",   "off on",              0, 0,   LOCAL | PER_PIECE, "Brings the colours of the model's materials into a range where lines and tones read.") \
    X(shading, opacity,   NUMBER, "auto", "",                    0, 1,   LOCAL, "Below 1, a shaded surface tints what is behind it and hides nothing; auto is the material's own.") \
    X(shading, cool,      COLOUR, "0.06,0.12,0.26", "",          0, 0,   LOCAL, "Away from the light, the tone is cool + alpha * colour. The 1998 paper has 0,0,0.4.") \
    X(shading, warm,      COLOUR, "0.37,0.335,0.25", "",          0, 0,   LOCAL, "Toward the light, it is warm + beta * colour. The paper has 0.4,0.4,0.") \
    X(shading, alpha,     NUMBER, "0.36", "",                    0, 2,   LOCAL, "The share of the colour in the cool tone. The paper has 0.2.") \
    X(shading, beta,      NUMBER, "0.66", "",                    0, 2,   LOCAL, "Its share in the warm tone. The paper has 0.6.") \
    X(shading, highlight, NUMBER, "0.75", "",                    0, 1,   LOCAL, "Strength of the white highlight.") \
    X(shading, shininess, NUMBER, "40",   "",                    1, 1000, LOCAL, "Its Phong exponent: higher is smaller.") \
    X(shading, splash_depth, NUMBER, "0.76", "",                 0, 1,   LOCAL, "The a of splash's factor (a |cos t| + 1 - a)^p.") \
    X(shading, splash_power, NUMBER, "0.78", "",                 0, 10,  LOCAL, "Its p.") \
    X(shading, map,       TEXT,   "",     "",                    0, 0,   BAKED, "A picture of a shaded sphere for the map model; without one, gooch is baked into a map.") \
    X(metal, variant,     CHOICE, "1999", "1999 1998",           0, 0,   LOCAL, "1998 has 20 dark stripes, and a white one that faces the light.") \
    X(metal, axis,        VECTOR, "auto", "",                    0, 0,   LOCAL, "The milling axis in the model's coordinates; auto finds one for each region.") \
    X(metal, spacing,     NUMBER, "1",    "",                  0.1, 10,  LOCAL, "Above 1 the stripes are wider.") \
    X(metal, tint,        NUMBER, "0",    "",                    0, 1,   LOCAL, "How much cool-to-warm colour the metal takes on.") \
    X(lines, weight,      CHOICE, "outline", "uniform outline depth light silhouette", 0, 0, LOCAL, "Where lines are heavy: nowhere, round the outside, near the eye, away from the light, or wherever something stands in front of something else.") \
    X(lines, light,       VECTOR, "auto", "",                    0, 0,   LOCAL, "For the light weight, a direction in place of light.direction.") \
    X(lines, width,       WIDTH,  "1.3",  "",                    0, 100, LOCAL, "In pixels at 96 to the inch, or with mm or pt.") \
    X(lines, colour,      COLOUR, "black", "",                   0, 0,   LOCAL, "The ink.") \
    X(lines, hidden,      CHOICE, "none", "none dashed",         0, 0,   LOCAL, "What becomes of hidden lines.") \
    X(lines, hidden_width,  WIDTH,  "auto", "",                  0, 100, LOCAL, "Their width; auto is a share of lines.width.") \
    X(lines, hidden_colour, COLOUR, "auto", "",                  0, 0,   LOCAL, "Their colour; auto follows lines.colour.") \
    X(lines, thinning,    CHOICE, "on",   "off on",              0, 0,   LOCAL, "Leaves out lines that crowd too close for the pen, and lightens the outline of small things.") \
    X(lines, hatch_pitch, WIDTH,  "2mm",  "",                    1, 1000, LOCAL, "Between hatch lines, on the paper; small sections get down to half of it.") \
    X(lines, method,      CHOICE, "bins", "bins brute stencil halo backface envmap image", 0, 0, PLAIN, "How silhouettes are found on screen and in PNG. Vector files and the web player use bins.") \
    X(lines, crease_angle, NUMBER, "30",  "",                    0, 180, BAKED, "Faces whose normals differ by more degrees than this meet in a crease. Up to 30, so does every true edge of a CAD file.") \
    X(lines, tidy,        CHOICE, "on",   "off on",              0, 0,   BAKED, "off gives every line of the plain geometric rules, with no clean-up.") \
    X(lines, joints,      CHOICE, "keep", "keep join",           0, 0,   BAKED, "join leaves out the line where touching parts of one material continue in one plane.") \
    LINE_CLASS_KEYS(X, outline,      "on",  "the outline against the background as a class of its own") \
    LINE_CLASS_KEYS(X, silhouette,   "on",  "silhouettes") \
    LINE_CLASS_KEYS(X, crease,       "on",  "creases that are not silhouettes") \
    LINE_CLASS_KEYS(X, round,        "on",  "a line along the middle of each rounded edge, ridge and valley") \
    LINE_CLASS_KEYS(X, tangent,      "off", "the borders at which faces meet smoothly") \
    LINE_CLASS_KEYS(X, centre,       "off", "the centre lines and centre marks of holes and shafts") \
    LINE_CLASS_KEYS(X, boundary,     "on",  "the edges of open sheets") \
    LINE_CLASS_KEYS(X, material,     "on",  "borders between materials") \
    LINE_CLASS_KEYS(X, intersection, "on",  "lines where surfaces pass through each other") \
    LINE_CLASS_KEYS(X, authored,     "on",  "the lines that the model's author drew") \
    LINE_CLASS_KEYS(X, texture,      "on",  "line textures") \
    LINE_CLASS_KEYS(X, cut,          "on",  "the outlines of cut faces") \
    LINE_CLASS_KEYS(X, hatch,        "on",  "the hatching of cut faces") \
    LINE_CLASS_KEYS(X, trail,        "on",  "the trails of exploded parts") \
    LINE_CLASS_KEYS(X, footprint,    "on",  "an outline where the trail of an exploded part ends on a bare face") \
    LINE_CLASS_KEYS(X, entourage,    "on",  "people and trees") \
    X(shadow, mode,       CHOICE, "none", "none hard penumbra soft", 0, 0, PLAIN, "The shadow on the ground.") \
    X(shadow, colour,     COLOUR, "#1e2a46", "",                 0, 0,   PLAIN, "Its colour.") \
    X(shadow, opacity,    NUMBER, "0.3",  "",                    0, 1,   PLAIN, "Its strength where it is darkest.") \
    X(shadow, softness,   NUMBER, "0.5",  "",                    0, 1,   PLAIN, "The width of its penumbra.") \
    X(sketch, amount,     NUMBER, "0",    "",                    0, 1,   LOCAL, "How loosely lines are drawn.") \
    X(sketch, reach,      NUMBER, "auto", "",                    0, 1e18, PLAIN, "How far an edge strays at amount 1, in model units.") \
    X(texture, pattern,   TEXT,   "none", "",                    0, 0,   LOCAL | BAKED, "none, brick, stone, shingle, thatch, stucco, siding, grass, one from texture.library, or auto to pick by material name.") \
    X(texture, size,      NUMBER, "auto", "",                1e-18, 1e18, LOCAL | BAKED, "An element's length in model units; auto goes by the model's size.") \
    X(texture, coverage,  NUMBER, "0.3",  "",                    0, 1,   LOCAL | BAKED, "0 puts elements along edges only, and 1 covers the surface.") \
    X(texture, gain,      NUMBER, "3",    "",                    0, 100, LOCAL | BAKED, "The g of the indication function (1 + g N(k p)) / 2, where N is Perlin noise.") \
    X(texture, frequency, NUMBER, "0.22", "",                    0, 10,  LOCAL | BAKED, "Its k, in cycles to the length of an element.") \
    X(texture, repeats,   CHOICE, "remove", "keep remove",       0, 0,   LOCAL | BAKED, "keep leaves the lines that neighbouring elements share as overdrawn strokes.") \
    X(texture, library,   TEXT,   "",     "",                    0, 0,   BAKED, "A file of further patterns.") \
    X(texture, fade,      NUMBER, "0.5",  "",                    0, 1,   LOCAL, "How far texture lines fade where distance crowds them.") \
    X(entourage, people,  NUMBER, "0",    "",                    0, 1000, BAKED, "How many people to place near corners.") \
    X(entourage, trees,   NUMBER, "0",    "",                    0, 1000, BAKED, "How many trees to place likewise.") \
    X(entourage, people_at, TEXT, "",     "",                    0, 0,   BAKED, "Where further people stand: X,Y,Z in the model's coordinates, with blanks between people.") \
    X(entourage, trees_at, TEXT,  "",     "",                    0, 0,   BAKED, "Where further trees stand.") \
    X(entourage, height,  NUMBER, "auto", "",                1e-18, 1e18, BAKED, "A person's height in model units, which also sets the walker's; auto is 1.75 m.") \
    X(part, show,         CHOICE, "on",   "off on ghost highlight", 0, 0, FOR_PART, "A ghost has thin pale lines and hides nothing.") \
    X(part, cut,          CHOICE, "on",   "off on",              0, 0,   FOR_PART, "off leaves the part whole in a cut view.") \
    X(part, offset,       VECTOR, "auto", "",                    0, 0,   FOR_PART, "How far the part has moved when fully exploded, in model units.") \
    X(part, label,        TEXT,   "",     "",                    0, 0,   FOR_PART, "Its name in the parts list.") \
    X(part, highlight_colour, COLOUR, "#ff8c1a", "",             0, 0,   LOCAL | PER_PIECE, "Its colour when highlighted.") \
    X(part, hatch_spacing, NUMBER, "auto", "",               1e-18, 1e18, FOR_PART, "Between the hatch lines of its cut faces, in model units; auto goes by lines.hatch_pitch.") \
    X(view, from,         VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "The direction toward the eye, in the model's coordinates.") \
    X(view, up,           VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "The direction in the model that points up in the picture; auto is its up axis.") \
    X(view, eye,          VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "The eye's position, for a perspective view that is not fitted to the model.") \
    X(view, target,       VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "The point in the middle of the picture.") \
    X(view, perspective,  NUMBER, "0",    "",                    0, 170, FOR_VIEW | AIMS, "The angle of view in degrees. 0 is orthographic, or 50 with an explicit eye.") \
    X(view, zoom,         NUMBER, "1",    "",                 1e-3, 1e5, FOR_VIEW | AIMS, "Magnification over the fitted picture.") \
    X(view, pan,          VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "Moves the middle of the picture this far from the target, in model units, while the eye stays.") \
    X(view, ground,       VECTOR, "auto", "",                    0, 0,   FOR_VIEW | AIMS, "The direction straight up from the ground that takes the shadow; auto follows view.up.") \
    X(view, explode,      NUMBER, "0",    "",                    0, 10,  FOR_VIEW, "At 1 the parts that can come apart stand clear of each other.") \
    X(view, explode_for,  VECTOR, "auto", "",                    0, 0,   FOR_VIEW, "If the explosion is planned for this view, the direction that it is planned for; auto is view.from.") \
    X(view, cut,          PLANE,  "none", "",                    0, 0,   FOR_VIEW, "x=V removes what lies above V, and -x=V what lies below; X,Y,Z=V is any plane. Without =V it passes through the middle. corner takes out the quarter toward the eye.") \
    X(view, corner,       PLANE,  "none", "",                    0, 0,   FOR_VIEW, "A second plane: the cut then removes only what lies beyond both.") \
    X(view, hide,         TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Globs of parts to leave out, with commas between.") \
    X(view, isolate,      TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Globs of the only parts to show.") \
    X(view, ghost,        TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Globs of parts to show as ghosts.") \
    X(view, highlight,    TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Globs of parts to highlight.") \
    X(view, highlight_new, CHOICE, "off", "off on",              0, 0,   FOR_VIEW, "Highlights the parts that the named view before this one does not show.") \
    X(view, add,          TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Makes the view a step: globs of the parts that it puts in. It also shows what earlier steps built.") \
    X(view, build,        TEXT,   "",     "",                    0, 0,   FOR_VIEW, "A name for the sub-assembly on which the step works, apart from the rest.") \
    X(view, join,         TEXT,   "",     "",                    0, 0,   FOR_VIEW, "The sub-assemblies that the step puts in, with commas between.") \
    X(view, times,        NUMBER, "1",    "",                    1, 1000, FOR_VIEW, "How many like sub-assemblies the step begins, of which one is drawn. The first parts of view.add begin one each.") \
    X(view, uncut,        TEXT,   "",     "",                    0, 0,   FOR_VIEW | NAMES_PARTS, "Globs of parts that the cut leaves whole.") \
    X(view, uncut_fasteners, CHOICE, "off", "off on",            0, 0,   FOR_VIEW, "Leaves screws, pins and shafts whole where the cut runs along them.") \
    X(view, balloons,     CHOICE, "off",  "off on",              0, 0,   FOR_VIEW, "Numbered balloons that point to the parts.") \
    X(view, caption,      TEXT,   "",     "",                    0, 0,   FOR_VIEW, "Shown with the view in the players, and kept as a vector file's title.")
/* clang-format on */

/* Choices, numbered as in the table. */
enum { LIGHT_VIEWER, LIGHT_OBJECT };
enum {
    SHADING_GOOCH,
    SHADING_SPLASH,
    SHADING_METAL,
    SHADING_PHONG,
    SHADING_FLAT,
    SHADING_NONE,
    SHADING_MAP,
    SHADING_MODELS
};
enum { METAL_1999, METAL_1998 };
enum { WEIGHT_UNIFORM, WEIGHT_OUTLINE, WEIGHT_DEPTH, WEIGHT_LIGHT, WEIGHT_SILHOUETTE };
enum { METHOD_BINS, METHOD_BRUTE, METHOD_STENCIL, METHOD_HALO, METHOD_BACKFACE, METHOD_ENVMAP, METHOD_IMAGE };
enum { JOINTS_KEEP, JOINTS_JOIN };
enum { SHADOW_NONE, SHADOW_HARD, SHADOW_PENUMBRA, SHADOW_SOFT };
enum { REPEATS_KEEP, REPEATS_REMOVE };
enum { SHOW_OFF, SHOW_ON, SHOW_GHOST, SHOW_HIGHLIGHT };

#endif
