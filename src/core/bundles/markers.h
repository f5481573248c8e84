#ifndef CONEMIX_BUNDLES_MARKERS_H
#define CONEMIX_BUNDLES_MARKERS_H

// How features are compared, in all the samples or in some of them.

#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// For each row of `x`, the sum of squares of log(1 + x / floors) about its
// mean. `floors` has an entry per column. Equal rows get equal sums.
Vector logSquares(const MatrixView& x, const Vector& floors, Workers& workers);

// Centred log profiles along their main axes, with the strongest axes damped.
struct Damped {
    Eigen::MatrixXf profiles;  // one per row
    Vector damping;            // what each axis was multiplied by
    Vector variances;          // of the unit profiles, before that
};

// `logs` has a log profile per column.
Damped dampedProfiles(Matrix logs);

// How well each feature (row) marks each core (column): it must follow the
// core closely, vary widely with it, and be bright.
Matrix markerScores(const Eigen::MatrixXf& profiles, const Vector& levels,
                    const std::vector<Indices>& cores);

// The mean of some features' log profiles.
Vector meanProfile(const Matrix& logs, const Indices& features);

}  // namespace conemix

#endif
