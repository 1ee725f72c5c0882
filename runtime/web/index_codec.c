/* Decodes version 1 of meshoptimizer's triangle codec, as the glTF extension EXT_meshopt_compression specifies it.
 * The library's own decoders would take a tenth of the web player's size, or more. */
#include <meshoptimizer.h>
#include <stdbool.h>
#include <stdint.h>

enum { HEADER = 0xe1, TABLE_SIZE = 16, RECENT = 16 };
/* A corner's code is NEW, EXPLICIT, or one more than its age among the recent vertices. */
enum { NEW = 0, EXPLICIT = 15 };

typedef struct {
    const unsigned char *data;
    uint32_t next, last;
    uint32_t vertices[RECENT], edges[RECENT][2];
    uint32_t vertex_count, edge_count;
} decoder;

static uint32_t read_difference(decoder *d) {
    uint32_t zigzag = 0;
    for (int shift = 0; shift < 32; shift += 7) {
        zigzag |= (uint32_t)(*d->data & 127) << shift;
        if (*d->data++ < 128)
            break;
    }
    return zigzag >> 1 ^ -(zigzag & 1);
}

static uint32_t note_vertex(decoder *d, uint32_t vertex) {
    return d->vertices[d->vertex_count++ % RECENT] = vertex;
}

/* Ages are reckoned from `recent`, the vertices as they stood before this triangle. */
static uint32_t read_corner(decoder *d, const decoder *recent, unsigned code) {
    if (code == NEW)
        return note_vertex(d, d->next++);
    if (code == EXPLICIT)
        return note_vertex(d, d->last += read_difference(d));
    return recent->vertices[(recent->vertex_count - code) % RECENT];
}

static void read_beside_edge(decoder *d, unsigned age, unsigned code, uint32_t corners[3]) {
    const uint32_t *edge = d->edges[(d->edge_count - 1 - age) % RECENT];
    corners[0] = edge[0];
    corners[1] = edge[1];
    if (code == 13 || code == 14)
        corners[2] = note_vertex(d, d->last += code == 13 ? UINT32_MAX : 1);
    else
        corners[2] = read_corner(d, d, code == NEW || code == EXPLICIT ? code : code + 1);
}

static void read_apart(decoder *d, unsigned code, const unsigned char *table, uint32_t corners[3]) {
    unsigned pair = code < 14 ? table[code] : *d->data++;
    if (code >= 14 && pair == 0)
        d->next = 0;
    decoder before = *d;
    corners[0] = read_corner(d, &before, code == EXPLICIT ? EXPLICIT : NEW);
    corners[1] = read_corner(d, &before, pair >> 4);
    corners[2] = read_corner(d, &before, pair & 15);
}

int meshopt_decodeIndexBuffer(void *target, size_t count, size_t index_size, const unsigned char *source, size_t size) {
    size_t triangles = count / 3;
    if (index_size != sizeof(uint32_t) || size < 1 + triangles + TABLE_SIZE || source[0] != HEADER)
        return -1;
    const unsigned char *table = source + size - TABLE_SIZE;
    decoder d = {.data = source + 1 + triangles};
    /* A triangle reads at most 16 bytes, so one that starts at the table still ends inside it. */
    for (size_t i = 0; i < triangles; i++) {
        uint32_t *corners = (uint32_t *)target + 3 * i;
        unsigned code = source[1 + i];
        bool shares_edge = code < 0xf0;
        if (d.data > table)
            return -1;
        if (shares_edge)
            read_beside_edge(&d, code >> 4, code & 15, corners);
        else
            read_apart(&d, code & 15, table, corners);
        for (int side = shares_edge; side < 3; side++) {
            uint32_t *edge = d.edges[d.edge_count++ % RECENT];
            edge[0] = corners[(side + 1) % 3];
            edge[1] = corners[side];
        }
    }
    return d.data == table ? 0 : -1;
}
