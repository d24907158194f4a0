// A frame opens a box when the edge of the view or of a beam crosses it, and the chance of that
// grows with the sum of its sides. Dynamic programming finds the cuts with the least sum over all
// runs. Most fall between subtrees, but unlike subtrees, runs can be topped up from a neighbour.
#include "tree/runs.h"

#include <cglm/vec4.h>

// What a run costs beside its sides, in units of the mean sides of two neighbours together. More
// gives fuller and looser runs.
#define FIXED_COST 1.0

enum {
    SHORTEST_RUN = HD_WIDTH / 2 // bounds the memory and the depth on any input
};

static float sides_of(vec4 low, vec4 high) {
    vec4 size;
    glm_vec4_sub(high, low, size);
    return size[0] + size[1] + size[2];
}

static double fixed_cost(hd_run *members, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 1; i < count; i++) {
        vec4 low, high;
        glm_vec4_minv(members[i - 1].low, members[i].low, low);
        glm_vec4_maxv(members[i - 1].high, members[i].high, high);
        sum += sides_of(low, high);
    }
    return FIXED_COST * sum / count;
}

static hd_cut cheapest_cut(hd_run *members, const hd_cut *cuts, uint32_t end) {
    vec4 low, high;
    glm_vec4_copy(members[end - 1].low, low);
    glm_vec4_copy(members[end - 1].high, high);
    double least = INFINITY;
    uint32_t best = 1;
    uint32_t longest = end < HD_WIDTH ? end : HD_WIDTH;
    for (uint32_t length = 2; length <= longest; length++) {
        glm_vec4_minv(low, members[end - length].low, low);
        glm_vec4_maxv(high, members[end - length].high, high);
        if (length < SHORTEST_RUN) continue;
        double cost = cuts[end - length].cost + sides_of(low, high);
        best = cost <= least ? length : best; // of equals, the longest
        least = cost < least ? cost : least;
    }
    return (hd_cut){least, best, cuts[end - best].run_count + 1};
}

static hd_run run_of(hd_run *members, uint32_t first, uint32_t count) {
    hd_run run = members[first];
    run.first_member = first;
    run.member_count = count;
    for (uint32_t i = first + 1; i < first + count; i++) {
        glm_vec4_minv(run.low, members[i].low, run.low);
        glm_vec4_maxv(run.high, members[i].high, run.high);
        run.slot_count += members[i].slot_count;
    }
    return run;
}

uint32_t hd_cut_into_runs(hd_run *members, uint32_t count, hd_cut *cuts, hd_run *runs) {
    if (count <= HD_WIDTH) {
        runs[0] = run_of(members, 0, count);
        return 1;
    }
    double fixed = fixed_cost(members, count);
    cuts[0] = (hd_cut){0};
    for (uint32_t end = 1; end <= count; end++) {
        cuts[end] = cheapest_cut(members, cuts, end);
        cuts[end].cost += fixed;
    }
    for (uint32_t end = count; end > 0; end -= cuts[end].last_length) {
        uint32_t length = cuts[end].last_length;
        runs[cuts[end].run_count - 1] = run_of(members, end - length, length);
    }
    return cuts[count].run_count;
}
