#include "sweep/remarks.h"

#include <string.h>

/* A warning's cause has the member's own figures in it, so its kind is told by its remedy. */
static const char *remedy(const Words *warning)
{
    return warning->text + strcspn(warning->text, ";");
}

static void add(Remarks *r, int64_t member, const Words *line)
{
    Remark *at = r->remarks, *end = at + r->kinds;
    while (at < end && strcmp(remedy(&at->example), remedy(line)) < 0)
        at++;
    if (at == end || strcmp(remedy(&at->example), remedy(line)) != 0) {
        if (r->kinds == REMARK_KINDS)
            return;
        memmove(at + 1, at, (size_t)(end - at) * sizeof *at);
        *at = (Remark){.member = INT64_MAX};
        r->kinds++;
    }
    at->count++;
    if (member < at->member) {
        at->member = member;
        at->example = *line;
    }
}

void remarks_add(Remarks *remarks, int64_t member, const char *lines)
{
    while (*lines) {
        const int length = (int)strcspn(lines, "\n");
        Words line = {""};
        words_append(&line, "%.*s", length, lines);
        add(remarks, member, &line);
        lines += length + (lines[length] == '\n');
    }
}
