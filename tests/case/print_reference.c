/* Prints docs/case.md. */
#include <stdio.h>
#include <stdlib.h>

#include "case/describe.h"

int main(void)
{
    char *page = case_reference();
    const int failed = !page || fputs(page, stdout) == EOF || fflush(stdout) != 0;
    free(page);
    return failed;
}
