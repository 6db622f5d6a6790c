/* The paper's recurrences, value only: the yardstick for dp and pruned. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static inline int32_t larger(int32_t a, int32_t b) { return a > b ? a : b; }

static void offer(int32_t *restrict out, const int32_t *restrict without, const int32_t *restrict shifted,
                  int64_t count, int32_t profit) {
    for (int64_t b = 0; b < count; b++) out[b] = larger(without[b], shifted[b] + profit);
}

static void improve(int32_t *restrict row, const int32_t *restrict shifted, int64_t count, int32_t profit) {
    for (int64_t b = 0; b < count; b++) row[b] = larger(row[b], shifted[b] + profit);
}

/* Period t holds the items starts[t] to starts[t + 1] - 1; available[t] is its cumulative capacity. */
int32_t optimum(int binary, int64_t periods, const int64_t *weights, const int64_t *profits,
                const int64_t *starts, const int64_t *available) {
    int32_t *row = calloc(available[periods - 1] + 1, sizeof *row);
    int32_t *other = calloc(available[periods - 1] + 1, sizeof *other);
    int64_t top = 0;
    for (int64_t t = 0; t < periods; t++) {
        for (; top < available[t]; top++) row[top + 1] = row[top];
        if (!binary) memcpy(other, row, (top + 1) * sizeof *row);
        for (int64_t j = starts[t]; j < starts[t + 1]; j++) {
            int64_t w = weights[j];
            if (w > top) continue;
            if (binary) {
                memcpy(other, row, w * sizeof *row);
                offer(other + w, row + w, row, top + 1 - w, profits[j]);
                int32_t *swap = row;
                row = other, other = swap;
            } else {
                improve(row + w, other, top + 1 - w, profits[j]);
            }
        }
    }
    int32_t best = row[top];
    free(row), free(other);
    return best;
}
