#ifndef CONEMIX_BUNDLES_RECURRENCE_H
#define CONEMIX_BUNDLES_RECURRENCE_H

// Whether other people would show the same bundles.

#include <vector>

#include "core/bundles/finder.h"

namespace conemix {

// Each has a row per bundle and a column per split.
struct Recurrence {
    Matrix shared;  // the share of its best markers that both halves choose
    Matrix angles;  // between the rays that the two sets of markers give
};

// Splits the samples in two, `nSplits` times, and lets each half choose every
// bundle's markers for itself. The splits depend on no seed.
Recurrence compareHalves(const Matrix& logs, const Vector& levels,
                         const std::vector<Bundle>& bundles, Index nSplits,
                         Workers& workers);

}  // namespace conemix

#endif
