/* burin: compiles, renders and inspects plates. */
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/base/spelling.h"
#include "tools/command/command.h"

#include <burin.h>
#include <string.h>

const command commands[] = {
    {"compile", COMPILE, "MODEL...",
     "Pack models into a plate. Without -o it lies beside the first, and is named after it.",
     "burin compile pump.step\nburin compile base.stl lid.stl -o box.plate --style metal\nburin compile house.obj "
     "--style house.ini --depfile house.d\n",
     run_compile},
    {"render", RENDER, "MODEL...|PLATE -o OUT.png|svg|pdf|eps|dxf", "Draw a figure, with no need of a display.",
     "burin render pump.plate -o pump.png\nburin render pump.plate -o pump.svg --style line --explode 1 --balloons "
     "--legend\n"
     "burin render bracket.stl -o bracket.pdf --style drawing --sheet third --section x --dimensions\n"
     "burin render bracket.stl -o bracket.dxf --view top\nburin render pump.plate -o 'step-{view}.svg' --view all\n",
     run_render},
    {"html", HTML, "MODEL...|PLATE -o PAGE.html", "Write one web page that shows the model and opens from disk.",
     "burin html pump.plate -o pump.html\n", run_html},
    {"play", PLAY, "MODEL...|PLATE",
     "Show a model in a window, and compile it again whenever it or its style is saved.",
     "burin play pump.step\nburin play pump.step --style pump.ini --view service\n", run_play},
    {"steps", STEPS, "MODEL...|PLATE", "Plan the steps of assembly, and print them as a style file to edit.",
     "burin steps stool.step -o steps.ini\nburin steps stool.step --first seat --json\n", run_steps},
    {"manual", MANUAL, "MODEL...|PLATE -o OUT.pdf|html",
     "Write assembly instructions, from the style's steps or from a plan of its own.",
     "burin manual stool.step -o stool.pdf --page A5 --title Stool\nburin manual stool.step --style steps.ini -o "
     "stool.html\nburin manual stool.step --step 3 -o step-3.svg\n",
     run_manual},
    {"info", INFO, "MODEL...|PLATE", "Show measures, repairs, parts, materials, views and the bytes of each section.",
     "burin info pump.plate\nburin info pump.step --json\n", run_info},
    {"check", CHECK, "PLATE...", "Validate plates, and verify the checksums that cover their every byte.",
     "burin check pump.plate\n", run_check},
    {"style", STYLE, "[PRESET]", "Print a commented style file to start from.", "burin style metal > house.ini\n",
     run_style},
};
const size_t command_count = COUNT_OF(commands);

static const command *find_command(const char *name, burin_error *error) {
    spelling guess = {.word = name};
    for (size_t i = 0; i < command_count; i++) {
        if (strcmp(name, commands[i].name) == 0)
            return &commands[i];
        consider(&guess, commands[i].name, strlen(commands[i].name));
    }
    if (strpbrk(name, "./")) {
        error_set(error, BURIN_ERROR_SETTING, "a command comes first, as in: burin render %s -o figure.png", name);
        return NULL;
    }
    error_set(error, BURIN_ERROR_SETTING, "'%s' is not a command", name);
    suggest(&guess, error);
    return NULL;
}

/* `burin help` also has the forms that the build installs. */
static bool run_help(const char *topic, text_buffer *out, burin_error *error) {
    const command *chosen = NULL;
    if (topic && strcmp(topic, "--man") == 0)
        write_manual_page(out);
    else if (topic && strcmp(topic, "--completion") == 0)
        write_completion(out);
    else if (topic && strcmp(topic, "--reference") == 0)
        write_command_reference(out);
    else if (topic && !(chosen = find_command(topic, error)))
        return false;
    else
        write_help(chosen, out);
    return true;
}

static bool run(invocation *call, char *const *words, burin_error *error) {
    text_buffer out = {.memory = &call->memory};
    if (!words[0])
        return FAIL(error, SETTING,
                    "usage: burin compile|render|html|play|steps|manual|info|check|style ...; burin --help says more");
    if (strcmp(words[0], "help") == 0 || strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0)
        return run_help(words[1], &out, error) && write_text_output(call, "-", &out, error);
    const command *chosen = NULL;
    if (strcmp(words[0], "--version") != 0 &&
        !((chosen = find_command(words[0], error)) && parse_arguments(chosen, words + 1, call, error)))
        return false;
    if (chosen && call->given.help)
        write_help(chosen, &out);
    else if (!chosen || call->given.version)
        put_format(&out, "burin %s\n", burin_version());
    else if (call->inputs.count == 0 && chosen->bit != STYLE)
        return FAIL(error, SETTING, "usage: burin %s %s; --help says more", chosen->name, chosen->operands);
    else
        return chosen->run(call, error);
    return write_text_output(call, "-", &out, error);
}

int main(int count, char **words) {
    survive_size_limits();
    prepare_heap();
    invocation call = {.memory = tool_arena()};
    burin_error error = {0};
    call.styling.memory = &call.memory;
    bool done = run(&call, words + (count > 0), &error);
    report_stage(NULL);
    if (!done)
        report("%s", error.message);
    arena_free(&call.memory);
    return done ? 0 : error.kind == BURIN_ERROR_SETTING ? 2 : 1;
}
