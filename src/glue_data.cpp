#include "core/input/scan.h"
#include "core/subspace/axes.h"
#include "core/subspace/extremes.h"
#include "core/subspace/noise.h"
#include "glue.h"

using conemix::toR;
using conemix::Vector;
using conemix::view;
using Rcpp::Named;

// [[Rcpp::export(name = ".cppScan", rng = false)]]
Rcpp::List cppScan(const Rcpp::NumericMatrix& x) {
    auto workers = conemix::interruptible(1);
    const conemix::Scan found = conemix::scan(view(x), workers);
    return Rcpp::List::create(
        Named("missingInRow") = toR(found.missingInRow),
        Named("largestInRow") = toR(found.largestInRow),
        Named("rootsInRow") = toR(found.rootsInRow),
        Named("missingInColumn") = toR(found.missingInColumn),
        Named("largestInColumn") = toR(found.largestInColumn),
        Named("columnSum") = toR(found.columnSum), Named("least") = found.least,
        Named("greatest") = found.greatest);
}

// [[Rcpp::export(name = ".cppRowProducts", rng = false)]]
Rcpp::NumericMatrix cppRowProducts(const Rcpp::NumericMatrix& x,
                                   const Rcpp::NumericVector& sampleFactor,
                                   const Rcpp::NumericMatrix& basis,
                                   int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    return toR(conemix::rowProducts(view(x), view(sampleFactor), view(basis),
                                    workers));
}

// [[Rcpp::export(name = ".cppNoise", rng = false)]]
Rcpp::NumericVector cppNoise(const Rcpp::NumericVector& length,
                             const Rcpp::NumericVector& squaredResidual, int df,
                             int nSamples, bool truncated) {
    const conemix::NoiseModel model(view(length), view(length), nSamples,
                                    truncated);
    const Vector squares = view(squaredResidual);
    const conemix::Noise noise =
        df > 0 ? model.fromResiduals(squares, df) : model.fromThinnest(squares);
    return toR(noise.variance);
}

// [[Rcpp::export(name = ".cppPrincipalAxes", rng = false)]]
Rcpp::List cppPrincipalAxes(const Rcpp::NumericMatrix& rows,
                            const Rcpp::NumericVector& weights) {
    const conemix::PrincipalAxes axes =
        conemix::principalAxes(view(rows).transpose(), view(weights));
    return Rcpp::List::create(Named("vectors") = toR(axes.vectors),
                              Named("variances") = toR(axes.variances));
}

// These two are several times as fast as the BLAS that R comes with.
// [[Rcpp::export(name = ".cppProduct", rng = false)]]
Rcpp::NumericMatrix cppProduct(const Rcpp::NumericMatrix& a,
                               const Rcpp::NumericMatrix& b) {
    return toR(conemix::Matrix(view(a) * view(b)));
}

// [[Rcpp::export(name = ".cppCrossProduct", rng = false)]]
Rcpp::NumericMatrix cppCrossProduct(const Rcpp::NumericMatrix& a,
                                    const Rcpp::NumericMatrix& b) {
    return toR(conemix::Matrix(view(a).transpose() * view(b)));
}

// [[Rcpp::export(name = ".cppRowSquares", rng = false)]]
Rcpp::NumericVector cppRowSquares(const Rcpp::NumericMatrix& x) {
    return toR(conemix::rowSquares(view(x)));
}

// [[Rcpp::export(name = ".cppColumnMedians", rng = false)]]
Rcpp::NumericVector cppColumnMedians(const Rcpp::NumericMatrix& x) {
    return toR(conemix::columnMedians(view(x)));
}

// [[Rcpp::export(name = ".cppExtremes", rng = false)]]
Rcpp::IntegerVector cppExtremes(const Rcpp::NumericMatrix& products,
                                int nSamples, double margin, int count) {
    return conemix::toOneBased(
        conemix::extremeRows(view(products), nSamples, margin, count));
}

// [[Rcpp::export(name = ".cppResidualSums", rng = false)]]
Rcpp::NumericMatrix cppResidualSums(const Rcpp::NumericMatrix& x,
                                    const Rcpp::NumericVector& sampleFactor,
                                    const Rcpp::NumericMatrix& sources,
                                    const Rcpp::NumericMatrix& mixing) {
    return toR(conemix::residualSums(view(x), view(sampleFactor), view(sources),
                                     view(mixing)));
}
