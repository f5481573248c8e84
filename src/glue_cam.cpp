#include "classic.h"
#include "glue.h"
#include "stability.h"

using conemix::Index;
using conemix::toOneBased;
using conemix::toR;
using Rcpp::Named;

namespace {

conemix::ConeOptions coneOptions(const Rcpp::List& control) {
    conemix::ConeOptions options;
    options.sectors.nSectors = Rcpp::as<int>(control["nSectors"]);
    options.sectors.nRestarts = Rcpp::as<int>(control["nRestarts"]);
    options.tau = Rcpp::as<double>(control["tau"]);
    options.maxEvaluations = Rcpp::as<double>(control["maxEvaluations"]);
    return options;
}

conemix::HalfFitter makeFitter(const Rcpp::List& problem,
                               conemix::Workers& workers) {
    const Rcpp::NumericMatrix points = problem["points"];
    return [points = conemix::view(points),
            ks = Rcpp::as<conemix::Indices>(problem["k"]),
            options = coneOptions(problem["control"]),
            &workers](const conemix::Indices& features, conemix::Seed seed) {
        return conemix::fitClassic(conemix::columnsOf(points, features), ks,
                                   options, seed, workers);
    };
}

Index countFeatures(const Rcpp::List& problem) {
    return Rcpp::as<Rcpp::NumericMatrix>(problem["points"]).ncol();
}

Rcpp::List describe(const conemix::ConeFit& fit) {
    return Rcpp::List::create(
        Named("rays") = toR(fit.rays),
        Named("size") = Rcpp::IntegerVector(toR(fit.size)),
        Named("edges") = toOneBased(fit.edges),
        Named("chosen") = toOneBased(fit.selection.index),
        Named("error") = fit.selection.error,
        Named("optimal") = fit.selection.optimal,
        Named("mixing") = toR(fit.mixing));
}

Rcpp::List describe(const conemix::Trial& trial) {
    return Rcpp::List::create(
        Named("between") = trial.between, Named("chance") = trial.chance,
        Named("optimal") = trial.optimal, Named("first") = toR(trial.first),
        Named("second") = toR(trial.second));
}

template <typename Item>
Rcpp::List describe(const std::vector<Item>& items) {
    Rcpp::List described(items.size());
    for (Index i = 0; i < conemix::sizeOf(items); ++i) {
        described[i] = describe(items[i]);
    }
    return described;
}

}  // namespace

// [[Rcpp::export(name = ".cppFitCones", rng = false)]]
Rcpp::List cppFitCones(const Rcpp::List& problem, double seed, int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    return describe(makeFitter(problem, workers)(
        conemix::firstIndices(countFeatures(problem)),
        static_cast<conemix::Seed>(seed)));
}

// [[Rcpp::export(name = ".cppTrials", rng = false)]]
Rcpp::List cppTrials(const Rcpp::List& problem,
                     const Rcpp::NumericVector& seeds, int nThreads,
                     SEXP progress) {
    auto workers = conemix::interruptible(nThreads, progress);
    return describe(conemix::runTrials(countFeatures(problem),
                                       makeFitter(problem, workers),
                                       {seeds.begin(), seeds.end()}, workers));
}
