#ifndef CONEMIX_SECTORS_BOUNDS_H
#define CONEMIX_SECTORS_BOUNDS_H

#include <algorithm>
#include <utility>
#include <vector>

#include "core/common/types.h"

namespace conemix {

// Tells which points may have a new nearest ray. A point's lead over the
// second-nearest shrinks by at most its own ray's step plus the longest step of
// any other (Hamerly's bound), and each sector adds these up as its drift.
class Bounds {
  public:
    Bounds(Index nPoints, Index nSectors)
        : safeUntil_(nPoints, 0), drift_(nSectors, 0) {}

    void noteLead(Index point, int sector, float lead) {
        safeUntil_[point] = drift_[sector] + lead;
    }

    void unsettle(Index point) { safeUntil_[point] = 0; }

    void noteSteps(std::vector<float> steps) {
        const auto longest = std::max_element(steps.begin(), steps.end());
        const float longestStep = std::exchange(*longest, 0.0F);
        drift_[longest - steps.begin()] +=
            *std::max_element(steps.begin(), steps.end());
        for (Index j = 0; j < sizeOf(drift_); ++j) {
            drift_[j] += steps[j] + longestStep;
        }
    }

    // Lists the points whose lead may be used up, and returns their number.
    // `unsettled` needs room for all points, which spares the loop a branch.
    Index listUnsettled(const int* sector, int* unsettled) const {
        const float* safeUntil = safeUntil_.data();
        const float* drift = drift_.data();
        const Index nPoints = sizeOf(safeUntil_);
        Index count = 0;
        for (int n = 0; n < nPoints; ++n) {
            unsettled[count] = n;
            count += static_cast<Index>(drift[sector[n]] >= safeUntil[n]);
        }
        return count;
    }

  private:
    std::vector<float> safeUntil_;  // the drift at which a point might move
    std::vector<float> drift_;
};

}  // namespace conemix

#endif
