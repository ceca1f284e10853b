#include "cli/example.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "cli/arguments.h"

/* An example's first line is a comment that describes it. */
static const char *description(const Example *e, int *length)
{
    const char *text = e->text + strspn(e->text, "# ");
    *length = (int)strcspn(text, "\n");
    return text;
}

static json_t *example_to_json(const Example *e)
{
    int length = 0;
    const char *text = description(e, &length);
    return json_pack("{ss ss# ss}", "name", e->name, "description", text, length, "text", e->text);
}

static TalusStatus list_examples(Call *call, TalusError *error)
{
    if (call->json) {
        TRY(call_reply(call, json_pack("{s[]}", "examples"), error));
        for (const Example *e = examples; e->name; e++)
            if (json_array_append_new(json_object_get(call->reply, "examples"), example_to_json(e)))
                return error_failure(error, "out of memory for the JSON");
        return TALUS_OK;
    }
    int width = 0, length = 0;
    for (const Example *e = examples; e->name; e++)
        width = (int)strlen(e->name) > width ? (int)strlen(e->name) : width;
    for (const Example *e = examples; e->name; e++) {
        const char *text = description(e, &length);
        printf("%-*s  %.*s\n", width, e->name, length, text);
    }
    return TALUS_OK;
}

TalusStatus command_example(Call *call, TalusError *error)
{
    const char *name = call_operand(call, 0);
    if (!name)
        return list_examples(call, error);
    Words names = {""};
    for (const Example *e = examples; e->name; e++) {
        words_add(&names, e->name);
        if (strcmp(e->name, name) != 0)
            continue;
        if (call->json)
            return call_reply(call, example_to_json(e), error);
        printf("%s", e->text);
        return TALUS_OK;
    }
    return error_input(error, "there is no example '%s'; %s", name,
                       words_suggest(names.text, name).text);
}
