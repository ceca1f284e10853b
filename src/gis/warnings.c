#include "gis/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void warnings_add(Warnings *w, const char *format, ...)
{
    char line[sizeof w->text / 8];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const size_t used = strlen(w->text);
    if (used + strlen(line) + 2 <= sizeof w->text)
        (void)snprintf(w->text + used, sizeof w->text - used, "%s\n", line);
}
