#ifndef CONEMIX_EDGES_DETECTION_H
#define CONEMIX_EDGES_DETECTION_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// The paper's lateral edge detection: each ray in turn is discarded if it lies
// within `tau` of the cone of the rays still standing. Of several rays in one
// direction, the last therefore stays.
Indices detectEdges(const MatrixView& rays, double tau, Workers& workers);

}  // namespace conemix

#endif
