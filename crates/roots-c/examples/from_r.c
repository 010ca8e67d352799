// The roots of a real polynomial, for R's .Call. Coefficients go from the constant term up, as for polyroot.
#include <Rinternals.h>
#include <proved_roots.h>

SEXP proved_polyroot(SEXP coefficients) {
    if (!Rf_isNumeric(coefficients) || XLENGTH(coefficients) == 0) {
        Rf_error("the coefficients must be real numbers");
    }
    SEXP p = PROTECT(Rf_coerceVector(coefficients, REALSXP));
    SEXP roots = PROTECT(Rf_allocVector(CPLXSXP, XLENGTH(p) - 1));
    double *slots = (double *)COMPLEX(roots);
    if (proved_roots_solve_many(NULL, REAL(p), NULL, XLENGTH(p), 1, slots, NULL, NULL) != PROVED_ROOTS_STATUS_OK) {
        Rf_error("%s", proved_roots_message());
    }
    UNPROTECT(2);
    return roots;
}
