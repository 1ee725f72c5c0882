/* What the player hands to the author of a style file: the view as a section, and the point under the pointer. */
#include "runtime/player/player.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_DECIMALS = 24 };

const char *spell_point(vec3 point, double error, char text[POINT_TEXT_SIZE]) {
    for (int axis = 0, size = 0; axis < 3; axis++) {
        double value = component(point, axis);
        double power = 1;
        for (int i = 0; i < MAX_DECIMALS && fabs(round(value * power) / power - value) > error; i++)
            power *= 10;
        size += snprintf(text + size, (size_t)(POINT_TEXT_SIZE - size), "%s%.15g", axis ? "," : "",
                         round(value * power) / power + 0);
    }
    return text;
}

void copy_point(player *p, const char *unused) {
    (void)unused;
    snapped_point found = snap_point(p->figure, aim(p));
    if (found.part == NONE) {
        say(p, "point at a part first");
        return;
    }
    char text[POINT_TEXT_SIZE];
    vec3 assembled = add(sub(found.at, p->figure->poses[found.part].offset), p->origin);
    double error = max(figure_tolerance(p->figure), FLT_EPSILON * figure_size(p->figure));
    spell_point(assembled, found.is_snapped ? error : max(error, 0.1 / figure_projection(p->figure).scale), text);
    glfwSetClipboardString(p->window, text);
    printf("at = %s\n", text);
    fflush(stdout);
    say(p, "copied %s: %s of %s", text, found.kind, burin_part_name(p->source, (int)found.part));
    p->marked = found.at;
    p->has_mark = true;
}

static void put_setting(FILE *out, const style_key *key, const char *value, bool is_in_view) {
    const char *quote = key->type == TYPE_TEXT && (!*value || strpbrk(value, ";#\"'")) ? "\"" : "";
    size_t skipped = is_in_view && strncmp(key->name, "view.", strlen("view.")) == 0 ? strlen("view.") : 0;
    fprintf(out, "%s = %s%s%s\n", key->name + skipped, quote, value, quote);
}

/* Among several parts of one name, it is told by its number. */
static void highlight_selected(player *p, burin_figure *trial) {
    char globs[LONGEST_VALUE + 16];
    const char *others = burin_get(trial, "view.highlight");
    int start = snprintf(globs, LONGEST_VALUE, "%.*s%s", LONGEST_VALUE / 2, others, *others ? "," : "");
    if (p->figure->selected == NONE || !append_selected(p, globs))
        return;
    int count = 0;
    int number = 0;
    for (int part = 0; part < burin_part_count(p->source); part++) {
        count += globs_match(globs + start, burin_part_name(p->source, part));
        number = part == (int)p->figure->selected ? count : number;
    }
    if (count > 1)
        snprintf(strchr(globs, 0), 16, "@%d", number);
    burin_set(trial, "view.highlight", globs, NULL);
}

/* The compiler plans the explosion for a view's direction. The copy may become that view, and must not move the parts.
 */
static void pin_explosion(const player *p, burin_figure *trial) {
    char text[POINT_TEXT_SIZE];
    vec3 planned;
    explosion_direction(&trial->rules, planned_view(&trial->rules), (int)p->source->summary.items->up, &planned);
    if (p->figure->settings.view_explode > 0)
        burin_set(trial, "view.explode_for", spell_point(planned, FLT_EPSILON * norm(planned), text), NULL);
}

static bool was_set_by_hand(const burin_figure *figure, const style_key *key) {
    for (size_t i = 0; i < figure->rules.count; i++)
        if (figure->rules.items[i].live && figure->rules.items[i].key == key &&
            figure->rules.items[i].scope == SCOPE_ALL)
            return !(key->flags & AIMS);
    return false;
}

/* The section holds whether it is added to the style or replaces that of its name, and without the flags of this run.
 */
static void put_view_keys(player *p, burin_figure *trial, FILE *out) {
    const char *at_home[KEY_COUNT];
    const char *in_view[KEY_COUNT];
    const char *now[KEY_COUNT];
    resolve_style(&trial->rules, "", at_home);
    resolve_style(&trial->rules, p->figure->view, in_view);
    burin_show_view(trial, *p->figure->view ? p->figure->view : "home", NULL);
    pin_explosion(p, trial);
    copy_live_rules(p->figure, trial);
    highlight_selected(p, trial);
    burin_set_size(trial, (int)p->figure->width, (int)p->figure->height, p->figure->pixel_ratio);
    set_camera_keys(p->figure, trial);
    resolve_style(&trial->rules, trial->view, now);
    for (int i = 0; i < KEY_COUNT; i++) {
        const style_key *key = &style_keys[i];
        if (strcmp(now[i], at_home[i]) != 0 || strcmp(now[i], in_view[i]) != 0 || was_set_by_hand(p->figure, key) ||
            (key->flags & OF_VIEW && strcmp(now[i], key->initial) != 0))
            put_setting(out, key, now[i], true);
    }
}

/* A view cannot hold what was set for a part or material, so that follows in sections of its own. */
static void put_other_sections(const burin_figure *figure, FILE *out) {
    for (const rule *r = figure->rules.items; r != END_OF(figure->rules); r++) {
        bool is_sketch = r->key == &style_keys[KEY_sketch_amount];
        if ((r->scope != SCOPE_PART && r->scope != SCOPE_MATERIAL) ||
            !(r->live || (is_sketch && was_set_by_hand(figure, r->key))))
            continue;
        fprintf(out, "\n[%s %s]\n", r->scope == SCOPE_PART ? "part" : "material", r->target);
        if (is_sketch)
            fprintf(out, "%s = %g\n", r->key->name, r->value.number);
        else
            put_setting(out, r->key, r->text, false);
    }
}

/* A named view keeps its name, and so its marks and its place among the steps. */
static const char *name_for_view(player *p, char fresh[32]) {
    for (bool is_taken = !*p->figure->view; is_taken;) {
        snprintf(fresh, 32, "view%d", ++p->copied_views);
        is_taken = false;
        for (int i = 0; i < burin_view_count(p->figure); i++)
            is_taken |= strcmp(burin_view_name(p->figure, i), fresh) == 0;
    }
    return *p->figure->view ? p->figure->view : fresh;
}

void copy_view(player *p, const char *unused) {
    (void)unused;
    char fresh[32];
    const char *name = name_for_view(p, fresh);
    char *text = NULL;
    size_t size = 0;
    burin_figure *trial = burin_figure_create(p->source, NULL);
    FILE *out = trial ? open_memstream(&text, &size) : NULL;
    burin_advance(p->figure, p->figure->glide_length);
    if (out) {
        fprintf(out, "[view %s]\n; as seen at --size %.0fx%.0f\n", name, p->figure->width / p->figure->pixel_ratio,
                p->figure->height / p->figure->pixel_ratio);
        put_view_keys(p, trial, out);
        put_other_sections(p->figure, out);
    }
    if (out && fclose(out) == 0) {
        glfwSetClipboardString(p->window, text);
        printf("%s\n", text);
        fflush(stdout);
        say(p, "copied [view %s]", name);
    } else {
        say(p, "out of memory");
    }
    free(text);
    burin_figure_destroy(trial);
}
