// libproved_roots: all the roots of a polynomial, proved.
//
// Coefficients go from the constant term up. Text is UTF-8, and ends in a zero byte. Null options are the defaults. A pointer
// that is not null must be valid for the length that is given, and an output must overlap no other argument. Any function may be
// called from any thread, and an object that is passed as const may be shared among them.
// A call works in the default floating-point environment, and gives the caller back its own.

#ifndef PROVED_ROOTS_H
#define PROVED_ROOTS_H

// Generated. To write it again: UPDATE_HEADER=1 cargo test -p roots-c

#include <stdbool.h>
#include <stddef.h>

#define PROVED_ROOTS_VERSION "0.1.1"

// How a call went. With any but OK, `proved_roots_message` says why.
typedef enum {
  // The answer is complete and proved.
  PROVED_ROOTS_STATUS_OK = 0,
  // The input or an option was refused.
  PROVED_ROOTS_STATUS_BAD_INPUT = 2,
  // What was written is proved, but some roots are missing or not placed.
  PROVED_ROOTS_STATUS_INCOMPLETE = 3,
  // The job would not fit in memory.
  PROVED_ROOTS_STATUS_NO_MEMORY = 4,
  // A double cannot hold a root, or a buffer cannot hold a text.
  PROVED_ROOTS_STATUS_OUT_OF_RANGE = 5,
  // The system would not start a thread, its arithmetic cannot carry a proof, or this library has a fault.
  PROVED_ROOTS_STATUS_FAILED = 6,
} ProvedRootsStatus;

// Stops jobs from another thread.
typedef struct ProvedRootsCancel ProvedRootsCancel;

// Options, which can serve any number of jobs.
typedef struct ProvedRootsOptions ProvedRootsOptions;

// Disjoint disks, each proved to hold the roots that it states, and their polynomial.
typedef struct ProvedRootsSolution ProvedRootsSolution;

// What a solution has.
typedef struct {
  // The degree, without any zero leading coefficients. For a quotient that was searched, it may be an upper bound. For an
  // analytic function, it is the number of roots that were found.
  size_t degree;
  // The number of disks.
  size_t disks;
  // How many roots are unaccounted for.
  size_t missing;
} ProvedRootsSummary;

// One disk in doubles.
typedef struct {
  // The real part of the centre.
  double re;
  // The imaginary part of the centre.
  double im;
  // The roots are within this distance of that centre.
  double radius;
  // The number of roots.
  size_t multiplicity;
  // With the option "sides": -1 for inside or left, 0 for on the curve, 1 for outside or right. It is 2 if that is not known.
  int side;
  // Whether its root is proved real.
  bool is_real;
  // Whether its roots are counted, but not proved equal.
  bool is_cluster;
  // Whether it crosses the border of the region.
  bool on_border;
} ProvedRootsDisk;

// Proved numbers of roots, with multiplicity.
typedef struct {
  // Inside the circle, or left of the line.
  size_t inside;
  // On the curve.
  size_t on;
  // Outside the circle, or right of the line.
  size_t outside;
  // In none of the three.
  size_t unplaced;
} ProvedRootsCount;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as "0.1.1". PROVED_ROOTS_VERSION is that of the header.
const char *proved_roots_version(void);

// Why this thread's last call did not return OK, or else an empty text. The pointer is valid until the thread ends, and its text
// stays until a later call fails.
const char *proved_roots_message(void);

// What this thread's last solve or count passed over in its text, such as a title: one line for each note, or else an empty
// text. The pointer is valid until the thread ends, and its text stays until a later call has notes.
const char *proved_roots_notes(void);

// The default options: all the complex roots, to 12 digits, on all the cores.
ProvedRootsOptions *proved_roots_options_new(void);

// Frees options. Null is allowed.
void proved_roots_options_free(ProvedRootsOptions *options);

// Sets an option. Names and values are those of the program: digits, real, clusters, region, sides, uncertainty, basis,
// domain, order, comma, columns, method, kappa, threads, max-precision, max-memory and time-limit. A switch is "true" or "false".
ProvedRootsStatus proved_roots_options_set(ProvedRootsOptions *options,
                                           const char *name,
                                           const char *value);

// Makes the jobs with these options heed a token. It may be freed before they are.
ProvedRootsStatus proved_roots_options_cancel_with(ProvedRootsOptions *options,
                                                   const ProvedRootsCancel *token);

// A token that has not been cancelled.
ProvedRootsCancel *proved_roots_cancel_new(void);

// Makes each job that heeds the token return soon, with the roots proved so far. A signal handler may call this.
void proved_roots_cancel(const ProvedRootsCancel *token);

// Frees a token. Null is allowed.
void proved_roots_cancel_free(ProvedRootsCancel *token);

// Solves the polynomial with these `terms` coefficients. `im` is null if they are real. With OK or INCOMPLETE, `*solution` must be
// freed, and otherwise it is null.
ProvedRootsStatus proved_roots_solve(const ProvedRootsOptions *options,
                                     const double *re,
                                     const double *im,
                                     size_t terms,
                                     ProvedRootsSolution **solution);

// The same for a formula, or for the content of a file of text, JSON among them. Its numbers are taken exactly.
ProvedRootsStatus proved_roots_solve_text(const ProvedRootsOptions *options,
                                          const char *polynomial,
                                          ProvedRootsSolution **solution);

// Makes a new solution with the same roots at the same indices, to the digits of the options and within their limits. It takes only
// the steps that are still missing, and keeps the solution's region and basis. With OK or INCOMPLETE, `*refined` must be freed, and otherwise it is null.
ProvedRootsStatus proved_roots_refine(const ProvedRootsOptions *options,
                                      const ProvedRootsSolution *solution,
                                      ProvedRootsSolution **refined);

// Frees a solution. Null is allowed.
void proved_roots_solution_free(ProvedRootsSolution *solution);

// The degree, and the numbers of disks and of missing roots. They are zero for null.
ProvedRootsSummary proved_roots_summary(const ProvedRootsSolution *solution);

// The disk at an index, in doubles. Disks are in the order of their real parts.
ProvedRootsStatus proved_roots_disk(const ProvedRootsSolution *solution,
                                    size_t index,
                                    ProvedRootsDisk *disk);

// The disk at an index to all its digits, as "re,im,radius,multiplicity". As written, it is a certificate. `*needed`, unless that is
// null, gets the bytes of the text with its final zero. If `buffer` is null or too small, the status is OUT_OF_RANGE.
ProvedRootsStatus proved_roots_disk_text(const ProvedRootsSolution *solution,
                                         size_t index,
                                         char *buffer,
                                         size_t size,
                                         size_t *needed);

// Counts the roots by a curve: "circle", "circle:R", "axis" for the imaginary axis, or "axis:X" for the line Re z = X.
ProvedRootsStatus proved_roots_count(const ProvedRootsOptions *options,
                                     const double *re,
                                     const double *im,
                                     size_t terms,
                                     const char *curve,
                                     ProvedRootsCount *count);

// The same for a formula, or for the content of a file of text.
ProvedRootsStatus proved_roots_count_text(const ProvedRootsOptions *options,
                                          const char *polynomial,
                                          const char *curve,
                                          ProvedRootsCount *count);

// Solves `rows` polynomials of `terms` coefficients each, which follow one another. `roots` has `terms` - 1 pairs of a real and an
// imaginary part for each row. A row gets each root as often as its multiplicity, and then NaN. `radii`, with one double for each
// pair, and `statuses`, with one entry for each row, may be null. If a row fails, it is all NaN, and the call is INCOMPLETE.
ProvedRootsStatus proved_roots_solve_many(const ProvedRootsOptions *options,
                                          const double *re,
                                          const double *im,
                                          size_t terms,
                                          size_t rows,
                                          double *roots,
                                          double *radii,
                                          ProvedRootsStatus *statuses);

// The same for the real roots of real rows, rising, with one double for each. `intervals` is null, or has the two ends of a
// closed interval for each row. They may be infinite.
ProvedRootsStatus proved_roots_solve_real_many(const ProvedRootsOptions *options,
                                               const double *re,
                                               const double *intervals,
                                               size_t terms,
                                               size_t rows,
                                               double *roots,
                                               double *radii,
                                               ProvedRootsStatus *statuses);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PROVED_ROOTS_H */
