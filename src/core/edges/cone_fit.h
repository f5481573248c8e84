#ifndef CONEMIX_EDGES_CONE_FIT_H
#define CONEMIX_EDGES_CONE_FIT_H

#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/edges/selection.h"
#include "core/sectors/clustering.h"

namespace conemix {

struct ConeOptions {
    SectorOptions sectors;
    double tau;
    double maxEvaluations;
};

// What every method finds for one number of sources.
struct ConeFit {
    Matrix rays;
    Vector size;
    Indices edges;
    Selection selection;
    Matrix mixing;  // no columns if there are too few edges
    // For each column, if known: the features that make it up, and their noise.
    std::vector<Members> members;
    Vector noise;
};

// Step 3 of the algorithm: the sectors' edges, and the best of them for each k.
std::vector<ConeFit> fitCones(const Sectors& sectors, const Indices& ks,
                              const ConeOptions& options, Workers& workers);

}  // namespace conemix

#endif
