/* The words of a certificate. The file is read once, and only the present word is held. */
#include "proof.h"

static bool is_space(int c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

static void store(Proof *proof, int length, int c) {
    if (length == LONGEST_WORD) MALFORMED("a word is longer than the limit of %d bytes", LONGEST_WORD);
    if (c == '\0') MALFORMED("a zero byte has no place in a certificate");
    proof->word[length] = (char)c;
}

void next_word(Proof *proof) {
    int c = proof->after_word, length = 0;
    for (bool comment = false; c != EOF && (comment || c == '#' || is_space(c));) {
        comment = c != '\n' && (comment || c == '#');
        run.line += c == '\n';
        c = input_byte();
    }
    for (; c != EOF && !is_space(c); c = input_byte()) store(proof, length++, c);
    proof->word[length] = '\0';
    proof->after_word = c;
}

Name rest_of_line(Proof *proof) {
    int c = proof->after_word, length = 0;
    for (; c != EOF && c != '\n'; c = input_byte())
        if (length > 0 || !is_space(c)) store(proof, length++, c);
    while (length > 0 && is_space(proof->word[length - 1])) length--;
    proof->after_word = c;
    return (Name){proof->word, length};
}

bool at_word(const Proof *proof, const char *word) {
    return proof->word[0] == word[0] && strcmp(proof->word, word) == 0;
}

bool take_word(Proof *proof, const char *word) {
    if (!at_word(proof, word)) return false;
    next_word(proof);
    return true;
}

void read_word(Proof *proof, const char *word) {
    if (!take_word(proof, word)) expected(word, proof->word);
}

bool at_number(const Proof *proof) { return is_digit(*proof->word) || (*proof->word && strchr("-+.", *proof->word)); }

/* The number that fills the present word from `start` on. */
static Number number_in(const Proof *proof, const char *start) {
    Number number;
    const char *end = number_scan(start, &number);
    if (!end || *end) expected("a number", proof->word);
    return number;
}

Number read_number(Proof *proof) {
    Number number = number_in(proof, proof->word);
    next_word(proof);
    return number;
}

bool at_index(const Proof *proof, const char *letters) {
    char c = proof->word[0];
    return c && (c == letters[0] || c == letters[1]) && is_digit(proof->word[1]);
}

/* The whole number from `start` to the end of the word, or to a colon after l or u. */
static int index_in(const Proof *proof, const char *start) {
    const char *c = start;
    int64_t index = 0;
    while (is_digit(*c) && index <= INT32_MAX) index = 10 * index + (*c++ - '0');
    if (c == start || index > INT32_MAX || (*c && (*c != ':' || !at_index(proof, "lu"))))
        expected("an index below 2^31", proof->word);
    return (int)index;
}

int read_index(Proof *proof, const char *letters, int most) {
    if (*letters && !at_index(proof, letters)) expected(*letters == 'c' ? "cK" : "xJ", proof->word);
    int index = index_in(proof, proof->word + (*letters != '\0'));
    if (index > most || (index == 0 && *letters != 'c')) expected("an index that is in range", proof->word);
    next_word(proof);
    return index;
}

int read_variable_index(Proof *proof, const char *letters) {
    int index = read_index(proof, letters, proof->variables.count);
    return proof->variables.item[index - 1];
}

Bound read_bound_word(Proof *proof, bool value_is_optional) {
    const char *colon = strchr(proof->word, ':');
    if (!at_index(proof, "lu") || (!colon && !value_is_optional)) expected("a bound such as l1:0 or u1:5", proof->word);
    Bound bound = {.side = *proof->word == 'l' ? LOWER : UPPER, .value = colon ? number_in(proof, colon + 1) : ZERO};
    bound.j = read_variable_index(proof, "lu");
    if (!colon) bound.value = proof->node.box[bound.j].bound[bound.side];
    return bound;
}

/* ( NUMBER [xJ [xK]] ... ) */
const Polynomial *read_polynomial(Proof *proof) {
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
