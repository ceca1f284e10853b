#include "base/words.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { LONGEST_WORD = 64 };

/* Moves *word from a word of *length bytes to the next, if there is one. Start with length 0. */
static bool next_word(const char **word, int *length)
{
    *word += *length;
    *word += strspn(*word, " ");
    *length = (int)strcspn(*word, " ");
    return *length > 0;
}

Words words_format(const char *format, ...)
{
    Words words = {""};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return words;
}

void words_append(Words *words, const char *format, ...)
{
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

void words_add(Words *list, const char *word)
{
    words_append(list, "%s%s", list->text[0] ? " " : "", word);
}

int words_find(const char *list, const char *word)
{
    for (int position = 0, length = 0; next_word(&list, &length); position++)
        if (strncasecmp(list, word, (size_t)length) == 0 && word[length] == '\0')
            return position;
    return -1;
}

Words words_at(const char *list, int position)
{
    Words word = {""};
    for (int length = 0; next_word(&list, &length); position--)
        if (position == 0)
            words_append(&word, "%.*s", length, list);
    return word;
}

Words words_join(const char *list, const char *conjunction)
{
    Words prose = {""};
    for (int length = 0; next_word(&list, &length);) {
        const char *rest = list;
        int rest_length = length;
        if (prose.text[0] && next_word(&rest, &rest_length))
            words_append(&prose, ", ");
        else if (prose.text[0])
            words_append(&prose, " %s ", conjunction);
        words_append(&prose, "%.*s", length, list);
    }
    return prose;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i > 0 && j > 0)
                d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                                d[i - 1][j - 1] + (to_lower(a[i - 1]) != to_lower(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

Words words_nearest(const char *list, const char *word)
{
    const int size = (int)strnlen(word, LONGEST_WORD);
    Words nearest = {""};
    int best = least(size, 2 + size / 4);
    for (int length = 0; next_word(&list, &length);) {
        int distance = edit_distance(word, size, list, least(length, LONGEST_WORD));
        const int shorter = least(size, length);
        if (shorter >= 3 && strncasecmp(word, list, (size_t)shorter) == 0)
            distance = least(distance, 1); /* one is short for the other */
        if (distance < best) {
            best = distance;
            nearest = words_at(list, 0);
        }
    }
    return nearest;
}

Words words_suggest(const char *list, const char *word)
{
    const Words nearest = words_nearest(list, word);
    return nearest.text[0] ? words_format("did you mean %s?", nearest.text)
                           : words_format("use %s", words_join(list, "or").text);
}
