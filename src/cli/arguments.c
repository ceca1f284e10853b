#include "cli/arguments.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/duration.h"
#include "base/error.h"
#include "base/number.h"
#include "base/words.h"
#include "run/run.h"
#include "sweep/plan.h"

static bool equal(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static TalusStatus find_command(Call *call, const char *word, TalusError *error)
{
    Words names = {""};
    for (const Command *c = commands; c->name; c++) {
        if (equal(c->name, word)) {
            call->command = c;
            return TALUS_OK;
        }
        words_add(&names, c->name);
    }
    if (strstr(word, ".yaml") || strstr(word, ".yml"))
        return error_input(error, "a command must come first; did you mean `talus run %s`?", word);
    if (word[0] == '-')
        return error_input(error, "unknown option '%s' before the command; %s", word,
                           words_suggest("--help --version", word).text);
    return error_input(error, "unknown command '%s'; %s", word,
                       words_suggest(names.text, word).text);
}

static TalusStatus find_option(const Command *command, const char *name, const Option **found,
                               TalusError *error)
{
    Words names = {""};
    for (const Option *o = command->options; o->name; o++) {
        if (equal(o->name, name) || equal(o->letter, name)) {
            *found = o;
            return TALUS_OK;
        }
        words_add(&names, o->name);
    }
    if (command->needs == NEEDS_PETSC && name[1] != '-' && strchr(name, '_'))
        return error_input(error, "unknown option '%s'; PETSc's options go after --", name);
    return error_input(error, "`talus %s` has no option '%s'; %s", command->name, name,
                       words_suggest(names.text, name).text);
}

/* Reads --name, --name=VALUE or --name VALUE at *cursor, and leaves it on the last word used. */
static TalusStatus parse_option(Call *call, char ***cursor, TalusError *error)
{
    const char *word = **cursor, *value = strchr(word, '=');
    char name[64];
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const Option *o = NULL;
    TRY(find_option(call->command, name, &o, error));
    if (!o->repeats && o->value && call_option(call, o->name, 0))
        return error_input(error, "%s is given twice; keep one", o->name);
    if (value && !o->value)
        return error_input(error, "%s takes no value; leave out '%s'", name, value);
    if (value)
        value++;
    else if (!o->value)
        value = o->name;
    else if ((*cursor)[1] && strncmp((*cursor)[1], "--", 2) != 0)
        value = *++*cursor;
    else
        return error_input(error, "%s needs a value: %s %s", name, name, o->value);
    call->arguments[call->argument_count++] = (Argument){o, value};
    return TALUS_OK;
}

static TalusStatus check_operands(const Call *call, TalusError *error)
{
    const Command *c = call->command;
    if (c->least_operands > 0 && !call_operand(call, c->least_operands - 1))
        return error_input(error, "`talus %s` needs %s, as in: %s", c->name, c->operands,
                           c->example);
    const char *extra = call_operand(call, c->most_operands);
    if (extra)
        return error_input(error, "unexpected '%s': `talus %s` takes %s; see `talus %s --help`",
                           extra, c->name, c->operands, c->name);
    if (call->petsc_argc > 1 && c->needs != NEEDS_PETSC)
        return error_input(error, "`talus %s` does not use PETSc; leave out what follows --",
                           c->name);
    return TALUS_OK;
}

/* --help and --json hold wherever they stand, whatever else is wrong with the line. */
static void scan(Call *call, char **argv)
{
    char **word = argv + 1;
    for (; *word && !equal(*word, "--"); word++) {
        call->json |= equal(*word, "--json");
        call->help |= equal(*word, "--help") || equal(*word, "-h");
    }
    call->petsc_argv[call->petsc_argc++] = argv[0];
    while (*word && *++word)
        call->petsc_argv[call->petsc_argc++] = *word;
}

TalusStatus call_parse(Call *call, int argc, char **argv, TalusError *error)
{
    call->arguments = calloc((size_t)argc + 1, sizeof *call->arguments);
    call->petsc_argv = calloc((size_t)argc + 1, sizeof *call->petsc_argv);
    if (!call->arguments || !call->petsc_argv)
        return error_memory(error);
    if (argc < 2)
        return error_input(error, "no command given; `talus --help` lists them");
    scan(call, argv);
    if (equal(argv[1], "--version")) {
        call->version = true;
        return TALUS_OK;
    }
    if (equal(argv[1], "help") || equal(argv[1], "--help") || equal(argv[1], "-h")) {
        call->help = true;
        return argv[2] && argv[2][0] != '-' ? find_command(call, argv[2], error) : TALUS_OK;
    }
    TRY(find_command(call, argv[1], error));
    if (call->help)
        return TALUS_OK;
    for (char **word = argv + 2; *word && !equal(*word, "--"); word++) {
        if ((*word)[0] == '-' && (*word)[1])
            TRY(parse_option(call, &word, error));
        else
            call->arguments[call->argument_count++] = (Argument){NULL, *word};
    }
    return check_operands(call, error);
}

void call_release(Call *call)
{
    free(call->arguments);
    free(call->petsc_argv);
    json_decref(call->reply);
}

const char *call_option(const Call *call, const char *name, int nth)
{
    for (const Argument *a = call->arguments; a < call->arguments + call->argument_count; a++)
        if ((a->option ? equal(a->option->name, name) : !name) && nth-- == 0)
            return a->value;
    return NULL;
}

const char *call_operand(const Call *call, int nth)
{
    return call_option(call, NULL, nth);
}

TalusStatus call_number(const Call *call, const char *name, double *number, TalusError *error)
{
    const char *text = call_option(call, name, 0);
    if (text && !(number_parse(text, 0, number) && isfinite(*number)))
        return error_input(error, "%s needs a number such as 0.5, not '%s'", name, text);
    return TALUS_OK;
}

TalusStatus call_whole(const Call *call, const char *name, int least, int *number,
                       TalusError *error)
{
    const char *text = call_option(call, name, 0);
    double value = *number;
    if (text && !(number_parse(text, 0, &value) && value >= least && value <= INT_MAX &&
                  value == floor(value)))
        return error_input(error, "%s needs a whole number from %d up, not '%s'", name, least,
                           text);
    *number = (int)value;
    return TALUS_OK;
}

TalusStatus call_duration(const Call *call, const char *name, double *seconds, TalusError *error)
{
    const char *text = call_option(call, name, 0);
    if (text && !(duration_parse(text, seconds) && *seconds > 0))
        return error_input(
            error, "%s needs a time above zero, such as 90s, 50m, 1.5h or 01:30:00, not '%s'", name,
            text);
    return TALUS_OK;
}

static TalusStatus load_member(const Call *call, TalusCase **loaded, TalusError *error)
{
    int member = 0;
    TRY(call_whole(call, "--member", 0, &member, error));
    TalusCase *c = calloc(1, sizeof *c);
    TalusStatus status = error_agree(MPI_COMM_WORLD, c ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK && c)
        status = plan_load_member(MPI_COMM_WORLD, call_operand(call, 0), member, &c->source, error);
    if (status == TALUS_OK)
        *loaded = c;
    else
        free(c);
    return status;
}

static TalusStatus apply_setting(TalusCase *c, const char *setting, TalusError *error)
{
    const size_t length = strcspn(setting, "=");
    if (length == 0 || !setting[length])
        return error_input(error, "--set needs KEY=VALUE, such as time.end=2, not '%s'", setting);
    char *key = strndup(setting, length);
    const TalusStatus status =
        key ? talus_case_set(c, key, setting + length + 1, error) : error_memory(error);
    free(key);
    return status;
}

TalusStatus call_load_case(const Call *call, TalusCase **loaded, TalusError *error)
{
    TRY(call_option(call, "--member", 0)
            ? load_member(call, loaded, error)
            : talus_case_load(MPI_COMM_WORLD, call_operand(call, 0), loaded, error));
    TalusStatus status = TALUS_OK;
    for (int i = 0; status == TALUS_OK && call_option(call, "--set", i); i++)
        status = apply_setting(*loaded, call_option(call, "--set", i), error);
    status = error_agree(MPI_COMM_WORLD, status, error);
    if (status != TALUS_OK)
        talus_case_free(*loaded);
    return status;
}

TalusStatus call_reply(Call *call, json_t *reply, TalusError *error)
{
    call->reply = reply;
    return reply ? TALUS_OK : error_failure(error, "out of memory for the JSON");
}
