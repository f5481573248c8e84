#ifndef CONEMIX_SUBSPACE_CROSS_SECTION_H
#define CONEMIX_SUBSPACE_CROSS_SECTION_H

#include "core/common/types.h"
#include "core/subspace/subspace.h"

namespace conemix {

// Standard deviations taken off a feature's distance from the centre, as noise
// can have heavy tails.
constexpr double kMargin = 3;

// The cross-section of the data's cone, in which the sources are the corners of
// a polytope. It holds only the features that lie furthest from the centre,
// noise allowed for: the others say nothing about the corners.
struct Section {
    Indices features;
    Matrix points;  // one column per feature; the first coordinate is 1
    Vector noise;   // the standard deviation of each point's direction
    // For clustering: the first points, which stand clear of the centre, shrunk
    // by their noise. They have unit length, and equal spread along every axis
    // so that a faint source gets sectors too.
    Matrix directions;
    Matrix directionsToPoints;
    Matrix pointsToFeatures;
    Indices byPrecision;  // the points, least noisy first
    double irregularity = 0;
    double variability = 0;

    [[nodiscard]] Matrix directionsAmong(const std::vector<bool>& used) const;
    [[nodiscard]] Matrix toPoints(const Matrix& rays) const;
    [[nodiscard]] Matrix toFeatures(const Matrix& corners) const;
};

// The section has no features if the subspace is a single direction.
Section crossSection(const Features& features, const Subspace& subspace);

}  // namespace conemix

#endif
