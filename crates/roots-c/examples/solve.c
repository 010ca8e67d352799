// Solves x^3 - x - 1 from doubles, and a formula to 40 digits.

#include <stdio.h>
#include <stdlib.h>

#include "proved_roots.h"

static void check(ProvedRootsStatus status) {
    if (status != PROVED_ROOTS_STATUS_OK) {
        fprintf(stderr, "%s\n", proved_roots_message());
        exit(1);
    }
}

int main(void) {
    const double cubic[] = {-1, -1, 0, 1};
    ProvedRootsSolution *solution;
    check(proved_roots_solve(NULL, cubic, NULL, 4, &solution));
    for (size_t i = 0; i < proved_roots_summary(solution).disks; i++) {
        ProvedRootsDisk disk;
        check(proved_roots_disk(solution, i, &disk));
        printf("%.12f %+.12fi%s\n", disk.re, disk.im, disk.is_real ? ", real" : "");
    }
    proved_roots_solution_free(solution);

    ProvedRootsOptions *options = proved_roots_options_new();
    check(proved_roots_options_set(options, "digits", "40"));
    check(proved_roots_options_set(options, "region", "interval:0,inf"));
    check(proved_roots_solve_text(options, "(x^2 - 2)^3", &solution));
    // The first call only asks for the length.
    size_t size = 0;
    proved_roots_disk_text(solution, 0, NULL, 0, &size);
    char *text = malloc(size);
    check(proved_roots_disk_text(solution, 0, text, size, NULL));
    puts(text);
    free(text);
    proved_roots_solution_free(solution);
    proved_roots_options_free(options);
    return 0;
}
