#ifndef CONEMIX_EDGES_SELECTION_H
#define CONEMIX_EDGES_SELECTION_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Selection {
    Indices index;     // ascending; empty if there are fewer than k candidates
    double error = 0;  // Eq. 10
    bool optimal = false;
};

// For each of `ks`, the k candidates whose cone fits the weighted rays best.
// A search that needs more than `maxEvaluations` cones returns the best subset
// that it has met, with `optimal` false.
std::vector<Selection> selectEdges(const MatrixView& rays,
                                   const VectorView& weights, const Indices& ks,
                                   const Indices& candidates,
                                   double maxEvaluations, Workers& workers);

}  // namespace conemix

#endif
