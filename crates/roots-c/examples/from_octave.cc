// The roots of a real polynomial, for Octave. Coefficients go from the highest power down, as for its own `roots`.
#include <octave/oct.h>
#include <proved_roots.h>

#include <algorithm>

DEFUN_DLD(proved_roots, args, , "proved_roots(p): the roots of a real polynomial, each proved") {
    if (args.length() != 1 || !args(0).isreal() || args(0).isempty() || !args(0).dims().isvector()) {
        error("proved_roots: the coefficients must be a real vector");
    }
    NDArray p = args(0).array_value();
    double *terms = p.fortran_vec();
    std::reverse(terms, terms + p.numel());
    ComplexColumnVector roots(p.numel() - 1);
    double *slots = reinterpret_cast<double *>(roots.fortran_vec());
    if (proved_roots_solve_many(nullptr, terms, nullptr, p.numel(), 1, slots, nullptr, nullptr) != PROVED_ROOTS_STATUS_OK) {
        error("proved_roots: %s", proved_roots_message());
    }
    return octave_value(roots);
}
