/* --help and the man page, both from the same tables. */
#include "runtime/player/player.h"

#include <stdio.h>

#define SYNOPSIS "PLATE [--view NAME] [--set KEY=VALUE]... [--notice FILE] [--verbose]"
#define DESCRIPTION                                                                                                    \
    "Shows a plate in a window, and opens it again whenever it changes.\n"                                             \
    "Drop another plate on the window to open that. burin compile makes plates.\n"

typedef struct {
    const char *label, *help;
} entry;

static const entry flags[] = {
    {"--view NAME", "Start at a standard or named view."},
    {"--set KEY=VALUE", "Set a style key; burin style lists them."},
    {"--notice FILE", "Show this file's text over the picture, whenever it has any."},
    {"--verbose", "Print a line on standard error for each frame drawn."},
    {"--help, -h", "Print this help."},
    {"--man", "Print this help as a man page."},
    {"--version", "Print the version."},
};

static const entry examples[] = {
    {"burin-play pump.plate", "Show a plate as it was compiled."},
    {"burin-play pump.plate --view service --set shading.model=metal", "Start at a named view, in metal."},
};

static const entry statuses[] = {
    {"0", "Done."}, {"1", "A bad plate, or no window could be opened."}, {"2", "Bad usage."}};

static void print_roff(const char *text) {
    for (; *text; text++) {
        if (*text == '-')
            putchar('\\');
        putchar(*text);
    }
}

static void print_entry(entry item, bool as_roff) {
    if (!as_roff) {
        printf("  %-16s %s\n", item.label, item.help);
        return;
    }
    printf(".TP\n\\fB");
    print_roff(item.label);
    printf("\\fR\n");
    print_roff(item.help);
    putchar('\n');
}

static void print_section(const char *title, const entry *items, size_t count, bool as_roff) {
    printf(as_roff ? ".SH %s\n" : "\n%s:\n", title);
    for (size_t i = 0; i < count; i++)
        print_entry(items[i], as_roff);
}

static void print_keys(const char *title, bool as_roff) {
    print_section(title, NULL, 0, as_roff);
    for (size_t i = 0; i < binding_count; i++)
        if (bindings[i].label)
            print_entry((entry){bindings[i].label, bindings[i].help}, as_roff);
}

void print_help(void) {
    printf("usage: burin-play " SYNOPSIS "\n\n" DESCRIPTION);
    print_section("Options", flags, COUNT_OF(flags), false);
    print_keys("Keys", false);
    print_section("Examples", NULL, 0, false);
    for (size_t i = 0; i < COUNT_OF(examples); i++)
        printf("  %s\n      %s\n", examples[i].label, examples[i].help);
}

void print_man_page(void) {
    printf(".TH BURIN\\-PLAY 1 \"\" \"Burin %s\" \"User Commands\"\n"
           ".SH NAME\nburin\\-play \\- show a technical illustration in a window\n.SH SYNOPSIS\n.B burin\\-play\n",
           burin_version());
    print_roff(SYNOPSIS "\n.SH DESCRIPTION\n" DESCRIPTION);
    print_section("OPTIONS", flags, COUNT_OF(flags), true);
    print_keys("KEYS", true);
    print_section("EXAMPLES", examples, COUNT_OF(examples), true);
    print_section("EXIT STATUS", statuses, COUNT_OF(statuses), true);
    printf(".SH SEE ALSO\n.BR burin (1)\n");
}
