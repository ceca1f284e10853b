#include "text/doubts.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"

void doubts_add(Doubts *doubts, Place place, const char *format, ...)
{
    TalusError line;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    place_prefix(place, NULL, &line);
    if (!strstr(doubts->text, line.message))
        text_add_warning(doubts->text, sizeof doubts->text, line.message);
}
