// Fits to known profiles.

#include "core/reference/agreement.h"
#include "core/reference/amounts.h"
#include "glue.h"

using namespace conemix;
using Rcpp::List;
using Rcpp::Named;
using Rcpp::NumericMatrix;

namespace {

Reference referenceIn(const List& design) {
    Reference reference;
    reference.profiles = matrixIn(design, "profiles");
    reference.rows = toZeroBased(design["rows"]);
    reference.weights = vectorIn(design, "weights");
    reference.nMarkers = Rcpp::as<int>(design["nMarkers"]);
    reference.multiplicative = design["multiplicative"];
    reference.floor = design["floor"];
    reference.shifted = design["shifted"];
    return reference;
}

}  // namespace

// [[Rcpp::export(name = ".cppFitAmounts", rng = false)]]
List cppFitAmounts(const NumericMatrix& x, const List& design,
                   bool withVariance, int nThreads) {
    Workers workers = interruptible(nThreads);
    const Amounts fit =
        fitAmounts(view(x), referenceIn(design), withVariance, workers);
    return List::create(Named("amounts") = toR(fit.amounts),
                        Named("scatter") = toR(fit.scatter),
                        Named("variance") = toR(fit.variance));
}

// [[Rcpp::export(name = ".cppCompareWithFit", rng = false)]]
List cppCompareWithFit(const NumericMatrix& x, const List& design,
                       const NumericMatrix& amounts, int nThreads) {
    Workers workers = interruptible(nThreads);
    const Agreement found =
        compareWithFit(view(x), referenceIn(design), view(amounts), workers);
    return List::create(Named("decile") = toR(found.decile),
                        Named("median") = toR(found.median),
                        Named("mismatch") = toR(found.mismatch),
                        Named("countError") = toR(found.countError),
                        Named("cappedTotal") = toR(found.cappedTotal),
                        Named("profileSums") = toR(found.profileSums));
}
