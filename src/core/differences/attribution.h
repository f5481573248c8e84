#ifndef CONEMIX_DIFFERENCES_ATTRIBUTION_H
#define CONEMIX_DIFFERENCES_ATTRIBUTION_H

#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

constexpr int kMaxChanges = 3;

// One hypothesis of how a feature changed: its slopes are `loadings` (sources
// by at most kMaxChanges) times independent standard normal values.
struct Pattern {
    Matrix loadings;
    // Patterns of a family share its prior weight equally. Family 0 is kept for
    // no change at all.
    Index family = 1;
};

// The equations of regressFeatures(), with the prior of the variance added to
// the sum of squares and its degrees of freedom.
struct SlopeEquations {
    MatrixView information;
    MatrixView score;
    VectorView sumOfSquares;
    VectorView df;
};

// A column per feature.
struct Attribution {
    // The posterior probability of each family.
    Matrix families;
    // For each source, the posterior probability that it did not change.
    Matrix unchanged;
    // Given that the source changed: its expected slope, and the F statistic
    // and the number of changes of the likeliest pattern.
    Matrix slope;
    Matrix statistic;
    Matrix nChanges;
};

Attribution attributeChanges(const SlopeEquations& equations,
                             const std::vector<Pattern>& patterns,
                             const VectorView& familyWeights, Workers& workers);

}  // namespace conemix

#endif
