#include <stdio.h>

#include "case/keys.h"
#include "cli/commands.h"
#include "cli/example.h"
#include "install/describe.h"

static void print_options(void)
{
    printf("        case ${COMP_WORDS[1]} in\n");
    for (const Command *c = commands; c->name; c++) {
        printf("        %s) words='", c->name);
        for (const Option *o = c->options; o->name; o++)
            printf("%s ", o->name);
        printf("' ;;\n");
    }
    printf("        esac\n");
}

/* Where nothing matches, -o default makes bash offer files. */
void describe_completion(void)
{
    printf("# bash completion for talus, generated from its tables.\n"
           "_talus() {\n"
           "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
           "    local words='' commands='");
    for (const Command *c = commands; c->name; c++)
        printf("%s ", c->name);
    printf("'\n"
           "    if ((COMP_CWORD == 1)); then\n"
           "        words=\"$commands help --help --version\"\n"
           "    elif [[ ${COMP_WORDS[1]} == help ]]; then\n"
           "        words=$commands\n"
           "    elif [[ $current == -* ]]; then\n");
    print_options();
    printf("    elif [[ $previous == --set || $previous == --fit ]]; then\n"
           "        compopt -o nospace 2>/dev/null\n"
           "        words='");
    for (int i = 0; i < KEY_TOTAL; i++)
        printf("%s= ", KEYS[i].name);
    printf("'\n"
           "    elif [[ $previous == example ]]; then\n"
           "        words='");
    for (const Example *e = examples; e->name; e++)
        printf("%s ", e->name);
    printf("'\n"
           "    fi\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
           "}\n"
           "complete -o default -F _talus talus\n");
}
