// Every call gives the same bits in each floating-point environment, and leaves that as it was.
#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>
#include <string.h>

#include "proved_roots.h"

#ifdef __x86_64__
#include <xmmintrin.h>
static unsigned long controls(void) { return _mm_getcsr(); }
static void flush_subnormals(void) { _mm_setcsr(_mm_getcsr() | 0x8040); }
#elif defined(__aarch64__)
static unsigned long controls(void) {
    unsigned long value;
    __asm__ volatile("mrs %0, fpcr" : "=r"(value));
    return value;
}
static void flush_subnormals(void) { __asm__ volatile("msr fpcr, %0" : : "r"(controls() | 1 << 24)); }
#else
static unsigned long controls(void) { return 0; }
static void flush_subnormals(void) {}
#endif

enum { TERMS = 1201 };

typedef struct {
    int statuses;
    double square[2], tiny[2], batch[4], real[2], all[2 * (TERMS - 1)];
    char text[200];
    size_t on;
} Answers;

static double taps[TERMS];

static void keep(const ProvedRootsSolution *solution, size_t index, double *out, int *statuses) {
    ProvedRootsDisk disk = {0};
    *statuses |= proved_roots_disk(solution, index, &disk);
    memcpy(&out[0], &disk.re, sizeof(double));
    memcpy(&out[1], &disk.radius, sizeof(double));
}

static void ask(Answers *a) {
    static const double square[] = {-1e-310, 0, 1}, tiny[] = {-3e-310, 1};
    ProvedRootsSolution *solution;
    ProvedRootsCount count = {0};
    memset(a, 0, sizeof *a);

    a->statuses |= proved_roots_solve(NULL, square, NULL, 3, &solution);
    keep(solution, 1, a->square, &a->statuses);
    a->statuses |= proved_roots_disk_text(solution, 1, a->text, sizeof a->text, NULL);
    proved_roots_solution_free(solution);

    a->statuses |= proved_roots_solve(NULL, tiny, NULL, 2, &solution);
    keep(solution, 0, a->tiny, &a->statuses);
    proved_roots_solution_free(solution);

    a->statuses |= proved_roots_solve(NULL, taps, NULL, TERMS, &solution);
    for (size_t i = 0; i < TERMS - 1; i++) {
        keep(solution, i, &a->all[2 * i], &a->statuses);
    }
    proved_roots_solution_free(solution);

    a->statuses |= proved_roots_solve_many(NULL, square, NULL, 3, 1, a->batch, NULL, NULL);
    a->statuses |= proved_roots_solve_real_many(NULL, square, NULL, 3, 1, a->real, NULL, NULL);
    a->statuses |= proved_roots_count_text(NULL, "(x^2 + x + 1)^2 (3x - 1)", "circle", &count);
    a->on = count.on;
}

int main(void) {
    static Answers expected, found;
    const char *names[] = {"flush", "upward", "downward", "toward zero", "traps"};
    const int roundings[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    for (int k = 0; k < TERMS; k++) {
        taps[k] = (k * k * 37 % 1009 - 504.5) * 1e-312;
    }
    ask(&expected);
    printf("%d %.3e %.3e %zu\n", expected.statuses, expected.square[0], expected.tiny[0], expected.on);

    for (int mode = 0; mode < 5; mode++) {
        fesetenv(FE_DFL_ENV);
        fesetround(roundings[mode]);
        if (mode == 0) {
            flush_subnormals();
        } else if (mode == 4) {
            feenableexcept(FE_ALL_EXCEPT);
        }
        const unsigned long before = controls();
        const int traps = fegetexcept();
        ask(&found);
        const int is_kept = controls() == before && fegetround() == roundings[mode] && fegetexcept() == traps;
        fesetenv(FE_DFL_ENV);
        const int is_same = memcmp(&expected, &found, sizeof found) == 0;
        printf("%s: %s, %s\n", names[mode], is_same ? "same" : "different", is_kept ? "kept" : "changed");
    }
}
