#include "format/write.h"

#include "format/packing.h"
#include "system/parallel.h"

#include <assert.h>
#include <libdeflate.h>
#include <string.h>
#include <zstd.h>

enum { MAPPED_ALIGNMENT = 64, PACKED_ALIGNMENT = 8 };
/* A quick level is enough to choose between two codecs. */
enum { TRIAL_LEVEL = 4 };

/* The slow levels gain a few percent, which is not worth minutes on a huge model. */
static int compression_level(size_t size) {
    return size < (1 << 20) ? 17 : size < (64 << 20) ? 7 : 3;
}

/* One section to compress. Its memory is taken beforehand, since an arena belongs to one thread. */
typedef struct {
    byte_array records;
    size_t record_size;
    uint8_t *planes, *frame; /* the first is NULL for a stream of bytes */
    const char *codec;
    file_span payload;
    bool has_failed;
} compression;

/* Returns the size that it leaves in the frame. */
static size_t fill_frame(compression *job, const uint8_t *bytes, int level) {
    size_t size = job->records.count * job->record_size;
    ZSTD_CCtx *context = ZSTD_createCCtx();
    size_t stored = 0;
    if (context) {
        ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, level);
        ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
        stored = ZSTD_compress2(context, job->frame, ZSTD_compressBound(size), bytes, size);
        ZSTD_freeCCtx(context);
    }
    job->has_failed |= !context || ZSTD_isError(stored);
    return stored;
}

static void fill_planes(const compression *job) {
    for (size_t byte = 0; byte < job->record_size; byte++) {
        const uint8_t *column = job->records.items + byte;
        for (size_t i = 0; i < job->records.count; i++)
            job->planes[byte * job->records.count + i] =
                (uint8_t)(column[i * job->record_size] - (i ? column[(i - 1) * job->record_size] : 0));
    }
}

static void compress_section(void *queue, size_t index) {
    compression *job = ((compression **)queue)[index];
    if (job->planes)
        fill_planes(job);
    bool in_planes =
        job->planes && fill_frame(job, job->planes, TRIAL_LEVEL) < fill_frame(job, job->records.items, TRIAL_LEVEL);
    size_t stored = fill_frame(job, in_planes ? job->planes : job->records.items, compression_level(job->payload.size));
    if (stored >= job->payload.size)
        return;
    job->payload = (file_span){job->frame, stored};
    job->codec = in_planes ? CODEC_PLANES : CODEC_ZSTD;
}

/* The largest go first, so that the threads end together. */
static void compress_sections(compression *jobs, size_t count, arena *memory) {
    compression *queue[SECTION_TYPES];
    for (size_t i = 0; i < count; i++) {
        size_t size = jobs[i].payload.size;
        jobs[i].frame = TAKE(memory, uint8_t, ZSTD_compressBound(size));
        jobs[i].planes = jobs[i].record_size > 1 ? TAKE(memory, uint8_t, size) : NULL;
        size_t place = i;
        for (; place && queue[place - 1]->payload.size < size; place--)
            queue[place] = queue[place - 1];
        queue[place] = &jobs[i];
    }
    if (!memory->exhausted)
        parallel_for(count, compress_section, queue);
    for (size_t i = 0; i < count; i++)
        memory->exhausted |= jobs[i].has_failed;
}

static bool is_written(const plate *source, const section_type *type, plate_layout layout) {
    return type->layouts & 1 << layout && section_get(source, type).count > 0;
}

static void add_span(plate_file *file, file_span span, uint32_t *checksum) {
    file->spans[file->count++] = span;
    file->size += span.size;
    *checksum = libdeflate_crc32(*checksum, span.bytes, span.size);
}

static uint32_t head_checksum(const uint8_t *head, size_t size) {
    plate_header header;
    memcpy(&header, head, sizeof header);
    header.checksum = 0;
    return libdeflate_crc32(libdeflate_crc32(0, &header, sizeof header), head + sizeof header, size - sizeof header);
}

bool plate_write(const plate *source, plate_layout layout, arena *memory, plate_file *file) {
    assert(source->summary.count == 1);
    static const uint8_t padding[MAPPED_ALIGNMENT] = {0};
    size_t alignment = layout == LAYOUT_MAPPED ? MAPPED_ALIGNMENT : PACKED_ALIGNMENT;
    const section_type *types[SECTION_TYPES];
    compression sections[SECTION_TYPES];
    uint32_t count = 0;
    for (const section_type *type = section_types; type < section_types + SECTION_TYPES; type++) {
        if (!is_written(source, type, layout))
            continue;
        byte_array records = section_get(source, type);
        types[count] = type;
        sections[count++] = (compression){records, type->record_size, .codec = CODEC_RAW,
                                          .payload = {records.items, records.count * type->record_size}};
    }
    if (layout == LAYOUT_PACKED)
        compress_sections(sections, count, memory);
    size_t head_size = (sizeof(plate_header) + count * sizeof(plate_entry) + alignment - 1) / alignment * alignment;
    plate_header *header = arena_take_zeroed(memory, head_size, 1);
    if (!header)
        return false;
    *file = (plate_file){.spans = {{header, head_size}}, .count = 1, .size = head_size};
    for (uint32_t i = 0; i < count; i++) {
        plate_entry *entry = (plate_entry *)(header + 1) + i;
        *entry = (plate_entry){.flags = types[i]->layouts & OPTIONAL ? 0 : SECTION_REQUIRED,
                               .offset = file->size,
                               .stored_size = sections[i].payload.size,
                               .size = sections[i].records.count * sections[i].record_size};
        memcpy(entry->tag, types[i]->tag, sizeof entry->tag);
        memcpy(entry->codec, sections[i].codec, sizeof entry->codec);
        add_span(file, sections[i].payload, &entry->checksum);
        add_span(file, (file_span){padding, (alignment - file->size % alignment) % alignment}, &entry->checksum);
    }
    *header =
        (plate_header){.version = PLATE_VERSION, .layout = layout, .file_size = file->size, .section_count = count};
    memcpy(header->magic, PLATE_MAGIC, PLATE_MAGIC_SIZE);
    header->checksum = head_checksum((const uint8_t *)header, head_size);
    return !memory->exhausted;
}

bool plate_verify(const uint8_t *file, burin_error *error) {
    const plate_header *header = (const plate_header *)file;
    const plate_entry *entries = (const plate_entry *)(header + 1);
    size_t start = (size_t)(header->section_count ? entries[0].offset : header->file_size);
    if (head_checksum(file, start) != header->checksum)
        return FAIL(error, DATA, "bytes 0 to %zu: the checksum of the header and section table is wrong", start);
    for (uint32_t i = 0; i < header->section_count; i++) {
        size_t end = (size_t)(i + 1 < header->section_count ? entries[i + 1].offset : header->file_size);
        if (libdeflate_crc32(0, file + start, end - start) != entries[i].checksum)
            return FAIL(error, DATA, "bytes %zu to %zu: the checksum of section %.4s is wrong", start, end,
                        entries[i].tag);
        start = end;
    }
    return true;
}
