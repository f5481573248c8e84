#ifndef CONEMIX_REFERENCE_AMOUNTS_H
#define CONEMIX_REFERENCE_AMOUNTS_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Reference {
    // Features by sources, with the markers in the first rows, and values of
    // at most 1.
    Matrix profiles;
    // Each feature's row in the data, and its positive weight.
    Indices rows;
    Vector weights;
    Index nMarkers = 0;
    // Whether errors are factors, as in expression, or are added, as in beta
    // values and images.
    bool multiplicative = true;
    // With factors: the level in the profiles below which noise is additive.
    double floor = 0;
    // Without: whether all features may be shifted by one constant.
    bool shifted = false;
};

// A row per sample. An empty sample has zeros.
struct Amounts {
    Matrix amounts;
    // The robust standard deviation of the markers' log ratios to their fitted
    // values, less counting noise. If errors are additive, it is that of the
    // residuals, as a share of the largest value.
    Vector scatter;
    // The variance of each source's share, if it was asked for.
    Matrix variance;
};

// The non-negative amounts of the profiles in each column of `x`, by Huber's
// regression. NaNs are gaps.
Amounts fitAmounts(const MatrixView& x, const Reference& reference,
                   bool withVariance, Workers& workers);

}  // namespace conemix

#endif
