// Drives every threaded part of the core, without R, for ThreadSanitizer.

#include <iostream>
#include <stdexcept>

#include "core/bundles/recurrence.h"
#include "core/common/algebra.h"
#include "core/counts/likelihood.h"
#include "core/differences/attribution.h"
#include "core/differences/profiles.h"
#include "core/differences/regression.h"
#include "core/input/scan.h"
#include "core/methods/classic.h"
#include "core/methods/refined.h"
#include "core/projection/cone.h"
#include "core/projection/sources.h"
#include "core/reference/agreement.h"
#include "core/subspace/axes.h"

namespace {

using namespace conemix;

constexpr Index kSamples = 12;
constexpr Index kFeatures = 3000;
constexpr Index kSources = 3;

constexpr ConeOptions kCone{{30, 4}, 0.001, 1e6};

struct Data {
    Matrix mixing;
    Matrix points;  // one column per feature
    Indices ks{2, 3, 4};
};

// Each part returns a sum of its results, which threads must not change.

double fitAndTry(const Fitter& fitter, Workers& workers) {
    double sum = fitter(firstIndices(kFeatures), 1).back().mixing.sum();
    for (const auto& trial :
         runTrials(kFeatures, fitter, {1, 2, 3, 4}, workers)) {
        sum += trial.back().between;
    }
    return sum;
}

double classic(const Data& data, Workers& workers) {
    const Eigen::Map<const Matrix> points(data.points.data(), kSamples,
                                          kFeatures);
    return fitAndTry(classicMethod(points, data.ks, kCone, workers), workers);
}

double refined(const Data& data, Workers& workers) {
    Matrix units = data.points;
    const Vector length = normalizeColumns(units);
    Matrix axes = principalAxes(units, Vector::Ones(kFeatures)).vectors;
    if (axes.col(0).sum() < 0) axes *= -1;
    const Matrix rotated = axes.transpose() * units;
    const Features features{{rotated.data(), kSamples, kFeatures},
                            Vector::Zero(kFeatures),
                            length / length.maxCoeff(),
                            kSamples};
    const auto subspaces = fitSubspaces(features, data.ks, workers);
    return fitAndTry(
        refinedMethod(features, subspaces, data.ks, kCone, workers), workers);
}

double bundled(const Data& data, Workers& workers) {
    const Matrix logs = data.points.array().log();
    const Matrix centred = logs.rowwise() - logs.colwise().mean();
    const Vector levels = data.points.colwise().mean();
    const auto bundles =
        findBundles(centred, levels, Vector::Ones(levels.size()), 10, workers);
    return compareHalves(centred, levels, bundles, 4, workers).angles.sum();
}

double counts(const Data& data, Workers& workers) {
    std::vector<Matrix> amounts{data.mixing, data.mixing.leftCols(2)};
    refineAmounts(data.points.transpose(), amounts, workers);
    return amounts[0].sum() + amounts[1].sum();
}

double projections(const Data& data, Workers& workers) {
    const Matrix x = data.points.transpose();
    const Vector ones = Vector::Ones(kSamples);
    Matrix sources(kFeatures, kSources);
    fitSources(x, data.mixing, {ones, 0.9}, sources, workers);
    return sources.sum() + projectOnCone(x, data.mixing, workers).angle.sum() +
           rowProducts(x, ones, data.mixing, workers).sum();
}

double differences(const Data& data, Workers& workers) {
    RegressionOptions options;
    options.mixing = data.mixing;
    options.bySource = options.shared = Matrix(kSamples, 0);
    options.tested = Vector::LinSpaced(kSamples, -1, 1);
    options.noise = {Vector::Ones(kSamples), Vector::Ones(kSources)};
    options.spill = Vector::Constant(kSources, 0.1);
    options.residuals = true;
    const Regressions fits =
        regressFeatures(data.points.transpose(), options, workers);
    std::vector<Pattern> patterns{{Matrix::Zero(kSources, 1), 0}};
    for (Index j = 0; j < kSources; ++j) {
        patterns.push_back({Vector::Unit(kSources, j), 1});
    }
    const Vector total =
        fits.explained + fits.variance.cwiseProduct(fits.varianceDf);
    const Vector df = fits.varianceDf.array() + kSources;
    const Attribution found =
        attributeChanges({fits.information, fits.score, total, df}, patterns,
                         Vector::Constant(2, 0.5), workers);
    return fits.fitted.sum() + found.unchanged.sum();
}

double profiles(const Data& data, Workers& workers) {
    const Matrix residuals = data.points.transpose();
    const Matrix noise = Matrix::Ones(kFeatures, kSamples);
    const Matrix ones = Matrix::Ones(kFeatures, kSources);
    const SourceCovariance covariance{data.mixing.leftCols(2),
                                      Vector::Ones(kSamples)};
    const Profiles found = estimateProfiles(
        {residuals, noise, ones, ones},
        {data.mixing, std::vector(kSources, covariance)}, workers);
    return found.values.back().sum() + found.reliability.sum();
}

double known(const Data& data, Workers& workers) {
    const Matrix x = data.points.transpose();
    Reference reference{x.leftCols(kSources) / x.maxCoeff(),
                        firstIndices(kFeatures), Vector::Ones(kFeatures),
                        kFeatures / 2};
    reference.floor = 0.01;
    const Amounts fit = fitAmounts(x, reference, true, workers);
    return fit.amounts.sum() + fit.variance.sum() +
           compareWithFit(x, reference, fit.amounts, workers).mismatch.sum();
}

bool stopsWhenInterrupted(const Data& data) {
    Workers workers(4, [](Index) { throw std::runtime_error("interrupt"); });
    try {
        // The monitor is only called now and then.
        for (int run = 0; run < 100; ++run) classic(data, workers);
    } catch (const std::runtime_error&) {
        return true;
    }
    return false;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
    Data data;
    data.mixing = Matrix::Random(kSamples, kSources).cwiseAbs();
    data.points =
        data.mixing * Matrix::Random(kSources, kFeatures).cwiseAbs2() +
        0.02 * Matrix::Random(kSamples, kFeatures).cwiseAbs();
    bool passed = true;
    const auto report = [&](const char* what, bool holds) {
        std::cout << what << ": " << (holds ? "yes" : "NO") << '\n';
        passed = passed && holds;
    };
    const auto agrees = [&](double (*part)(const Data&, Workers&)) {
        Workers one(1);
        Workers four(4);
        return part(data, one) == part(data, four);
    };
    std::cout << "The same on 1 and 4 threads?\n";
    report("  classic", agrees(classic));
    report("  refined", agrees(refined));
    report("  bundled", agrees(bundled));
    report("  counts", agrees(counts));
    report("  projections", agrees(projections));
    report("  differences", agrees(differences));
    report("  profiles", agrees(profiles));
    report("  known profiles", agrees(known));
    report("An interrupt stops them", stopsWhenInterrupted(data));
    return passed ? 0 : 1;
}
