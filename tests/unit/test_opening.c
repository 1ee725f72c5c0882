/* Opening plates, whole and cut short. */
#include "tests/unit/suite.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void assert_is_the_sample(burin_plate *opened) {
    ck_assert_ptr_nonnull(opened);
    ck_assert_int_eq(burin_part_count(opened), SAMPLE_PARTS);
    ck_assert_str_eq(burin_part_name(opened, SAMPLE_RINGS), "rings");
    ck_assert_str_eq(burin_part_name(opened, SAMPLE_MIRRORED_RING), "ring mirrored");
    ck_assert_ptr_null(burin_part_name(opened, SAMPLE_PARTS));
    ck_assert_ptr_null(burin_part_name(opened, -1));
    ck_assert_uint_eq(opened->triangles.count, 12 + 2 * 6 * 6);
    burin_close(opened);
}

START_TEST(a_plate_opens_from_a_path_and_outlives_its_name) {
    char path[] = "sample-XXXXXX";
    byte_array file = sample_file((plate_layout)_i, 6, "");
    int descriptor = mkstemp(path);
    ck_assert_int_eq(write(descriptor, file.items, file.count), (ssize_t)file.count);
    close(descriptor);
    free(file.items);
    burin_error error = {.message = "untouched"};
    burin_plate *opened = burin_open(path, &error);
    unlink(path);
    ck_assert_str_eq(error.message, "untouched");
    assert_is_the_sample(opened);
}
END_TEST

START_TEST(a_plate_opens_from_memory_at_any_alignment) {
    byte_array file = sample_file((plate_layout)_i, 6, "");
    uint8_t *room = malloc(file.count + 8);
    for (size_t offset = 0; offset <= 8; offset++) {
        memcpy(room + offset, file.items, file.count);
        assert_is_the_sample(burin_open_memory(room + offset, file.count, NULL));
        ck_assert_mem_eq(room + offset, file.items, file.count);
    }
    free(room);
    free(file.items);
}
END_TEST

START_TEST(an_aligned_mapped_plate_is_used_in_place) {
    sample opened = open_sample(LAYOUT_MAPPED, 6, "");
    ck_assert_uint_lt((uintptr_t)opened.plate->vertices.items - (uintptr_t)opened.file.items, opened.file.count);
    ck_assert_uint_lt((uintptr_t)opened.plate->bin_blocks.items - (uintptr_t)opened.file.items, opened.file.count);
    close_sample(&opened);
}
END_TEST

START_TEST(errors_have_a_kind_and_name_the_file) {
    static const struct {
        const char *path, *message;
        burin_error_kind kind;
    } cases[] = {{"missing.plate", "missing.plate: cannot open: No such file", BURIN_ERROR_IO},
                 {".", ".: cannot read: it is a folder", BURIN_ERROR_IO},
                 {__FILE__, __FILE__ ": byte 0: not a plate", BURIN_ERROR_DATA}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        burin_error error = {0};
        ck_assert_ptr_null(burin_open(cases[i].path, NULL));
        ck_assert_ptr_null(burin_open(cases[i].path, &error));
        ck_assert_int_eq(error.kind, cases[i].kind);
        ck_assert_msg(strstr(error.message, cases[i].message) == error.message, "%s", error.message);
    }
    burin_close(NULL);
    burin_figure_destroy(NULL);
    burin_renderer_destroy(NULL);
}
END_TEST

/* The copy has no byte to spare, so AddressSanitizer sees any read past the cut. */
static bool is_refused(const uint8_t *file, size_t size) {
    burin_error error = {0};
    uint8_t *cut = memcpy(malloc(size ? size : 1), file, size);
    burin_plate *opened = burin_open_memory(cut, size, &error);
    burin_close(opened);
    free(cut);
    return !opened && error.kind == BURIN_ERROR_DATA && error.message[0] && !strchr(error.message, '\n');
}

START_TEST(every_truncation_is_refused_even_if_the_header_owns_up_to_it) {
    byte_array file = sample_file((plate_layout)_i, 4, "");
    plate_header *header = (plate_header *)file.items;
    const plate_entry *last = (const plate_entry *)(header + 1) + header->section_count - 1;
    size_t size = 0;
    for (; size < file.count; size++) {
        header->file_size = file.count;
        if (!is_refused(file.items, size))
            break;
        header->file_size = size;
        if (size < last->offset + last->stored_size && !is_refused(file.items, size))
            break;
    }
    header->file_size = file.count;
    ck_assert_uint_eq(size, file.count);
    ck_assert(!is_refused(file.items, file.count));
    free(file.items);
}
END_TEST

void add_tests(TCase *tests) {
    add_test_of_layouts(tests, a_plate_opens_from_a_path_and_outlives_its_name);
    add_test_of_layouts(tests, a_plate_opens_from_memory_at_any_alignment);
    tcase_add_test(tests, an_aligned_mapped_plate_is_used_in_place);
    tcase_add_test(tests, errors_have_a_kind_and_name_the_file);
    add_test_of_layouts(tests, every_truncation_is_refused_even_if_the_header_owns_up_to_it);
}
