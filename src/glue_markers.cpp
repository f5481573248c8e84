#include "core/markers/shapes.h"
#include "glue.h"

using conemix::view;

// [[Rcpp::export(name = ".cppShapeDistances", rng = false)]]
Rcpp::NumericMatrix cppShapeDistances(const Rcpp::NumericMatrix& x,
                                      const Rcpp::List& scale,
                                      const Rcpp::NumericMatrix& centres,
                                      int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    const Rcpp::NumericVector factor = scale["factor"];
    return conemix::toR(conemix::shapeDistances(
        view(x),
        {conemix::toZeroBased(scale["samples"]), view(factor),
         scale["offsetShare"], scale["offsetFloor"]},
        view(centres), workers));
}
