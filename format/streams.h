/* The two codes that the packed layout's byte streams are made of: variable-length integers, and corrections to a
 * sequence of predicted values. */
#ifndef BURIN_STREAMS_H
#define BURIN_STREAMS_H

#include "format/base/arena.h"

typedef struct {
    const uint8_t *at, *end;
    bool damaged; /* a read went past the end; it and all later ones yield zero */
} stream;

static inline stream stream_over(const uint8_t *bytes, size_t count) {
    return (stream){bytes, count ? bytes + count : bytes, false};
}
static inline size_t stream_left(const stream *in) {
    return (size_t)(in->end - in->at);
}

static inline uint8_t get_byte(stream *in) {
    if (in->at != in->end)
        return *in->at++;
    in->damaged = true;
    return 0;
}

static inline uint64_t get_number(stream *in) {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        uint8_t byte = get_byte(in);
        value |= (uint64_t)(byte & 127) << shift;
        if (byte < 128)
            break;
    }
    return value;
}

/* One more than the next number if `present` is 1, and else zero. A number of one or two bytes takes no branch that
 * depends on either. */
static inline uint32_t get_optional(stream *in, uint32_t present) {
    if (stream_left(in) < 2 || in->at[0] & in->at[1] & present << 7)
        return present ? (uint32_t)get_number(in) + 1 : 0;
    uint32_t goes_on = in->at[0] >> 7;
    uint32_t number = (in->at[0] & 127U) + ((uint32_t)in->at[1] << 7 & -goes_on);
    in->at += present + (present & goes_on);
    return (number + 1) & -present;
}

static inline void put_number(arena *memory, byte_array *out, uint64_t value) {
    for (; value >= 128; value >>= 7)
        PUSH(memory, *out, (uint8_t)(value | 128));
    PUSH(memory, *out, (uint8_t)value);
}

/* Differences wrap round at 32 bits, and are numbered 0, -1, 1, -2, 2... */
static inline uint32_t zigzag(uint32_t difference) {
    return difference << 1 ^ (0U - (difference >> 31));
}
static inline uint32_t unzigzag(uint64_t code) {
    return (uint32_t)(code >> 1) ^ (0U - (uint32_t)(code & 1));
}

/* A correction is the number 16 * (right predictions since the last one) + value. A value of 15 or more is written
 * as 15, and the rest of it follows as a number of its own. */
enum { LONG_VALUE = 15 };

typedef struct {
    stream bytes;
    uint64_t wait; /* right predictions before `value` is due */
    uint64_t value;
} corrections;

static inline void load_correction(corrections *in) {
    uint64_t code = stream_left(&in->bytes) ? get_number(&in->bytes) : UINT64_MAX - 1;
    in->wait = code / 16;
    in->value = code % 16 + (code % 16 == LONG_VALUE ? get_number(&in->bytes) : 0);
}

static inline corrections corrections_over(const uint8_t *bytes, size_t count) {
    corrections in = {stream_over(bytes, count), 0, 0};
    load_correction(&in);
    return in;
}

static inline uint64_t get_corrected(corrections *in, uint64_t predicted) {
    if (in->wait-- > 0)
        return predicted;
    uint64_t value = in->value;
    load_correction(in);
    return value;
}

typedef struct {
    byte_array bytes;
    uint64_t wait;
} correction_writer;

static inline void put_corrected(arena *memory, correction_writer *out, uint64_t predicted, uint64_t value) {
    if (predicted == value) {
        out->wait++;
        return;
    }
    put_number(memory, &out->bytes, out->wait * 16 + (value < LONG_VALUE ? value : LONG_VALUE));
    if (value >= LONG_VALUE)
        put_number(memory, &out->bytes, value - LONG_VALUE);
    out->wait = 0;
}

#endif
