/* Indicators and special ordered sets, while a model is read. */
#include "io/reader.h"

bool reader_add_indicator(Reader *reader, const char *at, int i, int j, double value)
{
    if (value != 0 && value != 1)
        return reader_fail(reader, at, "an indicator's variable is compared with 0 or 1, not %s",
                           number_format(value).text);
    builder_add_indicator(&reader->builder, i, j, value == 1);
    return APPEND(reader, reader->indicator_places, at) && reader_has_memory(reader);
}

bool reader_add_set(Reader *reader, Span name, int type)
{
    builder_add_set(&reader->builder, type);
    return APPEND(reader, reader->set_labels, name) && reader_has_memory(reader);
}

bool reader_add_member(Reader *reader, const char *at, int j, double weight)
{
    ModelBuilder *builder = &reader->builder;
    if (builder->set_count == 0) return reader_fail(reader, at, "a member comes before any S1 or S2");
    if (!isfinite(weight)) return reader_fail(reader, at, "a member's weight is infinite");
    while (reader->last_set.count <= j && APPEND(reader, reader->last_set, 0)) continue;
    if (reader->error) return false;
    if (reader->last_set.item[j] == builder->set_count)
        return reader_fail(reader, at, "'%s' is in this set twice", reader_variable_name(reader, j).text);
    reader->last_set.item[j] = builder->set_count;
    builder_add_member(builder, builder->set_count - 1, j, weight);
    return true;
}

static bool check_indicators(Reader *reader)
{
    enum { PLAIN, QUADRATIC, SWITCHED };
    ModelBuilder *builder = &reader->builder;
    unsigned char *kind = NEW(&reader->scratch, unsigned char, builder->m);
    if (!kind) return reader_has_memory(reader);
    for (int t = 0; t < builder->row_product_count; t++) kind[builder->row_products[t].i] = QUADRATIC;
    for (int k = 0; k < builder->indicator_count; k++) {
        int i = builder->indicators[k].row, j = builder->indicators[k].variable;
        const char *at = reader->indicator_places.item[k];
        if (builder->variables[j].type != VARIABLE_BINARY)
            return reader_fail(reader, at, "'%s' switches row '%s', but is not binary",
                               reader_variable_name(reader, j).text, reader_row_name(reader, i).text);
        if (kind[i] == QUADRATIC)
            return reader_refuse(reader, at, "row '%s' is a quadratic indicator, which is not supported",
                                 reader_row_name(reader, i).text);
        if (kind[i] == SWITCHED)
            return reader_fail(reader, at, "row '%s' has two indicators", reader_row_name(reader, i).text);
        kind[i] = SWITCHED;
    }
    return true;
}

bool reader_finish_logic(Reader *reader)
{
    ModelBuilder *builder = &reader->builder;
    return (builder->indicator_count == 0 || check_indicators(reader)) &&
           reader_name_all(reader, &builder->set_names, reader->set_labels.item, builder->set_count, 's');
}
