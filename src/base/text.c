#include "base/text.h"

#include <iconv.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

char *text_format(const char *format, ...)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stream, format, arguments);
    va_end(arguments);
    return text_close(stream, &text);
}

void text_add_warning(char *text, size_t size, const char *line)
{
    static const char MORE[] =
        "there are more warnings than fit here; deal with the others, and run again";
    const size_t used = strlen(text), more = strlen(MORE);
    const bool fits = used + 1 + strlen(line) + 1 + more < size;
    if (!*line || (!fits && used >= more && strcmp(text + used - more, MORE) == 0))
        return;
    if (used == 0)
        (void)snprintf(text, size, "%.*s", (int)(size - more - 2), line);
    else
        (void)snprintf(text + used, size - used, "\n%s", fits ? line : MORE);
}

char *text_close(FILE *stream, char **text)
{
    const bool lost = ferror(stream) != 0;
    if (fclose(stream) == 0 && !lost)
        return *text;
    free(*text);
    return NULL;
}

int32_t text_next(const char **cursor)
{
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return TEXT_INVALID;
    const int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    int32_t code = bytes[0] & (0x3F >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return TEXT_INVALID;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return TEXT_INVALID;
    *cursor += more;
    return code;
}

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length)
{
    return size >= length && memcmp(bytes, mark, length) == 0;
}

/* How many bytes at the start, in whole words, are ASCII but no control and no backtick. */
static size_t plain_prefix(const char *bytes, size_t size)
{
    const uint64_t ones = 0x0101010101010101;
    size_t count = 0;
    for (uint64_t word = 0; count + sizeof word <= size; count += sizeof word) {
        memcpy(&word, bytes + count, sizeof word);
        if ((word | (word - ' ' * ones) | ((word ^ '`' * ones) - ones)) & 0x80 * ones)
            break;
    }
    return count;
}

/* The name that iconv gives the encoding, or null for UTF-8. */
static const char *encoding_of(const char *bytes, size_t size)
{
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, size, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (starts_with(bytes, size, "\xFF\xFE", 2) || (size >= 4 && !bytes[1] && !bytes[3]))
        return "UTF-16LE";
    if (starts_with(bytes, size, "\xFE\xFF", 2) || (size >= 4 && !bytes[0] && !bytes[2]))
        return "UTF-16BE";
    for (const char *p = bytes, *end = bytes + size; (p += plain_prefix(p, end - p)) < end;)
        if (text_next(&p) == TEXT_INVALID)
            return "WINDOWS-1252";
    return NULL;
}

static TalusStatus not_text(TalusError *error)
{
    return error_input(error, "not a text file, or a damaged one; save it as UTF-8 text "
                              "(from a spreadsheet, as CSV), uncompressed");
}

/* Replaces *size with the length of the UTF-8 in `out`, which has room for it. */
static TalusStatus convert(const char *encoding, const char *bytes, size_t *size, char *out,
                           size_t room, TalusError *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_input(error, "this system cannot read %s; save the file as UTF-8", encoding);
    char *from = (char *)bytes, *to = out;
    const size_t result = iconv(converter, &from, size, &to, &room);
    (void)iconv_close(converter);
    *to = '\0';
    *size = (size_t)(to - out);
    return result == (size_t)-1 ? not_text(error) : TALUS_OK;
}

/* Copies UTF-8 to `to`, which may be `from`, in the plain form that text_decode promises. */
static TalusStatus tidy(const char *from, size_t size, char *to, TalusError *error)
{
    const char *first = to;
    for (const char *end = from + size; from < end;) {
        const size_t plain = plain_prefix(from, (size_t)(end - from));
        if (plain > 0) {
            memmove(to, from, plain);
            to += plain, from += plain;
            continue;
        }
        if (*from == '`' && strncmp(from, "```", 3) == 0 && (to == first || to[-1] == '\n')) {
            from += strcspn(from, "\r\n"); /* the fence around text copied from Markdown */
            continue;
        }
        if (*from >= ' ' && *from <= '~') {
            *to++ = *from++;
            continue;
        }
        const char *start = from;
        const int32_t code = text_next(&from);
        switch (code) {
        case 0:
            return not_text(error);
        case '\r':
            from += *from == '\r' && from[1] == '\n'; /* CRLF converted twice */
            from += *from == '\n';
            *to++ = '\n';
            break;
        case 0xA0:   /* no-break space */
        case 0x2009: /* thin space */
        case 0x202F: /* narrow no-break space */
            *to++ = ' ';
            break;
        case 0x2212: /* minus sign */
            *to++ = '-';
            break;
        case 0x1A:   /* the end-of-file mark of DOS */
        case 0x200B: /* zero-width space */
        case 0xFEFF: /* byte-order mark */
            break;
        default:
            while (start < from)
                *to++ = *start++;
        }
    }
    *to = '\0';
    return TALUS_OK;
}

TalusStatus text_decode(const char *bytes, size_t size, char **text, TalusError *error)
{
    const char *encoding = encoding_of(bytes, size);
    const size_t room = encoding ? 3 * size : size;
    char *out = malloc(room + 1);
    if (!out)
        return error_memory(error);
    TalusStatus status = encoding ? convert(encoding, bytes, &size, out, room, error) : TALUS_OK;
    if (status == TALUS_OK)
        status = tidy(encoding ? out : bytes, size, out, error);
    if (status == TALUS_OK)
        *text = out;
    else
        free(out);
    return status;
}
