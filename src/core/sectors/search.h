#ifndef CONEMIX_SECTORS_SEARCH_H
#define CONEMIX_SECTORS_SEARCH_H

#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/sectors/assign.h"

namespace conemix {

// Unit vectors, held in single precision as offsets from their mean. The
// nearest ray by angle is the nearest by chord, and offsets keep the chords of
// a narrow cone accurate where cosines would all round to one.
struct Directions {
    Directions(const Matrix& units, Vector squaredLengths);

    Vector centre;
    Eigen::MatrixXf offsets;
    Eigen::VectorXf squaredOffsets;
    Vector weights;
};

struct Partition {
    Matrix rays;
    std::vector<int> sector;
    double distortion = 0;
};

// How a run trades rigour for speed. Every move lowers the distortion at any
// pace, and the default one ends at a fixed point of the paper's iteration.
struct Pace {
    // Rays step this far towards their target; any value below 2 descends.
    double relaxation = 1;
    // The share of the worst case that a ray's step is assumed to take off a
    // point's lead. Below 1, some points move later than they could.
    float caution = 1;
    // The run ends once no more than this share of the points move.
    double tolerance = 0;
    // Only a guard against cycles from rounding: runs settle long before.
    int maxIterations = 1000;
};

constexpr Pace kBriskPace{1.75, 0.5F, 0.005};

// One run of the clustering from the unit rays `starts`, in single precision.
// A sector is left empty only when every point lies on a ray.
Partition searchSectors(const Directions& directions, const Matrix& starts,
                        const Pace& pace, const AssignKernel& kernel,
                        Workers& workers);

}  // namespace conemix

#endif
