#include "case/source.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "text/formula.h"

static const char PARAMETER_PREFIX[] = "parameters.";

struct CachedProfile {
    CachedProfile *next;
    char *request; /* key, columns and path */
    Profile *profile;
};

static TalusStatus unknown_key(Place place, const char *name, TalusError *error)
{
    if (strchr(name, ':') || strchr(name, '='))
        return error_at(error, place, name, "unknown key; write key: value, with a space after :");
    if (key_is_section(name) || strcmp(name, "parameters") == 0)
        return error_at(error, place, name,
                        "a section, not a key; name a key in it, as in time.end");
    return error_at(error, place, name, "unknown key; %s", key_suggest(name).text);
}

static TalusStatus read_key(CaseSource *source, const char *name, Place place, const Node *value,
                            TalusError *error)
{
    const Key *key = key_find(name);
    if (!key)
        return unknown_key(place, name, error);
    Setting *setting = &source->settings[key - KEYS];
    if (setting->value)
        return error_at(error, place, name, "repeated, after line %d; keep one of the two",
                        setting->place.line);
    if (value->null && key->kind != KEY_LIST && key->kind != KEY_LINE)
        return error_at(error, place, name, "has no value; give one, or remove the key");
    if (key->rival && case_source_has(source, key->rival))
        return error_at(error, place, name, "%s is given too; keep one of the two", key->rival);
    *setting = (Setting){key->name, value->null ? NULL : value, .place = place};
    return TALUS_OK;
}

static TalusStatus read_parameters(CaseSource *source, const Node *mapping, TalusError *error)
{
    source->parameters = calloc((size_t)mapping->count + 1, sizeof *source->parameters);
    if (!source->parameters)
        return error_memory(error);
    for (int i = 0; i < mapping->count; i++) {
        const Node *name = mapping->keys[i];
        TRY(place_blame(formula_check_name(name->text, error), name->place, name->text, error));
        source->parameters[source->parameter_count++] =
            (Setting){name->text, mapping->items[i], .place = name->place};
    }
    return TALUS_OK;
}

static TalusStatus read_entry(CaseSource *source, const Node *name, const Node *value,
                              TalusError *error)
{
    const bool parameters = strcmp(name->text, "parameters") == 0;
    if (!parameters && !key_is_section(name->text))
        return read_key(source, name->text, name->place, value, error);
    if (value->kind != NODE_MAPPING && !value->null)
        return error_at(error, name->place, name->text,
                        "a section, which holds keys; write each as key: value, with a space after "
                        "the colon, indented below it");
    if (parameters)
        return read_parameters(source, value, error);
    for (int i = 0; i < value->count; i++) {
        const Words path = words_format("%s.%s", name->text, value->keys[i]->text);
        TRY(read_key(source, path.text, value->keys[i]->place, value->items[i], error));
    }
    return TALUS_OK;
}

static TalusStatus read_document(CaseSource *source, TalusError *error)
{
    const Node *root = document_root(source->document);
    if (root->kind != NODE_MAPPING)
        return error_at(error, ((Place){root->place.file, 0}), NULL,
                        "%s; `talus example` lists cases to start from",
                        root->null ? "empty" : "not a case, which has lines of key: value");
    if (node_find(root, "case") && (node_find(root, "vary") || node_find(root, "method")))
        return error_at(error, ((Place){root->place.file, 0}), NULL,
                        "a sweep, not a case; run it with `talus sweep`, or give `talus run` or "
                        "`talus check` one member with --member K");
    /* First, since a newer format may have keys that this one does not know. */
    const Node *version = node_find(root, "format_version");
    double number = 0;
    if (version && number_parse(version->text, 0, &number) && number > CASE_FORMAT_VERSION)
        return error_at(error, version->place, "format_version",
                        "%g is newer than this Talus, which reads version %d; upgrade Talus",
                        number, CASE_FORMAT_VERSION);
    for (int i = 0; i < root->count; i++)
        TRY(read_entry(source, root->keys[i], root->items[i], error));
    return TALUS_OK;
}

/* Takes over the document. */
static TalusStatus adopt(MPI_Comm comm, Document *document, CaseSource **adopted, TalusError *error)
{
    CaseSource *source = calloc(1, sizeof *source);
    if (source) {
        source->document = document;
        source->settings = calloc((size_t)KEY_TOTAL, sizeof *source->settings);
    } else {
        document_free(document);
    }
    TalusStatus status =
        source && source->settings ? read_document(source, error) : error_memory(error);
    if (comm != MPI_COMM_NULL)
        status = error_agree(comm, status, error);
    if (status == TALUS_OK)
        *adopted = source;
    else
        case_source_free(source);
    return status;
}

TalusStatus case_source_load(MPI_Comm comm, const char *path, CaseSource **source,
                             TalusError *error)
{
    Document *document = NULL;
    TRY(document_load(comm, path, &document, error));
    return adopt(comm, document, source, error);
}

TalusStatus case_source_parse(const char *label, const char *text, CaseSource **source,
                              TalusError *error)
{
    Document *document = NULL;
    TRY(document_parse(label, text, &document, error));
    return adopt(MPI_COMM_NULL, document, source, error);
}

static TalusStatus find_parameter(CaseSource *source, Place place, const char *path,
                                  Setting **setting, TalusError *error)
{
    const char *name = path + strlen(PARAMETER_PREFIX);
    Words names = {""};
    for (int i = 0; i < source->parameter_count; i++) {
        *setting = &source->parameters[i];
        if (strcmp((*setting)->name, name) == 0)
            return TALUS_OK;
        words_add(&names, (*setting)->name);
    }
    return error_at(error, place, path, "the case has no such parameter; %s",
                    names.text[0] ? words_suggest(names.text, name).text
                                  : "define it under parameters");
}

static TalusStatus find_setting(CaseSource *source, Place place, const char *name,
                                Setting **setting, TalusError *error)
{
    if (strncmp(name, PARAMETER_PREFIX, strlen(PARAMETER_PREFIX)) == 0)
        return find_parameter(source, place, name, setting, error);
    const Key *key = key_find(name);
    for (int i = 0; !key && i < source->parameter_count; i++)
        if (strcmp(source->parameters[i].name, name) == 0)
            return error_at(error, place, name, "unknown key; did you mean parameters.%s?", name);
    if (!key)
        return unknown_key(place, name, error);
    *setting = &source->settings[key - KEYS];
    (*setting)->name = key->name;
    return TALUS_OK;
}

static void replace(Setting *setting, Document *own)
{
    document_free(setting->own);
    amended_free(setting->amended);
    setting->amended = NULL;
    setting->own = own;
    setting->value = own ? document_root(own) : NULL;
    if (setting->value)
        setting->place = setting->value->place;
}

TalusStatus case_source_set_from(CaseSource *source, const char *file, int line, const char *key,
                                 const char *value, TalusError *error)
{
    const Place place = {file, line};
    Setting *setting = NULL;
    const Key *owner = key_of_option(key);
    if (!owner)
        TRY(find_setting(source, place, key, &setting, error));
    if (!value[strspn(value, " ")])
        return error_at(error, place, key, "has no value; give one, or null for the default");
    if (owner)
        return source_amend(source, owner, place, key, value, error);
    Document *own = NULL;
    TRY(document_parse_value(place, key, value, &own, error));
    replace(setting, own);
    const Key *known = key_find(key);
    if (known && document_root(own)->null)
        replace(setting, NULL);
    else if (known && known->rival)
        replace(&source->settings[key_find(known->rival) - KEYS], NULL);
    return TALUS_OK;
}

TalusStatus case_source_set(CaseSource *source, const char *key, const char *value,
                            TalusError *error)
{
    return case_source_set_from(source, PLACE_SET, 0, key, value, error);
}

bool case_source_has(const CaseSource *source, const char *key)
{
    const Key *known = key_find(key);
    return known && source_setting(source, known)->value;
}

void case_source_free(CaseSource *source)
{
    if (!source)
        return;
    for (int i = 0; source->settings && i < KEY_TOTAL; i++) {
        document_free(source->settings[i].own);
        formula_free(source->settings[i].formula);
        amended_free(source->settings[i].amended);
    }
    for (int i = 0; i < source->parameter_count; i++)
        document_free(source->parameters[i].own);
    for (CachedProfile *cached = source->profiles, *next = NULL; cached; cached = next) {
        next = cached->next;
        profile_release(cached->profile);
        free(cached->request);
        free(cached);
    }
    table_free(source->last_table);
    free(source->bed_path);
    map_cache_free(source->map_cache);
    document_free(source->document);
    free(source->settings);
    free(source->parameters);
    free(source);
}

const Setting *source_setting(const CaseSource *source, const Key *key)
{
    return &source->settings[key - KEYS];
}

Place source_place(const CaseSource *source, const Key *key)
{
    if (source_setting(source, key)->value)
        return source_setting(source, key)->place;
    const Node *root = document_root(source->document);
    for (int i = 0; i < root->count; i++) {
        const size_t length = strlen(root->keys[i]->text);
        if (strncmp(key->name, root->keys[i]->text, length) == 0 && key->name[length] == '.')
            return root->keys[i]->place;
    }
    return (Place){root->place.file, 0};
}

/* The entry for a request, made if need be. Null without memory. Takes over the request. */
static CachedProfile *cache_entry(CaseSource *source, char *request)
{
    CachedProfile *cached = source->profiles;
    while (request && cached && strcmp(cached->request, request) != 0)
        cached = cached->next;
    if (request && !cached && (cached = calloc(1, sizeof *cached))) {
        *cached = (CachedProfile){source->profiles, request, NULL};
        return source->profiles = cached;
    }
    cached = request ? cached : NULL;
    free(request);
    return cached;
}

static TalusStatus load_profile(MPI_Comm comm, CaseSource *source, const char *path,
                                ProfileRules rules, Profile **profile, TalusError *error)
{
    double held = 0;
    for (const CachedProfile *other = source->profiles; other; other = other->next)
        held += other->profile ? profile_bytes(other->profile) : 0;
    TRY(profile_load(comm, path, rules, held, &source->last_table, profile, error));
    for (const CachedProfile *other = source->profiles; other; other = other->next)
        if (other->profile)
            profile_borrow_x(profile, other->profile);
    return TALUS_OK;
}

static TalusStatus share_profile(MPI_Comm comm, CaseSource *source, const char *purpose,
                                 const char *path, ProfileRules rules, Profile **profile,
                                 TalusError *error)
{
    CachedProfile *cached =
        path ? cache_entry(source, text_format("%s\n%s\n%s\n%s\n%s", purpose, rules.column.name,
                                               rules.chosen ? rules.chosen : "",
                                               rules.chosen_x ? rules.chosen_x : "", path))
             : NULL;
    TRY(error_agree(comm, cached ? TALUS_OK : error_memory(error), error));
    /* Ranks that have resolved this source apart may have read different files. */
    int everywhere = cached && cached->profile;
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &everywhere, 1, MPI_INT, MPI_LAND, comm),
                       error));
    if (!cached)
        return error_memory(error);
    if (!everywhere || !cached->profile) {
        profile_release(cached->profile);
        cached->profile = NULL;
        TRY(load_profile(comm, source, path, rules, &cached->profile, error));
    }
    *profile = cached->profile;
    (*profile)->references++;
    return TALUS_OK;
}

TalusStatus source_table(MPI_Comm comm, CaseSource *source, const char *purpose,
                         const Node *mapping, ProfileRules rules, Profile **profile,
                         TalusError *error)
{
    const Node *file = node_find(mapping, "file"), *column = node_find(mapping, "column");
    const Node *x = node_find(mapping, rules.timed ? "t" : "x");
    if (!rules.chosen && column && strcmp(column->text, rules.column.name) != 0)
        rules.chosen = column->text;
    rules.chosen_x = x ? x->text : NULL;
    rules.of_case = true;
    char *path = file_beside(file->place.file, file->text);
    const TalusStatus status = share_profile(comm, source, purpose, path, rules, profile, error);
    free(path);
    return status;
}

TalusStatus source_profile(MPI_Comm comm, CaseSource *source, const Key *key, const char *beside,
                           Profile **profile, TalusError *error)
{
    ProfileRules rules = key->table;
    rules.range = key_is_of_path(key) ? &key->range : NULL;
    if (beside)
        rules = (ProfileRules){{beside, DIMENSION_LENGTH, -1}, .steps = true, .chosen = beside};
    return source_table(comm, source, key->name, source_setting(source, key)->value, rules, profile,
                        error);
}
