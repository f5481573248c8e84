#ifndef CONEMIX_REFERENCE_AGREEMENT_H
#define CONEMIX_REFERENCE_AGREEMENT_H

#include "core/reference/amounts.h"

namespace conemix {

// How non-negative samples compare with their fitted values. A row per sample;
// an empty one has zeros.
struct Agreement {
    // The log ratios of the brighter half of the features to their fitted
    // values: the first decile, the median, and the scatter about the median.
    Vector decile;
    Vector median;
    Vector mismatch;
    // The relative error that counting leaves in the markers' sum.
    Vector countError;
    // The sum of the values, with outliers capped.
    Vector cappedTotal;
    // The sum of each profile over the features that were measured.
    Matrix profileSums;
};

Agreement compareWithFit(const MatrixView& x, const Reference& reference,
                         const MatrixView& amounts, Workers& workers);

}  // namespace conemix

#endif
