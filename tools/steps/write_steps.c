/* Steps as a style file and as JSON. */
#include "tools/steps/wording.h"
#include "tools/style/part_globs.h"

#include <string.h>

const char *vector_text(vec3 v, arena *memory) {
    return format_text(memory, "%.7g,%.7g,%.7g", v.x + 0.0, v.y + 0.0, v.z + 0.0);
}

const char *globs_of_bodies(const workshop *shop, const uint32_t *bodies, size_t count, arena *memory) {
    index_array parts = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(memory, parts, unit_of_body(shop, bodies[i]));
    return globs_of_parts(shop->source, parts.items, parts.count, memory);
}

/* On one line, and in quotes if some of it would be taken for a comment. */
static void put_prose(text_buffer *out, const char *key, const char *text) {
    bool is_quoted = strstr(text, " ;") != NULL;
    put_format(out, "%s = %s", key, is_quoted ? "\"" : "");
    for (; *text; text++)
        put_bytes(out, (unsigned char)*text < ' ' ? " " : is_quoted && *text == '"' ? "'" : text, 1);
    put_text(out, is_quoted ? "\"\n" : "\n");
}

static void put_added(const workshop *shop, const stage *own, text_buffer *out) {
    const index_array *added = &own->step->added;
    if (!added->count)
        return;
    size_t first = !own->first.count ? 0 : added->count < own->step->times ? added->count : own->step->times;
    put_format(out, "add = %s%s%s\n", globs_of_bodies(shop, added->items, first, out->memory),
               first && first < added->count ? ", " : "",
               globs_of_bodies(shop, added->items + first, added->count - first, out->memory));
}

/* A name stands for all its copies, and with a number for one. */
static name_list list_joined(const script *source, const script_step *step, arena *memory) {
    name_list names = {0};
    for (const joining *own = step->joined.items; own != END_OF(step->joined); own++) {
        const script_step *first = source->steps.items;
        while (first->assembly != own->assembly)
            first++;
        size_t count = 0;
        for (const joining *other = step->joined.items; other != END_OF(step->joined); other++)
            count += other->assembly == own->assembly;
        const char *name = source->assemblies.items[own->assembly];
        if (count < first->times || own->copy == 0)
            PUSH(memory, names, count < first->times ? format_text(memory, "%s@%u", name, own->copy + 1) : name);
    }
    return names;
}

static void put_step(const staging *staged, const stage *own, text_buffer *out) {
    const script_step *step = own->step;
    const char *const *assemblies = staged->source->assemblies.items;
    put_format(out, "\n[view %s]\n", step->name);
    if (step->assembly)
        put_format(out, "build = %s\n", assemblies[step->assembly]);
    if (step->times > 1 && own->first.count)
        put_format(out, "times = %u\n", step->times);
    name_list joined = list_joined(staged->source, step, out->memory);
    for (size_t i = 0; i < joined.count; i++)
        put_format(out, "%s%s%s", i ? ", " : "join = ", joined.items[i], i + 1 == joined.count ? "\n" : "");
    put_added(staged->shop, own, out);
    put_format(out, "from = %s\n", vector_text(own->from, out->memory));
    if (distance(own->up, axis_vector(staged->shop->model.up)) > 0)
        put_format(out, "up = %s\n", vector_text(own->up, out->memory));
    put_prose(out, "caption", caption_of(staged, own, out->memory));
    write_step_marks(staged, own, out);
}

void write_steps_style(const staging *staged, const char *title, text_buffer *out) {
    put_text(out, "; The steps of ");
    for (; *title; title++)
        put_bytes(out, (unsigned char)*title < ' ' ? " " : title, 1);
    put_text(out, ". Edit and reorder them: moves and trails follow from the joints.\n"
                  "; A step without `from` and `up` gets its view chosen anew.\n");
    for (const stage *own = staged->stages.items; own != END_OF(staged->stages); own++)
        put_step(staged, own, out);
}

static void put_parts(const workshop *shop, const index_array *bodies, size_t *listed, text_buffer *out) {
    for (size_t i = 0; i < bodies->count; i++) {
        const body *whole = body_at(shop, bodies->items[i]);
        for (uint32_t k = 0; k < whole->part_count; k++)
            if (shop->model.meshes.items[shop->model.parts.items[whole->parts[k]].mesh].shape.triangle_count)
                put_format(out, "%s%u", (*listed)++ ? ", " : "", whole->parts[k]);
    }
}

static void put_part_list(const workshop *shop, const char *before, const index_array *bodies, text_buffer *out) {
    put_format(out, "%s[", before);
    put_parts(shop, bodies, &(size_t){0}, out);
    put_text(out, "]");
}

static void put_vector(const char *key, vec3 v, text_buffer *out) {
    put_format(out, ", \"%s\": [%.6g, %.6g, %.6g]", key, v.x + 0.0, v.y + 0.0, v.z + 0.0);
}

static void put_json_moves(const workshop *shop, const stage *own, text_buffer *out) {
    put_text(out, ",\n    \"moves\": [");
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++) {
        put_part_list(shop, moved == own->movers.items ? "\n      {\"parts\": " : ",\n      {\"parts\": ",
                      &moved->what.bodies, out);
        put_vector("direction", scale(moved->direction, -1), out);
        put_vector("offset", own->offsets[main_body(&moved->what)], out);
        put_format(out, ", \"free\": %s}", moved->what.in.grade < WAY_ROOMY ? "true" : "false");
    }
    put_text(out, own->movers.count ? "\n    ]" : "]");
}

/* New parts are listed in the order in which they go in. */
static void put_json_parts(const workshop *shop, const stage *own, text_buffer *out) {
    index_array bodies = {0};
    const index_array *added = &own->step->added;
    bool *is_left = TAKE_ZEROED(out->memory, bool, shop->bodies.count);
    for (size_t i = 0; i < added->count; i++)
        is_left[added->items[i]] = true;
    for (size_t i = 0; i < own->first.count + own->movers.count + added->count; i++) {
        size_t after = i - own->first.count;
        uint32_t index = i < own->first.count        ? own->first.items[i]
                         : after < own->movers.count ? main_body(&own->movers.items[after].what)
                                                     : added->items[after - own->movers.count];
        if (is_left[index])
            PUSH(out->memory, bodies, index);
        is_left[index] = false;
    }
    put_part_list(shop, ",\n    \"parts\": ", &bodies, out);
    bodies.count = 0;
    APPEND(out->memory, bodies, own->spares.items, own->spares.count);
    APPEND(out->memory, bodies, own->twin_spares.items, own->twin_spares.count);
    put_part_list(shop, ",\n    \"alternatives\": ", &bodies, out);
}

void write_steps_json(const staging *staged, text_buffer *out) {
    const char *const *assemblies = staged->source->assemblies.items;
    put_text(out, "[");
    for (const stage *own = staged->stages.items; own != END_OF(staged->stages); own++) {
        put_text(out, own == staged->stages.items ? "\n  {\n    \"view\": " : ",\n  {\n    \"view\": ");
        put_json(out, own->step->name);
        put_text(out, ",\n    \"caption\": ");
        put_json(out, caption_of(staged, own, out->memory));
        put_json_parts(staged->shop, own, out);
        put_text(out, ",\n    \"build\": ");
        put_json(out, assemblies[own->step->assembly]);
        put_format(out, ", \"times\": %u, \"join\": [", own->step->times);
        name_list joined = list_joined(staged->source, own->step, out->memory);
        for (size_t i = 0; i < joined.count; i++) {
            put_text(out, i ? ", " : "");
            put_json(out, joined.items[i]);
        }
        put_format(out, "],\n    \"turned\": %s", own->is_turned ? "true" : "false");
        put_vector("from", own->from, out);
        put_vector("up", own->up, out);
        put_json_moves(staged->shop, own, out);
        put_text(out, "\n  }");
    }
    put_text(out, "\n]\n");
}
