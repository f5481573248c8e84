#include "core/subspace/noise.h"

#include <algorithm>
#include <utility>

#include "core/common/algebra.h"

namespace conemix {
namespace {

// Bins of the trend of noise over brightness.
constexpr Index kMostBins = 20;
// Against a feature's own residuals, the trend counts for this many.
constexpr double kTrendDf = 4;
// Above this coefficient of variation, clipping at zero hides noise.
constexpr double kClippedCv = 0.4;
// Rounding alone leaves residuals of this size.
constexpr double kLeastVariance = 1e-16;

// Wilson and Hilferty's approximation.
double medianOfMeanSquare(Index df) {
    return std::pow(1 - 2 / (9 * static_cast<double>(df)), 3);
}

}  // namespace

NoiseModel::NoiseModel(Vector level, const Vector& length, Index nSamples,
                       bool truncated)
    : level_(std::move(level)),
      squaredLength_(length.cwiseAbs2()),
      nSamples_(nSamples),
      truncated_(truncated),
      order_(orderOf(level_)) {
    const Index count = level_.size();
    const Index nBins =
        std::clamp<Index>(std::lround(std::sqrt(count) / 4), 1, kMostBins);
    for (Index bin = 0; bin <= nBins; ++bin) {
        binStart_.push_back(bin * count / nBins);
    }
    binLevel_ = binMedians(level_);
}

Vector NoiseModel::binMedians(const Vector& values) const {
    Vector medians(sizeOf(binStart_) - 1);
    std::vector<double> members;
    for (Index bin = 0; bin < medians.size(); ++bin) {
        members.clear();
        for (Index i = binStart_[bin]; i < binStart_[bin + 1]; ++i) {
            members.push_back(values[order_[i]]);
        }
        medians[bin] = medianOf(members);
    }
    return medians;
}

// Piecewise linear on log scales. Beyond the outer bins it is flat, unless it
// rises towards the dim end, where it can go on as steeply as additive noise.
Vector NoiseModel::interpolate(const Vector& binValues) const {
    constexpr double kAdditiveSlope = -2;
    const Vector logLevel = binLevel_.array().log();
    const Vector logValue = binValues.array().log();
    const auto slopeAfter = [&](Index bin) {
        if (bin + 1 == logLevel.size()) return 0.0;
        const double run = logLevel[bin + 1] - logLevel[bin];
        return run > 0 ? (logValue[bin + 1] - logValue[bin]) / run : 0;
    };
    Vector values(level_.size());
    Index bin = 0;
    for (const Index n : order_) {
        while (bin + 1 < binLevel_.size() && binLevel_[bin + 1] <= level_[n]) {
            ++bin;
        }
        const double run = std::log(level_[n]) - logLevel[bin];
        const double slope =
            run < 0 ? std::clamp(slopeAfter(bin), kAdditiveSlope, 0.0)
                    : slopeAfter(bin);
        values[n] = binValues[bin] * std::exp(slope * run);
    }
    return values;
}

// The least `absolute` variance among the bins that are clear of zero, by the
// `trend` of their relative variances.
double NoiseModel::additiveVariance(const Vector& trend,
                                    const Vector& absolute) const {
    const Index nBins = trend.size();
    const double clipped =
        std::pow(kClippedCv, 2) / static_cast<double>(nSamples_);
    // The brightest fifth always counts, however much it varies.
    Index first = 0;
    for (Index bin = 0; truncated_ && bin < nBins * 4 / 5; ++bin) {
        if (trend[bin] > clipped) first = bin + 1;
    }
    return absolute.tail(nBins - first).minCoeff();
}

Noise NoiseModel::fromResiduals(const Vector& squaredResidual, Index df) const {
    const Vector own =
        (squaredResidual / static_cast<double>(df)).cwiseMax(kLeastVariance);
    const Vector trend = binMedians(own) / medianOfMeanSquare(df);
    const auto ownDf = static_cast<double>(df);
    Noise noise;
    noise.variance =
        (kTrendDf * interpolate(trend) + ownDf * own) / (kTrendDf + ownDf);
    if (trend.maxCoeff() > 100 * kLeastVariance) {
        const Vector absolute = binMedians(own.cwiseProduct(squaredLength_));
        const double ratio =
            absolute.tail(1)[0] / additiveVariance(trend, absolute);
        noise.irregularity = irregularityOf(ratio);
    }
    return noise;
}

Noise NoiseModel::fromThinnest(const Vector& squaredCoordinate) const {
    const Vector own = squaredCoordinate / medianOfMeanSquare(1);
    const double floor = additiveVariance(
        binMedians(own), binMedians(own.cwiseProduct(squaredLength_)));
    return {floor / squaredLength_.array() + kLeastVariance, 0};
}

}  // namespace conemix
