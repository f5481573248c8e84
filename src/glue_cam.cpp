#include "core/common/algebra.h"
#include "core/counts/likelihood.h"
#include "core/methods/classic.h"
#include "core/methods/refined.h"
#include "core/stability/trials.h"
#include "glue.h"

using conemix::Index;
using conemix::toOneBased;
using conemix::toR;
using conemix::view;
using Rcpp::Named;

namespace {

conemix::ConeOptions toConeOptions(const Rcpp::List& control) {
    return {{Rcpp::as<int>(control["nSectors"]),
             Rcpp::as<int>(control["nRestarts"])},
            control["tau"],
            control["maxEvaluations"]};
}

Eigen::Map<const conemix::Matrix> matrixIn(const Rcpp::List& list,
                                           const char* name) {
    return view(Rcpp::as<Rcpp::NumericMatrix>(list[name]));
}

Eigen::Map<const conemix::Vector> vectorIn(const Rcpp::List& list,
                                           const char* name) {
    return view(Rcpp::as<Rcpp::NumericVector>(list[name]));
}

conemix::Features toFeatures(const Rcpp::List& problem) {
    return {matrixIn(problem, "points"), vectorIn(problem, "leftOut"),
            vectorIn(problem, "length"), Rcpp::as<int>(problem["nSamples"]),
            Rcpp::as<bool>(problem["nonNegative"])};
}

conemix::Subspace toSubspace(const Rcpp::List& from) {
    return {matrixIn(from, "basis"),
            {vectorIn(from, "variance"), from["irregularity"]},
            vectorIn(from, "weights"),
            {},
            from["variability"]};
}

conemix::Fitter toFitter(const Rcpp::List& problem, conemix::Workers& workers) {
    const Rcpp::List control = problem["control"];
    const auto ks = Rcpp::as<conemix::Indices>(problem["k"]);
    const conemix::ConeOptions options = toConeOptions(control);
    if (Rcpp::as<std::string>(control["method"]) == "classic") {
        return conemix::classicMethod(matrixIn(problem, "points"), ks, options,
                                      workers);
    }
    const Rcpp::List byK = problem["subspaces"];
    std::vector<conemix::Subspace> subspaces;
    subspaces.reserve(ks.size());
    for (const Index k : ks)
        subspaces.push_back(toSubspace(byK[std::to_string(k)]));
    return conemix::refinedMethod(toFeatures(problem), subspaces, ks, options,
                                  workers);
}

Index countFeatures(const Rcpp::List& problem) {
    return Rcpp::as<Rcpp::NumericMatrix>(problem["points"]).ncol();
}

template <typename Item>
Rcpp::List describe(const std::vector<Item>& items);

Rcpp::List describe(const conemix::Members& members) {
    return Rcpp::List::create(Named("features") = toOneBased(members.features),
                              Named("weights") = members.weights);
}

Rcpp::List describe(const conemix::ConeFit& fit) {
    return Rcpp::List::create(
        Named("rays") = toR(fit.rays),
        Named("size") = Rcpp::IntegerVector(toR(fit.size)),
        Named("edges") = toOneBased(fit.edges),
        Named("chosen") = toOneBased(fit.selection.index),
        Named("error") = fit.selection.error,
        Named("optimal") = fit.selection.optimal,
        Named("mixing") = toR(fit.mixing),
        Named("members") = describe(fit.members),
        Named("noise") = toR(fit.noise));
}

Rcpp::List describe(const conemix::Trial& trial) {
    return Rcpp::List::create(
        Named("between") = trial.between, Named("chance") = trial.chance,
        Named("optimal") = trial.optimal, Named("first") = toR(trial.first),
        Named("second") = toR(trial.second));
}

Rcpp::List describe(const conemix::Subspace& subspace) {
    return Rcpp::List::create(
        Named("basis") = toR(subspace.basis),
        Named("variance") = toR(subspace.noise.variance),
        Named("irregularity") = subspace.noise.irregularity,
        Named("weights") = toR(subspace.weights),
        Named("variability") = subspace.variability,
        Named("last") = subspace.spectrum.last,
        Named("following") = subspace.spectrum.next,
        Named("residual") = subspace.spectrum.residual);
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
    return describe(toFitter(problem, workers)(
        conemix::firstIndices(countFeatures(problem)),
        static_cast<conemix::Seed>(seed)));
}

// [[Rcpp::export(name = ".cppTrials", rng = false)]]
Rcpp::List cppTrials(const Rcpp::List& problem,
                     const Rcpp::NumericVector& seeds, int nThreads,
                     SEXP progress) {
    auto workers = conemix::interruptible(nThreads, progress);
    return describe(conemix::runTrials(countFeatures(problem),
                                       toFitter(problem, workers),
                                       {seeds.begin(), seeds.end()}, workers));
}

// [[Rcpp::export(name = ".cppSubspaces", rng = false)]]
Rcpp::List cppSubspaces(const Rcpp::List& problem, const std::vector<int>& ks,
                        int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    return describe(conemix::fitSubspaces(toFeatures(problem),
                                          {ks.begin(), ks.end()}, workers));
}

// [[Rcpp::export(name = ".cppRefineAmounts", rng = false)]]
Rcpp::List cppRefineAmounts(const Rcpp::NumericMatrix& counts,
                            const Rcpp::List& starts, int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    std::vector<conemix::Matrix> amounts;
    for (const Rcpp::NumericMatrix start : starts) {
        amounts.emplace_back(view(start));
    }
    conemix::refineAmounts(view(counts), amounts, workers);
    Rcpp::List refined(starts.size());
    for (Index i = 0; i < refined.size(); ++i) refined[i] = toR(amounts[i]);
    return refined;
}
