/* The numbers of an .nl file, as text or as machine words. */
#include "io/nl.h"

#include <math.h>
#include <stdint.h>

bool nl_is_binary(Span bytes)
{
    return bytes.length > 1 && bytes.start[0] == 'b' && bytes.start[1] != '\0';
}

bool nl_next_record(Nl *nl)
{
    if (nl->binary) {
        nl->at = nl->rest.start;
        return reader_advance(nl->reader, nl->at) && nl->rest.length > 0;
    }
    bool found = reader_take_line(nl->reader, &nl->rest, "#", &nl->line);
    const char *comment = memchr(nl->line.start, '#', nl->line.length);
    if (comment) nl->line = span_between(nl->line.start, comment);
    nl->at = nl->line.start;
    return found;
}

static bool take_bytes(Nl *nl, size_t size, Span *bytes)
{
    Span *source = nl->binary ? &nl->rest : &nl->line;
    *bytes = (Span){source->start, size};
    if (source->length < size) return reader_fail(nl->reader, nl->at, "the file is cut short");
    *source = span_between(span_end(*bytes), span_end(*source));
    return true;
}

bool nl_next_key(Nl *nl, char *key)
{
    Span letter;
    if (!nl_next_record(nl) || !take_bytes(nl, 1, &letter)) return false;
    *key = letter.start[0];
    return true;
}

static bool take_machine_word(Nl *nl, size_t size, uint64_t *word)
{
    Span bytes;
    if (!take_bytes(nl, size, &bytes)) return false;
    *word = 0;
    for (size_t k = 0; k < size; k++)
        *word = *word << 8 | (unsigned char)bytes.start[nl->big_endian ? k : size - 1 - k];
    return true;
}

static Span next_word(Nl *nl)
{
    Span word;
    span_take_word(&nl->line, &word);
    return word;
}

bool nl_integer(Nl *nl, const char *what, int least, int most, int *value)
{
    if (!nl->binary) return reader_integer(nl->reader, next_word(nl), what, least, most, value);
    uint64_t word = 0;
    if (!take_machine_word(nl, sizeof(int32_t), &word)) return false;
    *value = (int32_t)(uint32_t)word;
    return (*value >= least && *value <= most) ||
           reader_fail(nl->reader, nl->at, "%s must be from %d to %d, not %d", what, least, most, *value);
}

bool nl_number(Nl *nl, double *value)
{
    if (!nl->binary) return reader_bound(nl->reader, next_word(nl), value);
    uint64_t word = 0;
    if (!take_machine_word(nl, sizeof word, &word)) return false;
    memcpy(value, &word, sizeof *value);
    if (isnan(*value)) return reader_fail(nl->reader, nl->at, "a number is NaN");
    *value = bound_or_infinity(*value);
    return true;
}

bool nl_constant(Nl *nl, char key, double *value)
{
    if (!nl->binary || key == 'n') return nl_number(nl, value);
    uint64_t word = 0;
    if (!take_machine_word(nl, key == 's' ? sizeof(int16_t) : sizeof(int32_t), &word)) return false;
    *value = key == 's' ? (int16_t)(uint16_t)word : (int32_t)(uint32_t)word;
    return true;
}

bool nl_name(Nl *nl, Span *name)
{
    if (!nl->binary) return span_take_word(&nl->line, name) || reader_expected(nl->reader, "a name", *name);
    int length = 0;
    return nl_integer(nl, "the length of a name", 1, LONGEST_NAME, &length) &&
           take_bytes(nl, (size_t)length, name);
}

bool nl_pair(Nl *nl, int size, int *index, double *value)
{
    nl_next_record(nl);
    return nl_integer(nl, "an index", 0, size - 1, index) && nl_number(nl, value);
}
