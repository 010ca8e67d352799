// Counts the poles of a filter, and solves two batches of quadratics.

#include <math.h>
#include <stdio.h>

#include "proved_roots.h"

int main(void) {
    ProvedRootsOptions *options = proved_roots_options_new();
    proved_roots_options_set(options, "order", "descending");
    const double denominator[] = {1, -0.5, 0.25};
    ProvedRootsCount count = {0};
    proved_roots_count(options, denominator, NULL, 3, "circle", &count);
    printf("%zu inside\n", count.inside);
    proved_roots_count_text(NULL, "(s + 1)(s^2 + 4)", "axis", &count);
    printf("%zu on the axis\n", count.on);
    proved_roots_options_free(options);

    const double rows[] = {2, -3, 1, 1, NAN, 1, 1, 0, 1};
    double roots[12];
    ProvedRootsStatus statuses[3];
    if (proved_roots_solve_many(NULL, rows, NULL, 3, 3, roots, NULL, statuses) != PROVED_ROOTS_STATUS_OK) {
        puts(proved_roots_message());
    }
    for (int row = 0; row < 3; row++) {
        if (statuses[row] == PROVED_ROOTS_STATUS_OK) {
            printf("row %d starts with %g%+gi\n", row, roots[4 * row], roots[4 * row + 1]);
        }
    }

    const double interval[] = {1.5, INFINITY};
    double radii[2];
    proved_roots_solve_real_many(NULL, rows, interval, 3, 1, roots, radii, NULL);
    printf("above 1.5: %g, %s\n", roots[0], isnan(roots[1]) && radii[0] < 1e-12 ? "and no other" : "and more");
    return 0;
}
