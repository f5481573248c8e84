#ifndef CONEMIX_SECTORS_CLUSTERING_H
#define CONEMIX_SECTORS_CLUSTERING_H

#include "core/common/random.h"
#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct SectorOptions {
    Index nSectors;
    Index nRestarts;
    // Position in assignKernels().
    Index kernel = 0;
};

struct Sectors {
    Matrix rays;  // fewer than asked for if the points have fewer directions
    std::vector<int> sector;
    Vector size;
    double distortion = 0;  // Eq. 9
};

// Sector-based clustering of the columns of `points`, none of them zero.
Sectors clusterSectors(Matrix points, const SectorOptions& options, Seed seed,
                       Workers& workers);

}  // namespace conemix

#endif
