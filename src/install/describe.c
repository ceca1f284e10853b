/* A tool of the build. Usage: describe manual|completion */
#include "install/describe.h"

#include <stdio.h>
#include <string.h>

#include "talus.h"

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "manual") == 0)
        describe_manual();
    else if (argc == 2 && strcmp(argv[1], "completion") == 0)
        describe_completion();
    else
        return TALUS_BAD_INPUT;
    return fflush(stdout) != 0 || ferror(stdout);
}
