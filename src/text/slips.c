#include "text/slips.h"

#include <string.h>

#include "base/text.h"
#include "base/words.h"

int slips_untab(char *text)
{
    bool tabs = false, spaces = false;
    for (int line = 1; *text; line++) {
        const size_t indent = strspn(text, " \t");
        const bool counts = !strchr("#\n", text[indent]);
        for (size_t i = 0; i < indent; i++) {
            tabs |= counts && text[i] == '\t';
            spaces |= counts && text[i] == ' ';
            text[i] = ' ';
        }
        if (tabs && spaces)
            return line;
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    return 0;
}

static const char *remedy_for(const char *line, const char *problem)
{
    const size_t length = strcspn(line, "#\n");
    const char *question = memchr(line, '?', length);
    if (question && !memchr(line, '"', (size_t)(question - line)))
        return "YAML takes the ? and : of a formula for its own, so put the formula in quotes, as "
               "in h: \"x < 0 ? 1 : 0\"";
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return "write / for \\ in a path";
    if (strstr(problem, "end of stream"))
        return "close the quote";
    if (strstr(problem, "','"))
        return "close the bracket, and put commas between its items";
    return "write key: value with a space after the colon, indent the keys of a section alike, and "
           "put text that contains : or brackets in quotes";
}

int slips_explain(const yaml_parser_t *parser, const char *text, TalusError *error)
{
    const char *problem = parser->problem ? parser->problem : "unreadable";
    /* What was left open is noticed far below it, and a bad byte has an offset but no line. */
    const bool left_open =
        parser->context && (strstr(parser->context, "flow") || strstr(parser->context, "scanning"));
    size_t index = left_open ? parser->context_mark.line : parser->problem_mark.line;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = 0; i < parser->problem_offset && text[i]; i++)
            index += text[i] == '\n';
    for (size_t i = 0; i < index && strchr(text, '\n'); i++)
        text = strchr(text, '\n') + 1;
    error_format(error, "not valid YAML (%s); %s", problem,
                 parser->error == YAML_READER_ERROR ? "delete that character"
                                                    : remedy_for(text, problem));
    return (int)index + 1;
}

static bool leaves_bracket_open(const char *text)
{
    int depth = 0;
    for (; *text; text++)
        depth += (*text == '(') - (*text == ')');
    return depth > 0;
}

static bool splits_number(const char *before, const char *after)
{
    return before[0] && is_digit(before[strlen(before) - 1]) && is_digit(after[0]);
}

/* As in 1,500 and 12,000.5. */
static bool may_mark_thousands(const char *before, const char *after)
{
    static const char digits[] = "0123456789";
    before += *before == '-';
    const size_t lead = strspn(before, digits);
    return lead > 0 && lead <= 3 && !before[lead] && *before != '0' && strspn(after, digits) == 3 &&
           (!after[3] || after[3] == '.');
}

static TalusStatus refuse_split(const Node *before, const char *after, const char *key, bool list,
                                TalusError *error)
{
    const char *first = before->text;
    const char *otherwise = list ? ", or put a space after the comma between two values" : "";
    if (!may_mark_thousands(first, after))
        return error_at(error, before->place, key,
                        "%.40s,%.40s has a decimal comma; write %.40s.%.40s%s", first, after, first,
                        after, otherwise);
    Words decimal = {""};
    if (!after[3] && strcmp(after, "000") != 0)
        words_append(&decimal, " if it marks thousands, or %s.%s if decimals", first, after);
    return error_at(error, before->place, key, "%s,%.40s has a comma in it; write %s%.40s%s%s",
                    first, after, first, after, decimal.text, otherwise);
}

TalusStatus slips_check_commas(const Node *collection, const char *path, const bool *joined,
                               TalusError *error)
{
    const bool mapping = collection->kind == NODE_MAPPING;
    bool spaced = false; /* [1,2,3] is three numbers, but [1,5, 2,5] is not four */
    for (int i = 1; i < collection->count; i++)
        spaced |= !joined[i];
    for (int i = 1; i < collection->count; i++) {
        const Node *before = collection->items[i - 1];
        const char *after = (mapping ? collection->keys : collection->items)[i]->text;
        const Words key = words_format("%s%s%s", path, mapping && path[0] ? "." : "",
                                       mapping ? collection->keys[i - 1]->text : "");
        if (mapping && !collection->items[i]->null)
            continue;
        if (leaves_bracket_open(before->text))
            return error_at(error, before->place, key.text[0] ? key.text : NULL,
                            "inside brackets a comma ends the value, here after %.60s; put the "
                            "formula in quotes",
                            before->text);
        const bool plain = (!strchr(before->text, '.') && !strchr(after, '.')) ||
                           may_mark_thousands(before->text, after);
        const bool suspect = spaced || (after[0] == '0' && is_digit(after[1]));
        if (joined[i] && splits_number(before->text, after) && (mapping || (plain && suspect)))
            return refuse_split(before, after, key.text[0] ? key.text : NULL, !mapping, error);
    }
    return TALUS_OK;
}
