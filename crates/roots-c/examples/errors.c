// What bad input and a cancelled job give. Ctrl-C cancels the job, and here the program sends that itself.

#include <signal.h>
#include <stdio.h>

#include "proved_roots.h"

static ProvedRootsCancel *token;

static void interrupt(int number) {
    (void)number;
    proved_roots_cancel(token);
}

static void show(ProvedRootsStatus status) {
    printf("%d: %s\n", (int)status, proved_roots_message());
}

int main(void) {
    ProvedRootsOptions *options = proved_roots_options_new();
    ProvedRootsSolution *solution;
    show(proved_roots_options_set(options, "digits", "0"));
    show(proved_roots_solve(options, NULL, NULL, 3, &solution));
    show(proved_roots_solve_text(options, "x^2 + foo(x)", &solution));

    ProvedRootsDisk disk;
    proved_roots_solve_text(options, "x - 1e400", &solution);
    show(proved_roots_disk(solution, 0, &disk));
    show(proved_roots_disk(solution, 1, &disk));
    proved_roots_solution_free(solution);

    token = proved_roots_cancel_new();
    proved_roots_options_cancel_with(options, token);
    signal(SIGINT, interrupt);
    raise(SIGINT);
    show(proved_roots_solve_text(options, "x^5000 - x - 1", &solution));
    proved_roots_solution_free(solution);
    proved_roots_cancel_free(token);
    proved_roots_options_free(options);
    return 0;
}
