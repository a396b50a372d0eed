/* The words of a certificate. The file is read once, and only the present word is held. */
#include "proof.h"

static bool is_space(int c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static void store(Proof *proof, int length, int c)
{
    if (length == LONGEST_WORD) MALFORMED("a word is longer than the limit of %d bytes", LONGEST_WORD);
    if (c == '\0') MALFORMED("a zero byte has no place in a certificate");
    proof->word[length] = (char)c;
}

void next_word(Proof *proof)
{
    int c = proof->after_word, length = 0;
    for (bool comment = false; c != EOF && (comment || c == '#' || is_space(c));) {
        comment = c != '\n' && (comment || c == '#');
        run.line += c == '\n';
        c = input_byte(&proof->input);
    }
    for (; c != EOF && !is_space(c); c = input_byte(&proof->input)) store(proof, length++, c);
    proof->word[length] = '\0';
    proof->after_word = c;
}

Name rest_of_line(Proof *proof)
{
    int c = proof->after_word, length = 0;
    for (; c != EOF && c != '\n'; c = input_byte(&proof->input))
        if (length > 0 || !is_space(c)) store(proof, length++, c);
    while (length > 0 && is_space(proof->word[length - 1])) length--;
    proof->after_word = c;
    return (Name){proof->word, length};
}

_Noreturn void expected_word(const Proof *proof, const char *what)
{
    if (!proof->word[0]) MALFORMED("the file is cut short: expected %s", what);
    MALFORMED("expected %s, found '%.80s'", what, proof->word);
}

bool at_word(const Proof *proof, const char *word)
{
    return proof->word[0] == word[0] && strcmp(proof->word, word) == 0;
}

bool take_word(Proof *proof, const char *word)
{
    if (!at_word(proof, word)) return false;
    next_word(proof);
    return true;
}

void read_word(Proof *proof, const char *word)
{
    if (take_word(proof, word)) return;
    char quoted[32];
    snprintf(quoted, sizeof quoted, "'%s'", word);
    expected_word(proof, quoted);
}

bool at_number(const Proof *proof)
{
    char c = proof->word[0];
    return is_digit(c) || c == '-' || c == '+' || c == '.';
}

/* The number that fills the present word from `start` on. */
static Number number_in(const Proof *proof, const char *start)
{
    Number number;
    const char *end = number_scan(start, &number);
    if (!end || *end) expected_word(proof, "a number");
    return number;
}

Number read_number(Proof *proof)
{
    Number number = number_in(proof, proof->word);
    next_word(proof);
    return number;
}

bool at_index(const Proof *proof, const char *letters)
{
    char c = proof->word[0];
    return c && (c == letters[0] || c == letters[1]) && is_digit(proof->word[1]);
}

/* The digits after the letter. Only if `end` is given may anything follow them. */
static int index_in(const Proof *proof, const char *letters, const char **end)
{
    const char *c = proof->word + 1;
    bool has_index = at_index(proof, letters);
    int64_t index = 0;
    for (; has_index && is_digit(*c); c++)
        if ((index = 10 * index + (*c - '0')) > INT32_MAX) expected_word(proof, "an index below 2^31");
    if (!has_index || (!end && *c)) {
        char example[32];
        snprintf(example, sizeof example, "a word such as %c1", letters[0]);
        expected_word(proof, example);
    }
    if (end) *end = c;
    return (int)index;
}

int read_index(Proof *proof, const char *letters)
{
    int index = index_in(proof, letters, NULL);
    next_word(proof);
    return index;
}

static int variable_at(const Proof *proof, int index)
{
    if (index < 1 || index > proof->variables.count) expected_word(proof, "a variable that the header lists");
    return proof->variables.item[index - 1];
}

int read_variable_index(Proof *proof, const char *letters)
{
    int j = variable_at(proof, index_in(proof, letters, NULL));
    next_word(proof);
    return j;
}

Bound read_bound_word(Proof *proof, bool value_is_optional)
{
    const char *end = NULL;
    Bound bound = {.j = variable_at(proof, index_in(proof, "lu", &end)),
                   .side = proof->word[0] == 'l' ? LOWER : UPPER};
    if (*end != ':' && (*end || !value_is_optional)) expected_word(proof, "a bound such as l1:0 or u1:5");
    bound.value = *end ? number_in(proof, end + 1) : proof->node.box[bound.j].bound[bound.side];
    next_word(proof);
    return bound;
}

/* ( NUMBER [xJ [xK]] ... ) */
const Polynomial *read_polynomial(Proof *proof)
{
    proof->written.count = proof->written.degree = 0;
    read_word(proof, "(");
    while (!take_word(proof, ")")) {
        Number c = read_number(proof);
        int j = at_index(proof, "x") ? read_variable_index(proof, "x") : 0;
        int k = at_index(proof, "x") ? read_variable_index(proof, "x") : 0;
        polynomial_add(&proof->written, c, j, k);
    }
    return &proof->written;
}
