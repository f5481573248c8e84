#ifndef CONEMIX_SUBSPACE_NOISE_H
#define CONEMIX_SUBSPACE_NOISE_H

#include <algorithm>

#include "core/common/types.h"

namespace conemix {

struct Noise {
    // Each feature's variance in one dimension, relative to its squared length.
    Vector variance;
    // 0 for an instrument's white noise, alike in all features and independent
    // between samples; 1 if it clearly grows with the signal or is correlated.
    double irregularity = 0;
};

// Ratios of variances reach this under white noise.
constexpr double kWhiteRatio = 2;

// From a ratio of variances that white noise would make 1.
inline double irregularityOf(double ratio) {
    constexpr double kWhollyIrregular = 5;
    return std::clamp((ratio - kWhiteRatio) / (kWhollyIrregular - kWhiteRatio),
                      0.0, 1.0);
}

// Learns how noise depends on brightness, from medians within bins of features.
// No form is assumed, so additive, count-like and multiplicative noise, and
// background that levels off, are all followed.
class NoiseModel {
  public:
    // Features are binned by `level`, their positive extent along the main
    // direction, which unlike their `length` is independent of their residual.
    // `truncated` says that the data cannot be negative, which hides some of
    // the noise near zero.
    NoiseModel(Vector level, const Vector& length, Index nSamples,
               bool truncated);

    // From each unit-length feature's squared residual in `df` dimensions. Its
    // own variance is shrunk towards the trend, so a feature that does not
    // follow the model counts as noisy.
    [[nodiscard]] Noise fromResiduals(const Vector& squaredResidual,
                                      Index df) const;

    // With no dimension to spare, the thinnest one holds signal too. Only an
    // additive floor, which the dim features reveal, can then be told from it.
    [[nodiscard]] Noise fromThinnest(const Vector& squaredCoordinate) const;

  private:
    [[nodiscard]] Vector binMedians(const Vector& values) const;
    [[nodiscard]] Vector interpolate(const Vector& binValues) const;
    [[nodiscard]] double additiveVariance(const Vector& trend,
                                          const Vector& absolute) const;

    Vector level_;
    Vector squaredLength_;
    Index nSamples_;
    bool truncated_;
    Indices order_;
    Indices binStart_;
    Vector binLevel_;
};

}  // namespace conemix

#endif
