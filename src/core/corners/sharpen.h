#ifndef CONEMIX_CORNERS_SHARPEN_H
#define CONEMIX_CORNERS_SHARPEN_H

#include "core/common/types.h"

namespace conemix {

// The margin that a few features need under white noise.
constexpr double kWhiteMargin = 1.5;

struct RefineOptions {
    int nRounds = 4;
    // The least standard deviations of noise taken off a feature's purity.
    double margin = 0;
    // From 0 to 1, how fully the margin grows with a corner's crowd.
    double crowding = 0;
    // How many of the purest features make up a corner.
    Index nPurest = 1;
    // From 0, where they count equally, to 1, where they count by precision.
    double precisionPower = 0;
    // A feature this many standard deviations behind the purest is left out.
    double maxLag = 0;
    // Further features count with a Gaussian weight, whose width combines a
    // number of standard deviations of noise with a fixed angle.
    double softness = 0;
    double window = 0;
};

// The features of one cross-section, the least noisy first.
struct Candidates {
    Matrix points;  // one column each; the first coordinate is 1
    Vector noise;
};

struct Corners {
    Matrix points;
    double noise = 0;  // the mean over the features that make them up
};

// A sector's ray is a mean, so it lies inside the true edge. This moves each
// corner out to the features that are most surely pure.
Corners refineCorners(const Candidates& candidates, Matrix corners,
                      const RefineOptions& options);

}  // namespace conemix

#endif
