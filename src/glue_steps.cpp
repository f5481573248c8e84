#include "core/edges/detection.h"
#include "core/edges/selection.h"
#include "core/projection/cone.h"
#include "core/projection/sources.h"
#include "core/sectors/clustering.h"
#include "core/stability/match.h"
#include "glue.h"

using conemix::interruptible;
using conemix::toOneBased;
using conemix::toR;
using conemix::view;
using Rcpp::Named;

// [[Rcpp::export(name = ".cppSectors", rng = false)]]
Rcpp::List cppSectors(const Rcpp::NumericMatrix& x, int nSectors, int nRestarts,
                      double seed, int nThreads) {
    auto workers = interruptible(nThreads);
    const conemix::Sectors sectors =
        conemix::clusterSectors(view(x).transpose(), {nSectors, nRestarts},
                                static_cast<conemix::Seed>(seed), workers);
    return Rcpp::List::create(
        Named("rays") = toR(sectors.rays),
        Named("sector") = toOneBased(sectors.sector),
        Named("size") = Rcpp::IntegerVector(toR(sectors.size)),
        Named("distortion") = sectors.distortion);
}

// [[Rcpp::export(name = ".cppProject", rng = false)]]
Rcpp::List cppProject(const Rcpp::NumericMatrix& x,
                      const Rcpp::NumericMatrix& basis, int nThreads) {
    auto workers = interruptible(nThreads);
    const conemix::ConeProjection projection =
        conemix::projectOnCone(view(x), view(basis), workers);
    return Rcpp::List::create(
        Named("coefficients") = toR(projection.coefficients),
        Named("angle") = toR(projection.angle));
}

// [[Rcpp::export(name = ".cppEdges", rng = false)]]
Rcpp::IntegerVector cppEdges(const Rcpp::NumericMatrix& rays, double tau) {
    auto workers = interruptible(1);
    return toOneBased(conemix::detectEdges(view(rays), tau, workers));
}

// [[Rcpp::export(name = ".cppSelect", rng = false)]]
Rcpp::List cppSelect(const Rcpp::NumericMatrix& rays,
                     const Rcpp::NumericVector& weights, int k,
                     const Rcpp::IntegerVector& candidates,
                     double maxEvaluations) {
    auto workers = interruptible(1);
    const conemix::Selection selection =
        conemix::selectEdges(view(rays), view(weights), {k},
                             conemix::toZeroBased(candidates), maxEvaluations,
                             workers)
            .front();
    return Rcpp::List::create(Named("index") = toOneBased(selection.index),
                              Named("error") = selection.error,
                              Named("optimal") = selection.optimal);
}

// [[Rcpp::export(name = ".cppMatch", rng = false)]]
Rcpp::List cppMatch(const Rcpp::NumericMatrix& a,
                    const Rcpp::NumericMatrix& b) {
    const conemix::Matching matching = conemix::matchColumns(view(a), view(b));
    return Rcpp::List::create(Named("index") = toOneBased(matching.index),
                              Named("angles") = toR(matching.angles));
}

// [[Rcpp::export(name = ".cppAssignment", rng = false)]]
Rcpp::IntegerVector cppAssignment(const Rcpp::NumericMatrix& cost) {
    return toOneBased(conemix::solveAssignment(view(cost)));
}

// [[Rcpp::export(name = ".cppSources", rng = false)]]
Rcpp::NumericMatrix cppSources(const Rcpp::NumericMatrix& x,
                               const Rcpp::NumericMatrix& mixing,
                               const Rcpp::NumericVector& sampleFactor,
                               double upperBound, int nThreads) {
    auto workers = interruptible(nThreads);
    Rcpp::NumericMatrix sources(x.nrow(), mixing.ncol());
    conemix::fitSources(
        view(x), view(mixing), {view(sampleFactor), upperBound},
        Eigen::Map<conemix::Matrix>(sources.begin(), x.nrow(), mixing.ncol()),
        workers);
    return sources;
}
