// An edit that fails says why, and changes nothing.
#include "ledger.h"

#include "support/counting_allocator.h"

Test(edit_refusals, each_fault_is_named_and_nothing_is_removed) {
    ledger *book = ledger_begin(20, WHOLE_TERRAIN, 500, (hd_allocator){0});
    const uint32_t ids[] = {1, 2, 500, HD_NO_ID};
    const hd_box boxes[] = {{{0}, {1, 1, 1}}, {{NAN}, {0}}};
    const hd_objects bad_batch = {2, boxes, .ids = ids};
    const hd_transform place = {{{1}, {0, 1}, {0, 0, 1}}};
    const double corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    const hd_brush open = {HD_BRUSH_POINTS, .points = corners, .point_count = 4,
                           .triangles = (const uint32_t[]){0, 1, 2}, .triangle_count = 1};
    const struct {
        hd_object_edit edit;
        hd_status status;
        const char *words;
    } cases[] = {
        {{ids, .removed_count = 3}, HD_ERROR_NOT_FOUND, "removed[2] is 500"},
        {{ids + 3, .removed_count = 1}, HD_ERROR_NOT_FOUND, "removed[0]"},
        {{.removed_count = 1}, HD_ERROR_ARGUMENT, "removed is null"},
        {{ids, .removed_count = UINT32_MAX}, HD_ERROR_LIMIT, "removed_count"},
        {{ids, 2, .objects = {1, .bounds = boxes}}, HD_ERROR_ARGUMENT, "objects.ids is null"},
        {{ids, 2, .objects = {1, boxes, .ids = ids + 3}}, HD_ERROR_ARGUMENT, "HD_NO_ID"},
        {{ids, 2, .batches = &bad_batch, 1}, HD_ERROR_ARGUMENT, "batches[0].bounds[1]"},
        {{ids, 2, .objects = {1, .transforms = &place, .ids = ids}},
         HD_ERROR_ARGUMENT,
         "models[0]"},
        {{.objects = {HD_MAX_OBJECTS, boxes, .ids = ids}}, HD_ERROR_LIMIT, "HD_MAX_OBJECTS"},
        {{ids, 2, .brushes = &open, 1}, HD_ERROR_ARGUMENT, "brushes[0]."},
    };
    saved before = save_world(book->world);
    uint64_t revision = book->world->revision;
    const hd_error *error = hd_world_error(book->world);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        expect_refusal(hd_world_edit_objects(book->world, &cases[i].edit), error, cases[i].status,
                       cases[i].words);
    }
    expect_refusal(hd_world_edit_objects(book->world, NULL), error, HD_ERROR_ARGUMENT, "is null");
    cr_assert_eq(hd_world_edit_objects(NULL, &cases[0].edit), HD_ERROR_ARGUMENT);
    cr_assert(book->world->revision == revision && same_bytes(before, save_world(book->world)));
    ledger_check(book, book->world);
    cr_assert(!hd_world_edit_objects(book->world, &(hd_object_edit){ids, .removed_count = 2}));
    cr_assert_gt(book->world->revision, revision);
    ledger_end(book);
}

// Fails each allocation of the same edit in turn, until it needs no more.
static void starve_edit(ledger *book, allocations *counts, hd_view *view, uint32_t size) {
    const rng start = book->random;
    const hd_camera camera = ledger_camera();
    for (size_t call = 1;; call++) {
        book->random = start;
        counts->failing_call = counts->calls + call;
        hd_status status = ledger_edit(book, size, size, 8 * size);
        counts->failing_call = 0;
        hd_visible visible;
        REQUIRE(hd_cull(view, &camera, &visible) == HD_OK);
        ledger_check_list(book, &visible);
        check_world(book->world);
        if (status == HD_OK) break;
        expect_refusal(status, hd_world_error(book->world), HD_ERROR_MEMORY, "out of memory");
    }
    ledger_check(book, book->world);
}

Test(edit_refusals, a_failed_allocation_changes_nothing_and_leaks_nothing) {
    allocations counts = {0};
    ledger *book = ledger_begin(21, WHOLE_TERRAIN, 500, counting_allocator(&counts));
    hd_view *view;
    hd_shadows *shadows;
    const hd_view_desc settings = {.skip = HD_PART_TERRAIN | HD_PART_BRUSHES, .grouped = true};
    cr_assert(!hd_view_create(book->world, &settings, &view));
    cr_assert(!hd_shadows_create(book->world, &(hd_shadows_desc){.cascade_count = 2}, &shadows));
    ledger_toggle(book, 8);
    starve_edit(book, &counts, view, 1);
    starve_edit(book, &counts, view, 12);
    hd_view_destroy(view);
    hd_shadows_destroy(shadows);
    ledger_end(book);
    cr_assert_eq(counts.live_bytes, 0);
}
