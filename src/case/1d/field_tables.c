/* The fields of a case that come from tables. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "case/1d/section.h"
#include "case/resolver.h"

/* Fields that share a file may share a doubt. */
static void warn_once(Case *c, const Doubts *doubts)
{
    for (const char *line = doubts->text; *line;) {
        const size_t length = strcspn(line, "\n");
        Doubts one;
        (void)snprintf(one.text, sizeof one.text, "%.*s", (int)length, line);
        if (!strstr(c->warnings, one.text))
            case_warn(c, "%s", one.text);
        line += length + (line[length] == '\n');
    }
}

TalusStatus admit_table(const Resolver *r, const Node *mapping, const Profile *table)
{
    const Node *digest = node_find(mapping, "digest");
    if (digest && strcmp(digest->text, table->digest) != 0)
        return error_input(r->error,
                           "%.400s has changed since this case was written; restore the file, or "
                           "remove the digest",
                           node_find(mapping, "file")->text);
    warn_once(r->c, &table->doubts);
    return TALUS_OK;
}

static TalusStatus read_table(const Resolver *r, const Key *key, const Node *node)
{
    CaseField *field = key_field(key, r->c);
    const Node *file = node_find(node, "file");
    TRY(source_profile(r->comm, r->source, key, NULL, &field->profile, r->error));
    TRY(admit_table(r, node, field->profile));
    const Profile *bed = r->c->fields->bed.profile, *own = field->profile;
    if (!bed || own == bed || strcmp(own->path, bed->path) != 0)
        return TALUS_OK;
    if (!node_find(node, "x") && own->x_column != bed->x_column)
        return error_input(r->error,
                           "the bed takes x from another column of %.400s; add x: %s here too",
                           file->text, bed->chosen_x);
    if (!node_find(node, "column") && own->column == bed->column)
        return error_input(r->error, "column %d of %.400s is the bed; add a column for %s",
                           own->column + 1, file->text, key_leaf(key));
    return TALUS_OK;
}

static TalusStatus read_map_line(const Resolver *r)
{
    CaseFields *f = r->c->fields;
    const Key *key = key_find("terrain.bed");
    TalusStatus status = TALUS_OK;
    for (int axis = 0; axis < 2 && status == TALUS_OK; axis++)
        status =
            source_profile(r->comm, r->source, key, MAP_COLUMNS[axis], &f->map[axis], r->error);
    return blame(r, key->name, status);
}

/* What each rank will hold for the case's tables. The columns of one file share their x. */
static TalusStatus check_memory(const Resolver *r)
{
    const CaseFields *f = r->c->fields;
    enum { TRACED = 4, PLAIN = 8, ALL = PLAIN + COVERS }; /* the first four make the section */
    const Profile *all[ALL] = {
        f->bed.profile, f->h.profile, f->surface.profile, f->earthworks.profile,
        f->u.profile,   f->w.profile, f->map[0],          f->map[1]};
    for (Cover cover = 0; cover < COVERS; cover++)
        all[PLAIN + cover] = f->cover[cover].profile;
    double values = 0;
    for (int k = 0; k < r->c->inflow.count; k++)
        values += 2 * (double)r->c->inflow.sources[k].points;
    for (size_t i = 0; i < ALL; i++) {
        bool first = true;
        for (size_t j = 0; all[i] && j < i; j++)
            first &= !all[j] || strcmp(all[j]->path, all[i]->path) != 0;
        if (all[i])
            values += (double)all[i]->count * (1 + first * (1 + (i < TRACED) * SECTION_VALUES));
    }
    return memory_check(r->comm, values * sizeof(double), "a case with tables of so many rows",
                        r->error);
}

TalusStatus resolve_tables(const Resolver *r)
{
    warn_once(r->c, &r->source->doubts);
    TalusStatus status = TALUS_OK;
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL && status == TALUS_OK; key++) {
        const Node *node = source_setting(r->source, key)->value;
        if (key->field && node && node->kind == NODE_MAPPING)
            status = blame(r, key->name, read_table(r, key, node));
    }
    const Profile *bed = r->c->fields->bed.profile;
    if (status == TALUS_OK && bed && bed->mapped)
        status = read_map_line(r);
    table_free(r->source->last_table);
    r->source->last_table = NULL;
    return status == TALUS_OK ? check_memory(r) : status;
}
