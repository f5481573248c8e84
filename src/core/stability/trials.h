#ifndef CONEMIX_STABILITY_TRIALS_H
#define CONEMIX_STABILITY_TRIALS_H

#include <functional>

#include "core/common/random.h"
#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/edges/cone_fit.h"

namespace conemix {

// A method: fits every candidate k to the given features.
using Fitter =
    std::function<std::vector<ConeFit>(const Indices& features, Seed seed)>;

// One trial's terms of Eq. 11 for one k. The angles are NaN if either half
// has too few edges.
struct Trial {
    double between = 0;  // the angle between the halves' estimates
    double chance = 0;   // the mean angle of each to the other's random rays
    bool optimal = true;
    Matrix first;
    Matrix second;
};

// One random split of the features per seed; the result is [trial][k].
std::vector<std::vector<Trial>> runTrials(Index nFeatures,
                                          const Fitter& fitHalf,
                                          const std::vector<Seed>& seeds,
                                          Workers& workers);

}  // namespace conemix

#endif
