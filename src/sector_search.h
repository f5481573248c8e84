#ifndef CONEMIX_SECTOR_SEARCH_H
#define CONEMIX_SECTOR_SEARCH_H

#include "assign.h"
#include "types.h"
#include "workers.h"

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

// One run of the paper's clustering from the points `starts`, in single
// precision. A sector is left empty only when every point lies on a ray.
Partition searchSectors(const Directions& directions, const Indices& starts,
                        int maxIterations, const AssignKernel& kernel,
                        Workers& workers);

}  // namespace conemix

#endif
