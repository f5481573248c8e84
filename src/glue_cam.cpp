#include "core/common/algebra.h"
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

conemix::ConeOptions coneOptions(const Rcpp::List& control) {
    conemix::ConeOptions options;
    options.sectors.nSectors = Rcpp::as<int>(control["nSectors"]);
    options.sectors.nRestarts = Rcpp::as<int>(control["nRestarts"]);
    options.tau = Rcpp::as<double>(control["tau"]);
    options.maxEvaluations = Rcpp::as<double>(control["maxEvaluations"]);
    return options;
}

conemix::RefinedOptions refinedOptions(const Rcpp::List& control) {
    const Rcpp::LogicalVector stages = control["stages"];
    const auto on = [&](const char* stage) {
        return static_cast<int>(stages[stage]) != 0;
    };
    return {coneOptions(control), on("margins"), on("sharpen"), on("noiseType"),
            on("variability")};
}

conemix::Features toFeatures(const Rcpp::List& problem) {
    return {view(Rcpp::as<Rcpp::NumericMatrix>(problem["points"])),
            view(Rcpp::as<Rcpp::NumericVector>(problem["leftOut"])),
            view(Rcpp::as<Rcpp::NumericVector>(problem["length"])),
            Rcpp::as<int>(problem["nSamples"]),
            Rcpp::as<bool>(problem["nonNegative"])};
}

conemix::HalfFitter makeFitter(const Rcpp::List& problem,
                               conemix::Workers& workers) {
    const auto ks = Rcpp::as<conemix::Indices>(problem["k"]);
    const Rcpp::List control = problem["control"];
    if (Rcpp::as<std::string>(control["method"]) != "classic") {
        return [method = conemix::RefinedMethod(
                    toFeatures(problem), ks, refinedOptions(control), workers)](
                   const conemix::Indices& features, conemix::Seed seed) {
            return method.fit(features, seed);
        };
    }
    return [points = view(Rcpp::as<Rcpp::NumericMatrix>(problem["points"])), ks,
            options = coneOptions(control),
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
        Named("mixing") = toR(fit.mixing), Named("noise") = fit.noise);
}

Rcpp::List describe(const conemix::Trial& trial) {
    return Rcpp::List::create(
        Named("between") = trial.between, Named("chance") = trial.chance,
        Named("optimal") = trial.optimal, Named("first") = toR(trial.first),
        Named("second") = toR(trial.second));
}

Rcpp::List describe(const conemix::Spectrum& spectrum) {
    return Rcpp::List::create(Named("last") = spectrum.last,
                              Named("following") = spectrum.next,
                              Named("residual") = spectrum.residual);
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

// [[Rcpp::export(name = ".cppSpectra", rng = false)]]
Rcpp::List cppSpectra(const Rcpp::List& problem, const std::vector<int>& ks,
                      int nThreads) {
    auto workers = conemix::interruptible(nThreads);
    return describe(
        conemix::spectra(toFeatures(problem), {ks.begin(), ks.end()}, workers));
}
