/* The open file as a stream of bytes. If it is gzipped (RFC 1952), its DEFLATE blocks (RFC 1951) are decoded on the
 * way, a piece at a time. */
#include "run.h"

#include <errno.h>

enum { WINDOW = 1 << 15, PIECE = 1 << 16, LONGEST_MATCH = 258, LONGEST_CODE = 15, END_OF_BLOCK = 256 };

/* A Huffman code. The next `bits` bits of the input index 16·symbol + its length, or 0 if no code fits. */
typedef struct {
    int bits;
    uint16_t table[1 << LONGEST_CODE];
} Code;

struct Input {
    bool zipped;
    unsigned char raw[WINDOW]; /* straight from the file */
    size_t raw_used, raw_count;
    uint32_t bits; /* read but not used; the next is the lowest */
    int bit_count;
    enum { BEFORE_MEMBER, BEFORE_BLOCK, IN_BLOCK } state;
    bool last_block;
    uint32_t crc, crc_table[256];
    uint64_t length; /* of the member's output so far */
    Code literals, distances;
    int filled;
    unsigned char
        out[WINDOW + 2 * PIECE]; /* what matches copy from; a piece; room for one more match or stored block */
};

static bool has_raw(Input *z) {
    if (z->raw_used < z->raw_count) return true;
    z->raw_used = 0;
    z->raw_count = fread(z->raw, 1, sizeof z->raw, run.file);
    if (ferror(run.file)) MALFORMED("cannot read it: %s", strerror(errno));
    return z->raw_count > 0;
}

static void require(bool condition) {
    if (!condition) MALFORMED("the gzip data is damaged");
}

static uint32_t peek(Input *z, int count) {
    for (; z->bit_count < count; z->bit_count += 8) {
        if (!has_raw(z)) MALFORMED("the gzip data is cut short");
        z->bits |= (uint32_t)z->raw[z->raw_used++] << z->bit_count;
    }
    return z->bits & ((1U << count) - 1);
}

/* At most 16 bits. */
static int take(Input *z, int count) {
    uint32_t value = peek(z, count);
    z->bits >>= count;
    z->bit_count -= count;
    return (int)value;
}

static bool take_equal(Input *z, uint32_t value) {
    return take(z, 16) == (int)(value & 0xFFFF) && take(z, 16) == (int)(value >> 16);
}

static int decode(Input *z, const Code *code) {
    int entry = code->table[peek(z, code->bits)];
    require(entry != 0);
    take(z, entry % 16);
    return entry / 16;
}

/* Code words count upwards, by length and then by symbol, and arrive with their highest bit first. */
static void build(Code *code, const unsigned char *lengths, int count) {
    code->bits = 0;
    for (int s = 0; s < count; s++)
        if (lengths[s] > code->bits) code->bits = lengths[s];
    memset(code->table, 0, sizeof *code->table << code->bits);
    for (int length = 1, word = 0; length <= code->bits; length++, word *= 2)
        for (int s = 0; s < count; s++) {
            if (lengths[s] != length) continue;
            require(word < 1 << length);
            int index = 0;
            for (int b = 0; b < length; b++) index = 2 * index + (word >> b & 1);
            for (; index < 1 << code->bits; index += 1 << length) code->table[index] = (uint16_t)(16 * s + length);
            word++;
        }
}

static void use_fixed_codes(Input *z) {
    unsigned char lengths[288];
    for (int s = 0; s < 288; s++) lengths[s] = s < 144 ? 8 : s < 256 ? 9 : s < 280 ? 7 : 8;
    build(&z->literals, lengths, 288);
    build(&z->distances, memset(lengths, 5, 32), 32);
}

static void read_codes(Input *z) {
    static const unsigned char order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    unsigned char lengths[288 + 32] = {0};
    int literals = 257 + take(z, 5), distances = 1 + take(z, 5), listed = 4 + take(z, 4);
    for (int s = 0; s < listed; s++) lengths[order[s]] = (unsigned char)take(z, 3);
    build(&z->literals, lengths, 19); /* for now, the code of the lengths */
    for (int s = 0; s < literals + distances;) {
        int symbol = decode(z, &z->literals);
        int copies = symbol < 16 ? 1 : symbol < 18 ? 3 + take(z, symbol - 14) : 11 + take(z, 7);
        require(s + copies <= literals + distances && (symbol != 16 || s > 0));
        memset(lengths + s, symbol < 16 ? symbol : symbol == 16 ? lengths[s - 1] : 0, (size_t)copies);
        s += copies;
    }
    build(&z->literals, lengths, literals);
    build(&z->distances, lengths + literals, distances);
}

static void begin_member(Input *z) {
    enum { TEXT = 1, NAME = 8 };
    require(take(z, 16) == 0x8B1F && take(z, 8) == 8);
    int flags = take(z, 8);
    if (flags & ~(TEXT | NAME)) MALFORMED("the gzip header has a field other than a name");
    for (int skipped = 0; skipped < 6; skipped++) take(z, 8);
    while (flags & NAME && take(z, 8) != 0) continue;
    z->state = BEFORE_BLOCK;
    z->last_block = false;
    z->length = 0;
    z->crc = UINT32_MAX;
}

static void put(Input *z, int byte) {
    z->out[z->filled++] = (unsigned char)byte;
    z->crc = z->crc_table[(z->crc ^ (uint32_t)byte) & 0xFF] ^ z->crc >> 8;
    z->length++;
}

static void begin_block(Input *z) {
    z->last_block = take(z, 1);
    int type = take(z, 2);
    require(type != 3);
    if (type != 0) z->state = IN_BLOCK;
    if (type == 1) use_fixed_codes(z);
    if (type == 2) read_codes(z);
    if (type != 0) return;
    take(z, z->bit_count % 8);
    int stored = take(z, 16);
    require((stored ^ take(z, 16)) == 0xFFFF);
    while (stored-- > 0) put(z, take(z, 8));
}

/* The symbols of lengths come in groups of 4, and those of distances in groups of 2. After the first two groups,
 * each has one more extra bit than the one before. */
static int take_offset(Input *z, int symbol, int group) {
    int extra = symbol / group - 1;
    return extra <= 0 ? symbol : ((group + symbol % group) << extra) + take(z, extra);
}

static void copy_match(Input *z, int symbol) {
    require(symbol <= 285);
    int length = symbol == 285 ? LONGEST_MATCH : 3 + take_offset(z, symbol - 257, 4);
    int distance = 1 + take_offset(z, decode(z, &z->distances), 2);
    require(distance <= WINDOW && (uint64_t)distance <= z->length);
    while (length-- > 0) put(z, z->out[z->filled - distance]);
}

static void advance(Input *z) {
    if (z->state == IN_BLOCK) {
        int symbol = decode(z, &z->literals);
        if (symbol < END_OF_BLOCK) put(z, symbol);
        if (symbol > END_OF_BLOCK) copy_match(z, symbol);
        if (symbol == END_OF_BLOCK) z->state = BEFORE_BLOCK;
    } else if (z->state == BEFORE_MEMBER) {
        begin_member(z);
    } else if (!z->last_block) {
        begin_block(z);
    } else {
        take(z, z->bit_count % 8);
        if (!take_equal(z, ~z->crc) || !take_equal(z, (uint32_t)z->length))
            MALFORMED("the gzip data fails its checksum");
        z->state = BEFORE_MEMBER;
    }
}

void input_open(const char *path) {
    if (run.file) fclose(run.file);
    run.path = path;
    run.file = fopen(path, "rb");
    if (!run.file) MALFORMED("cannot open it: %s", strerror(errno));
    Input *z = run.input = allocate(1, sizeof *z);
    z->zipped = has_raw(z) && z->raw[0] == 0x1F && z->raw[1] == 0x8B;
    z->filled = WINDOW;
    for (uint32_t byte = 0; byte < 256; byte++) {
        z->crc_table[byte] = byte;
        for (int b = 0; b < 8; b++)
            z->crc_table[byte] = z->crc_table[byte] >> 1 ^ (z->crc_table[byte] & 1) * 0xEDB88320;
    }
    run.line = 1;
}

bool input_refill(void) {
    Input *z = run.input;
    if (z->zipped) {
        memmove(z->out, z->out + z->filled - WINDOW, WINDOW);
        for (z->filled = WINDOW; z->filled < WINDOW + PIECE && (z->state != BEFORE_MEMBER || has_raw(z));) advance(z);
    } else if (has_raw(z)) {
        z->raw_used = z->raw_count;
    }
    run.next = z->zipped ? z->out + WINDOW : z->raw;
    run.end = z->zipped ? z->out + z->filled : z->raw + z->raw_count;
    return run.next != run.end;
}
