#include "core/bundles/finder.h"
#include "core/bundles/markers.h"
#include "core/bundles/recurrence.h"
#include "glue.h"

using conemix::toR;
using Rcpp::Named;

// [[Rcpp::export(name = ".cppLogSquares", rng = false)]]
Rcpp::NumericVector cppLogSquares(const Rcpp::NumericMatrix& x,
                                  const Rcpp::NumericVector& floors,
                                  int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    return toR(
        conemix::logSquares(conemix::view(x), conemix::view(floors), workers));
}

// `logs` has a row per feature.
// [[Rcpp::export(name = ".cppBundles", rng = false)]]
Rcpp::List cppBundles(const Rcpp::NumericMatrix& logs,
                      const Rcpp::NumericVector& levels,
                      const Rcpp::NumericVector& trust, int count, int nSplits,
                      int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    const conemix::Matrix profiles = conemix::view(logs).transpose();
    const conemix::Vector means = conemix::view(levels);
    const auto bundles = conemix::findBundles(
        profiles, means, conemix::view(trust), count, workers);
    const conemix::Recurrence halves =
        conemix::compareHalves(profiles, means, bundles, nSplits, workers);
    Rcpp::List members;
    Rcpp::List scores;
    for (const conemix::Bundle& bundle : bundles) {
        members.push_back(conemix::toOneBased(bundle.members.features));
        scores.push_back(bundle.members.weights);
    }
    return Rcpp::List::create(Named("members") = members,
                              Named("scores") = scores,
                              Named("shared") = toR(halves.shared),
                              Named("angles") = toR(halves.angles));
}
