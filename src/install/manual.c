#include <stdio.h>

#include "base/text.h"
#include "case/keys.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "install/describe.h"

/* Prints roff as it is, and then text so that none of it is taken for roff. */
static void put(const char *roff, const char *text)
{
    printf("%s\\&", roff);
    while (*text) {
        const int32_t c = text_next(&text);
        if (c == '\n')
            printf("\n\\&");
        else if (c == '-')
            printf("\\-");
        else if (c == '\\' || c == '\'' || c == '`')
            printf("\\(%s", c == '\\' ? "rs" : c == '`' ? "ga" : "aq");
        else if (c > 127)
            printf("\\[u%04X]", (unsigned)c);
        else
            putchar(c);
    }
}

static void print_usage(const char *roff, const Command *c)
{
    put(roff, "");
    put("\\fBtalus ", c->name);
    put("\\fR ", c->operands);
    put(" ", c->needs == NEEDS_PETSC ? "[OPTIONS] [-- PETSC OPTIONS]" : "[OPTIONS]");
}

static void print_command(const Command *c)
{
    put("\n.SS ", c->name);
    put(": ", c->summary);
    print_usage("\n", c);
    put("\n.PP\n", c->details);
    for (const Option *o = c->options; o->name; o++) {
        put("\n.TP\n\\fB", o->letter ? o->letter : "");
        put(o->letter ? ", " : "", o->name);
        put("\\fI ", o->value ? o->value : "");
        put("\\fR\n", o->help);
    }
    put("\n.PP\nExample:\n.IP\n", c->example);
}

static void print_key(const Key *key)
{
    put("\n.TP\n\\fB", key->name);
    put("\\fR\n", key->meaning);
    if (key->choices)
        put("\nOne of ", words_join(key->choices, "or").text), putchar('.');
    if (key->unit && key->unit[0])
        put("\nIn ", key->unit), putchar('.');
    if (key->fallback || key->derived)
        put("\nDefault: ", key->fallback ? key->fallback : key->derived), putchar('.');
    if (key->map.fallback || key->map.derived)
        put("\nOn a map: ", key->map.fallback ? key->map.fallback : key->map.derived), putchar('.');
    if (key->use != FOR_BOTH)
        put("\nOnly for ", key->use == FOR_MAPS ? "maps." : "profiles.");
}

void describe_manual(void)
{
    printf(".TH TALUS 1 \"\" \"Talus %s\" \"User Commands\"\n.nh\n.ad l\n"
           ".SH NAME\ntalus \\- simulate dry granular flows\n.SH SYNOPSIS",
           TALUS_VERSION);
    for (const Command *c = commands; c->name; c++)
        print_usage(c == commands ? "\n" : "\n.br\n", c);
    put("\n.SH DESCRIPTION\n", HELP_PURPOSE);
    printf("\n.SH COMMANDS");
    for (const Command *c = commands; c->name; c++)
        print_command(c);
    put("\n.SH CASE FILE\n",
        "A case is YAML, in SI units. `talus example` lists some to start from.");
    for (int i = 0; i < KEY_TOTAL; i++)
        print_key(&KEYS[i]);
    put("\n.SH EXIT STATUS\n", HELP_STATUSES);
    put("\n.SH ENVIRONMENT\n.TP\n.B TALUS_SIMD\n", "baseline, avx2 or avx512 forces those kernels");
    put("\n.TP\n.B TALUS_PREFIX\n", "the folder that holds libexec/talus and share/talus");
    put("\n.TP\n.B TALUS_PYTHON\n", "the interpreter for `talus report`");
    put("\n.SH SEE ALSO\n", "mpirun(1), and the full manual in share/doc/talus under the prefix of "
                            "the installation. Start with docs/tutorial.md.\n");
    putchar('\n');
}
