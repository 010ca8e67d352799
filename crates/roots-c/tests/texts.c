// Messages, notes, JSON, refining and an analytic function.
#include <stdio.h>
#include <string.h>

#include "proved_roots.h"

int main(void) {
    ProvedRootsOptions *options = proved_roots_options_new();
    const char *early = proved_roots_message();
    proved_roots_options_set(options, "digits", "0");
    puts(early);
    const char *cause = proved_roots_message();
    proved_roots_options_set(options, "digits", "50");
    printf("%s\nthen: [%s]\n", cause, proved_roots_message());

    ProvedRootsSolution *rough, *fine;
    proved_roots_solve_text(NULL, "Some title\nx^2 - 3", &rough);
    puts(proved_roots_notes());
    proved_roots_solution_free(rough);

    proved_roots_solve_text(NULL, "{\"order\": \"ascending\", \"coefficients\": [-2, 0, 1]}", &rough);
    printf("JSON: %zu disks, notes: [%s]\n", proved_roots_summary(rough).disks, proved_roots_notes());
    proved_roots_refine(options, rough, &fine);
    proved_roots_solution_free(rough);
    char text[200] = "";
    proved_roots_disk_text(fine, 1, text, sizeof text, NULL);
    puts(text);
    proved_roots_solution_free(fine);

    proved_roots_options_set(options, "region", "interval:-10,10");
    proved_roots_solve_text(options, "cos(x) = x", &fine);
    proved_roots_disk_text(fine, 0, text, sizeof text, NULL);
    puts(text);
    proved_roots_solution_free(fine);

    printf("%d: %s\n", proved_roots_refine(options, NULL, &fine), proved_roots_message());
    proved_roots_options_free(options);
    return fine != NULL || strcmp(proved_roots_version(), PROVED_ROOTS_VERSION) != 0;
}
