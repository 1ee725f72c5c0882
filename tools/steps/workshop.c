#include "tools/steps/workshop.h"

#include "tools/base/memory.h"
#include "tools/steps/plate_scene.h"

#include <string.h>

/* The time to plan grows with the square of this. Stated in docs/limits.md. */
enum { MAX_BODIES = 3000 };

static style style_of_part(const workshop *shop, uint32_t part) {
    style own = shop->settings;
    part_names all = names_in_plate(shop->source);
    apply_scoped_rules(&own, &shop->rules, &all, part, NULL);
    return own;
}

style style_of_body(const workshop *shop, uint32_t index) {
    return style_of_part(shop, body_at(shop, index)->part);
}

const char *label_of(const workshop *shop, uint32_t index) {
    const char *own = style_of_body(shop, index).part_label;
    return own[0] ? own : shop->model.parts.items[unit_of_body(shop, index)].label;
}

static bool has_triangles(const plate *source, uint32_t part) {
    uint32_t mesh = source->parts.items[part].mesh;
    return mesh != NONE && source->meshes.items[mesh].triangles.count > 0;
}

static bool is_hidden(const workshop *shop, uint32_t part) {
    const style *s = &shop->settings;
    if (!has_triangles(shop->source, part) || part_matches(shop->source, part, s->view_hide))
        return true;
    return s->view_isolate[0] ? !part_matches(shop->source, part, s->view_isolate)
                              : style_of_part(shop, part).part_show == SHOW_OFF;
}

static void take_stock(workshop *shop) {
    size_t count = shop->bodies.count;
    size_t parts = shop->source->parts.count;
    shop->stock = TAKE(&shop->memory, stock_entry, count);
    shop->own_headings = memset(TAKE(&shop->memory, uint32_t, 3 * count), 0xff, 3 * count * sizeof(uint32_t));
    shop->body_of_part = memset(TAKE(&shop->memory, uint32_t, parts), 0xff, parts * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) {
        shop->stock[i] = (stock_entry){.host = NONE, .principal = NONE, .gripped = NONE, .is_hidden = true};
        for (uint32_t k = 0; k < body_at(shop, i)->part_count; k++) {
            shop->body_of_part[body_at(shop, i)->parts[k]] = i;
            shop->stock[i].is_hidden &= is_hidden(shop, body_at(shop, i)->parts[k]);
        }
    }
}

static bool check_count(const plate *source, burin_error *error) {
    size_t count = 0;
    uint32_t last = NONE;
    arena scratch = tool_arena();
    bool *is_counted = TAKE_ZEROED(&scratch, bool, source->parts.count);
    for (uint32_t i = 0; i < source->parts.count; i++) {
        if (!has_triangles(source, i))
            continue;
        last = unit_of(source, i);
        count += !is_counted[last];
        is_counted[last] = true;
    }
    arena_free(&scratch);
    if (count > MAX_BODIES)
        return FAIL(error, LIMIT, "its %zu parts are beyond the limit of %d for steps; --depth or --whole makes fewer",
                    count, MAX_BODIES);
    return count > 1 || FAIL(error, DATA, "there is nothing to put together, since %s",
                             count && source->parts.items[last].mesh == NONE
                                 ? "the model is one assembly that stays whole; --apart '*' opens it"
                                 : "the model is one part; --set import.split=on makes a part of each separate shell");
}

bool open_workshop(const plate *source, workshop *shop, burin_error *error) {
    *shop = (workshop){.source = source, .memory = tool_arena()};
    if (!check_count(source, error))
        return false;
    load_rules(&shop->memory, source, &shop->rules);
    shop->settings = resolve_style(&shop->rules, "", NULL);
    shop->model = scene_of_plate(source, shop->settings.import_up ? (int)shop->settings.import_up
                                                                  : (int)source->summary.items->up);
    find_bodies(&shop->model, &shop->bodies);
    shop->graph = find_joints(&shop->bodies);
    shop->known = (blocking){.graph = &shop->graph, .memory = tool_arena()};
    take_stock(shop);
    find_spares(shop);
    find_roles(shop);
    find_touching(shop);
    find_gripped(shop);
    find_empty_joints(shop);
    return true;
}

void close_workshop(workshop *shop) {
    arena_free(&shop->known.memory);
    arena_free(&shop->graph.memory);
    free_bodies(&shop->bodies);
    scene_free(&shop->model);
    arena_free(&shop->memory);
}
