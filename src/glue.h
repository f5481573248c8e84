#ifndef CONEMIX_GLUE_H
#define CONEMIX_GLUE_H

// Conversions between R's objects and the core's. Only glue*.cpp see R.

#include <Rcpp.h>

#include "core/common/random.h"
#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

inline Eigen::Map<const Matrix> view(const Rcpp::NumericMatrix& matrix) {
    return {REAL(matrix), matrix.nrow(), matrix.ncol()};
}

inline Eigen::Map<const Vector> view(const Rcpp::NumericVector& vector) {
    return {REAL(vector), vector.size()};
}

// The views are valid while the list is, as long as its entries are doubles.
inline Eigen::Map<const Matrix> matrixIn(const Rcpp::List& list,
                                         const char* name) {
    return view(Rcpp::as<Rcpp::NumericMatrix>(list[name]));
}

inline Eigen::Map<const Vector> vectorIn(const Rcpp::List& list,
                                         const char* name) {
    return view(Rcpp::as<Rcpp::NumericVector>(list[name]));
}

inline Rcpp::NumericMatrix toR(const Matrix& matrix) {
    return {static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()),
            matrix.data()};
}

inline Rcpp::NumericVector toR(const Vector& vector) {
    return {vector.data(), vector.data() + vector.size()};
}

inline Rcpp::IntegerVector toR(const Eigen::VectorXi& vector) {
    return {vector.data(), vector.data() + vector.size()};
}

template <typename Integer>
Rcpp::IntegerVector toOneBased(const std::vector<Integer>& indices) {
    return Rcpp::IntegerVector(indices.begin(), indices.end()) + 1;
}

inline Indices toZeroBased(const Rcpp::IntegerVector& indices) {
    Indices shifted(indices.begin(), indices.end());
    for (Index& index : shifted) --index;
    return shifted;
}

// Workers that Ctrl-C stops and that report finished steps to `progress`.
inline Workers interruptible(int nThreads, SEXP progress = R_NilValue) {
    return Workers(nThreads, [progress](Index steps) {
        Rcpp::checkUserInterrupt();
        if (progress != R_NilValue) {
            const Rcpp::Function report(progress);
            report(static_cast<double>(steps));
        }
    });
}

}  // namespace conemix

#endif
