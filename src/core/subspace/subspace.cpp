#include "core/subspace/subspace.h"

#include <algorithm>
#include <cmath>

#include "core/subspace/axes.h"

namespace conemix {
namespace {

// No feature is trusted beyond this coefficient of variation, or bright ones
// would own the fit.
constexpr double kTrustedCv = 0.03;
// A residual pattern this many times the rest shows that sources vary.
constexpr double kDominantResidual = 8;
constexpr int kReweightings = 2;
constexpr double kNumericalZero = 1e-13;

// Noise that is correlated between samples is stronger in some directions than
// the mean residual shows, and probably as strong inside the subspace as in the
// first direction outside it.
void allowForCorrelation(double first, double total, Index df, double signal,
                         Subspace& subspace) {
    const double mean = total / static_cast<double>(df);
    const double rest =
        std::max((total - first) / static_cast<double>(df - 1), kNumericalZero);
    Noise& noise = subspace.noise;
    noise.variance *= 1 + std::max(first - kWhiteRatio * rest, 0.0) / mean;
    noise.irregularity =
        std::max(noise.irregularity, irregularityOf(first / rest));
    subspace.variability =
        std::sqrt(std::max(first - kDominantResidual * rest, 0.0) / signal);
}

void describeSpectrum(const Features& features, const Vector& variances,
                      Subspace& subspace) {
    const Index rank = subspace.basis.cols();
    const Index df = features.nSamples - rank;
    const Vector shares = subspace.weights / subspace.weights.sum();
    subspace.spectrum.last = variances[rank - 1];
    if (df == 0) {
        subspace.spectrum.next = subspace.noise.variance.dot(shares);
        subspace.spectrum.residual = subspace.spectrum.next;
        return;
    }
    const double residual = variances.tail(variances.size() - rank).sum() +
                            features.leftOut.dot(shares);
    subspace.spectrum.next = std::max(variances[rank], kNumericalZero);
    subspace.spectrum.residual =
        std::max(residual / static_cast<double>(df), kNumericalZero);
    if (df > 1 && residual > kNumericalZero) {
        allowForCorrelation(variances[rank], residual, df, variances[0],
                            subspace);
    }
}

NoiseModel noiseModelOf(const Features& features) {
    constexpr double kLeastCosine = 0.01;
    const Vector cosine =
        features.coordinates.row(0).cwiseAbs().cwiseMax(kLeastCosine);
    return {cosine.cwiseProduct(features.length), features.length,
            features.nSamples, features.nonNegative};
}

Subspace fitSubspace(const Features& features, const NoiseModel& noiseModel,
                     Index k) {
    const auto& coordinates = features.coordinates;
    const double floor = std::pow(kTrustedCv, 2) / features.nSamples;
    Subspace subspace;
    // The coordinates arrive sorted by a rough principal component analysis.
    PrincipalAxes axes{Matrix::Identity(coordinates.rows(), coordinates.rows()),
                       coordinates.rowwise().squaredNorm()};
    const Index dataRank =
        (axes.variances.array() > kNumericalZero * axes.variances[0]).count();
    const Index rank = std::min(k, dataRank);
    for (int round = 0; round < kReweightings; ++round) {
        const Matrix inside =
            axes.vectors.leftCols(rank).transpose() * coordinates;
        subspace.noise =
            rank < features.nSamples
                ? noiseModel.fromResiduals(
                      1 - inside.colwise().squaredNorm().transpose().array(),
                      features.nSamples - rank)
                : noiseModel.fromThinnest(
                      inside.row(rank - 1).transpose().cwiseAbs2());
        subspace.weights = (subspace.noise.variance.array() + floor).inverse();
        axes = principalAxes(coordinates, subspace.weights);
    }
    subspace.basis = axes.vectors.leftCols(rank);
    describeSpectrum(features, axes.variances, subspace);
    return subspace;
}

}  // namespace

std::vector<Subspace> fitSubspaces(const Features& features, const Indices& ks,
                                   Workers& workers) {
    const NoiseModel noiseModel = noiseModelOf(features);
    std::vector<Subspace> byK(ks.size());
    workers.forEach(sizeOf(ks), [&](Index i) {
        byK[i] = fitSubspace(features, noiseModel, ks[i]);
    });
    return byK;
}

}  // namespace conemix
