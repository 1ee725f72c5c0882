/* Decodes one Zstandard frame, as RFC 8878 specifies it, without a dictionary. It does not verify the checksum.
 * docs/architecture.md has what this saves over a library. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <zstd.h>

#define MAGIC 0xfd2fb528U
enum { MAX_SYMBOLS = 256, MAX_TABLE_LOG = 11 };
enum { RAW, REPEATED, COMPRESSED, AS_BEFORE }; /* kinds of block and of literals */
enum { PREDEFINED };                           /* as RAW, for the tables of sequences */
enum { LITERAL_LENGTHS, OFFSETS, MATCH_LENGTHS, LITERALS, WEIGHTS, TABLES };

/* Huffman codes and finite-state entropy are both read as a machine: a state gives a symbol, and the next state is
 * `base` plus so many further bits. */
typedef struct {
    uint8_t symbol, bits;
    uint16_t base;
} transition;

typedef struct {
    int log;
    uint32_t state;
    transition states[1 << MAX_TABLE_LOG];
} machine;

/* Places in the input count bits. Headers are read forward from `at`, and coded streams backward from `back`. */
typedef struct {
    const uint8_t *input;
    bool damaged;
    int64_t at, back, end;
    uint8_t *start, *out, *limit;
    uint32_t offsets[3]; /* the latest */
    machine machines[TABLES];
} decoder;

static uint32_t bits_at(decoder *d, int64_t low, int count) {
    uint64_t word = 0;
    d->damaged |= low < 0 || low + count > d->end;
    for (size_t i = (size_t)((low + count + 7) >> 3); !d->damaged && i > (size_t)(low >> 3); i--)
        word = word << 8 | d->input[i - 1];
    return (uint32_t)(word >> (low & 7)) & ((1U << count) - 1);
}

static uint32_t take(decoder *d, int count) {
    d->at += count;
    return bits_at(d, d->at - count, count);
}

static uint32_t take_back(decoder *d, int count) {
    return bits_at(d, d->back -= count, count);
}

static int highest_bit(uint32_t number) {
    return 31 - __builtin_clz(number | 1);
}

/* A stream ends with a one and then zeros. */
static void start_stream(decoder *d, int64_t end) {
    d->back = end - 8 + highest_bit(bits_at(d, end - 8, 8));
}

static void start_machine(decoder *d, machine *m) {
    m->state = take_back(d, m->log);
}

static uint8_t step(decoder *d, machine *m) {
    transition now = m->states[m->state];
    m->state = now.base + take_back(d, now.bits);
    return now.symbol;
}

/* The counts add up to the table's size, with -1 for a symbol that is rarer than one state. */
static void spread_counts(machine *m, const int16_t *counts, int symbols) {
    int size = 1 << m->log;
    int common = size;
    uint16_t next[MAX_SYMBOLS];
    for (int symbol = 0; symbol < symbols; symbol++) {
        next[symbol] = (uint16_t)(counts[symbol] < 0 ? 1 : counts[symbol]);
        if (counts[symbol] < 0)
            m->states[--common].symbol = (uint8_t)symbol;
    }
    for (int symbol = 0, place = 0; symbol < symbols; symbol++) {
        for (int i = 0; i < counts[symbol]; i++) {
            m->states[place].symbol = (uint8_t)symbol;
            do
                place = (place + size / 2 + size / 8 + 3) & (size - 1);
            while (place >= common);
        }
    }
    for (transition *state = m->states; state < m->states + size; state++) {
        uint32_t number = next[state->symbol]++;
        state->bits = (uint8_t)(m->log - highest_bit(number));
        state->base = (uint16_t)((number << state->bits) - (uint32_t)size);
    }
}

static void read_counts(decoder *d, machine *m, int most_symbols) {
    int16_t counts[MAX_SYMBOLS] = {0};
    int log = (int)take(d, 4) + 5;
    int symbols = 0;
    int left = 1 << log;
    while (left > 0 && symbols < most_symbols) {
        int width = highest_bit((uint32_t)left + 1);
        int short_codes = (2 << width) - left - 2;
        int value = (int)take(d, width);
        if (value >= short_codes && take(d, 1))
            value += (1 << width) - short_codes;
        counts[symbols++] = (int16_t)(value - 1);
        left -= value ? value - 1 : 1;
        for (uint32_t zeros = 3; value == 1 && zeros == 3 && symbols < most_symbols; symbols += (int)zeros)
            zeros = take(d, 2);
    }
    d->at += -d->at & 7;
    d->damaged |= left != 0 || log > MAX_TABLE_LOG;
    if (d->damaged)
        return;
    m->log = log;
    spread_counts(m, counts, symbols);
}

/* Returns how many there are. Coded ones come from two states in turn, until the bits run out. */
static int read_weights(decoder *d, uint8_t weights[MAX_SYMBOLS]) {
    int header = (int)take(d, 8);
    int count = 0;
    if (header >= 128) {
        for (; count < header - 127; count += 2) {
            weights[count + 1] = (uint8_t)take(d, 4);
            weights[count] = (uint8_t)take(d, 4);
        }
        return header - 127;
    }
    machine *m = &d->machines[WEIGHTS];
    int64_t end = d->at + 8L * header;
    read_counts(d, m, MAX_TABLE_LOG + 1);
    start_stream(d, end);
    start_machine(d, m);
    uint32_t other = take_back(d, m->log);
    while (d->back >= d->at && count < MAX_SYMBOLS - 2) {
        weights[count++] = step(d, m);
        uint32_t moved = m->state;
        m->state = other;
        other = moved;
    }
    weights[count] = m->states[m->state].symbol;
    d->at = end;
    return count + 1;
}

/* The last symbol's weight is what fills the table. */
static void read_huffman_table(decoder *d, machine *m) {
    uint8_t weights[MAX_SYMBOLS];
    int count = read_weights(d, weights);
    uint32_t total = 0;
    for (int i = 0; i < count; i++)
        total += 1U << weights[i] >> 1;
    int log = highest_bit(total) + 1;
    uint32_t rest = (1U << log) - total;
    weights[count] = (uint8_t)(highest_bit(rest) + 1);
    d->damaged |= log > MAX_TABLE_LOG || rest & (rest - 1) || total == 0;
    if (d->damaged)
        return;
    m->log = log;
    uint32_t state = 0;
    for (int weight = 1; weight <= log; weight++) {
        int bits = log + 1 - weight;
        for (int symbol = 0; symbol <= count; symbol++)
            for (int i = 0; weights[symbol] == weight && i < 1 << weight >> 1; i++, state++)
                m->states[state] = (transition){(uint8_t)symbol, (uint8_t)bits, (uint16_t)(i << bits)};
    }
}

static void read_plain(decoder *d, uint32_t kind, uint8_t *target, uint32_t size) {
    uint32_t repeated = kind == REPEATED ? take(d, 8) : 0;
    for (uint32_t i = 0; i < size; i++)
        target[i] = (uint8_t)(kind == REPEATED ? repeated : take(d, 8));
}

static void read_streams(decoder *d, uint8_t *target, uint32_t size, uint32_t streams, int64_t end) {
    machine *m = &d->machines[LITERALS];
    int64_t stop = d->at + 16L * (streams - 1);
    for (uint32_t stream = 1, done = 0; stream <= streams; stream++) {
        int64_t first = stop;
        stop = stream < streams ? stop + 8L * take(d, 16) : end;
        start_stream(d, stop);
        start_machine(d, m);
        for (; done < size && done < (size + streams - 1) / streams * stream; done++)
            target[done] = step(d, m);
        d->damaged |= d->back + m->log != first;
    }
    d->at = end;
}

/* They wait at the end of the output, which the sequences never overtake. Returns their start. */
static uint8_t *read_literals(decoder *d) {
    uint32_t kind = take(d, 2);
    uint32_t form = take(d, 1);
    if (form || kind >= COMPRESSED)
        form += 2 * take(d, 1);
    int width = kind < COMPRESSED ? (form ? 8 + 4 * (int)form : 5) : form < 2 ? 10 : 6 + 4 * (int)form;
    uint32_t size = take(d, width);
    d->damaged |= size > (size_t)(d->limit - d->out);
    if (d->damaged)
        return d->limit;
    if (kind < COMPRESSED) {
        read_plain(d, kind, d->limit - size, size);
        return d->limit - size;
    }
    int64_t end = 8L * take(d, width);
    end += d->at;
    if (kind == COMPRESSED)
        read_huffman_table(d, &d->machines[LITERALS]);
    read_streams(d, d->limit - size, size, form ? 4 : 1, end);
    return d->limit - size;
}

static void read_sequence_tables(decoder *d) {
    static const uint8_t symbols[] = {36, 32, 53};
    static const int16_t predefined[][53] = {
        {4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1,  1,  2,  2,
         2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1},
        {1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1},
        {1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,  1,  1,  1,  1,  1,  1, 1,
         1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1}};
    uint32_t kinds = take(d, 8);
    for (int table = LITERAL_LENGTHS; table <= MATCH_LENGTHS; table++) {
        machine *m = &d->machines[table];
        uint32_t kind = kinds >> (6 - 2 * table) & 3;
        if (kind == PREDEFINED) {
            m->log = table == OFFSETS ? 5 : 6;
            spread_counts(m, predefined[table], symbols[table]);
        } else if (kind == REPEATED) {
            m->log = 0;
            m->states[0] = (transition){(uint8_t)(take(d, 8) % symbols[table]), 0, 0};
        } else if (kind == COMPRESSED) {
            read_counts(d, m, symbols[table]);
        }
    }
}

static uint32_t symbol_in(const decoder *d, int table) {
    return d->machines[table].states[d->machines[table].state].symbol;
}

/* The first `plain` symbols stand for themselves. Each later one starts where the extra bits of the one before end. */
static uint32_t read_length(decoder *d, uint32_t symbol, uint32_t plain, const uint8_t *extra_bits) {
    if (symbol < plain)
        return symbol;
    uint32_t length = plain;
    for (; symbol > plain; symbol--)
        length += 1U << *extra_bits++;
    return length + take_back(d, *extra_bits);
}

static uint32_t choose_offset(decoder *d, uint32_t code, bool has_literals) {
    uint32_t age = code > 3 ? 3 : code - has_literals;
    uint32_t offset = code > 3 ? code - 3 : age == 3 ? d->offsets[0] - 1 : d->offsets[age];
    if (age > 1)
        d->offsets[2] = d->offsets[1];
    if (age > 0)
        d->offsets[1] = d->offsets[0];
    return d->offsets[0] = offset;
}

/* Byte by byte, since a match may overlap itself. */
static void copy_forward(decoder *d, const uint8_t *from, size_t count) {
    uint8_t *to = d->out;
    for (size_t i = 0; i < count; i++)
        to[i] = from[i];
    d->out += count;
}

/* Returns how many literals it took. */
static uint32_t run_sequence(decoder *d, const uint8_t *literals) {
    static const uint8_t literal_bits[] = {1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    static const uint8_t match_bits[] = {1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    uint32_t code = (1U << symbol_in(d, OFFSETS)) + take_back(d, (int)symbol_in(d, OFFSETS));
    uint32_t match = 3 + read_length(d, symbol_in(d, MATCH_LENGTHS), 32, match_bits);
    uint32_t count = read_length(d, symbol_in(d, LITERAL_LENGTHS), 16, literal_bits);
    uint32_t offset = choose_offset(d, code, count > 0);
    d->damaged |= count > (size_t)(d->limit - literals) || match > (size_t)(literals - d->out) ||
                  offset - 1 >= (size_t)(d->out - d->start) + count;
    if (d->damaged)
        return 0;
    copy_forward(d, literals, count);
    copy_forward(d, d->out - offset, match);
    return count;
}

static void read_compressed_block(decoder *d, int64_t end) {
    const uint8_t *literals = read_literals(d);
    uint32_t count = take(d, 8);
    if (count >= 128)
        count = count == 255 ? take(d, 16) + 0x7f00 : ((count - 128) << 8) + take(d, 8);
    if (count) {
        read_sequence_tables(d);
        start_stream(d, end);
        for (int table = LITERAL_LENGTHS; table <= MATCH_LENGTHS; table++)
            start_machine(d, &d->machines[table]);
        for (literals += run_sequence(d, literals); --count && !d->damaged; literals += run_sequence(d, literals))
            for (int i = 0; i < 3; i++)
                step(d, &d->machines[2 * i % 3]); /* literal length, match length, offset */
        d->damaged |= d->back != d->at;
    }
    copy_forward(d, literals, (size_t)(d->limit - literals));
    d->at = end;
}

size_t ZSTD_decompress(void *target, size_t room, const void *source, size_t size) {
    decoder d = {.input = source, .end = 8 * (int64_t)size, .start = target, .out = target, .offsets = {1, 4, 8}};
    d.limit = d.start + room;
    uint32_t magic = take(&d, 16);
    magic |= take(&d, 16) << 16;
    uint32_t flags = take(&d, 8);
    d.damaged |= magic != MAGIC || flags & 3;
    /* The sizes of the window and of the content are not needed. */
    d.at += flags >> 6 ? (8 << (flags >> 6)) + (flags & 32 ? 0 : 8) : 8;
    for (bool is_last = false; !is_last && !d.damaged;) {
        is_last = take(&d, 1);
        uint32_t kind = take(&d, 2);
        uint32_t bytes = take(&d, 21);
        if (kind == COMPRESSED) {
            read_compressed_block(&d, d.at + 8L * bytes);
            continue;
        }
        if (kind > COMPRESSED || bytes > (size_t)(d.limit - d.out))
            return SIZE_MAX;
        read_plain(&d, kind, d.out, bytes);
        d.out += bytes;
    }
    return d.damaged || d.at + (flags & 4 ? 32 : 0) != d.end ? SIZE_MAX : (size_t)(d.out - d.start);
}
