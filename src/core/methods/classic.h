#ifndef CONEMIX_METHODS_CLASSIC_H
#define CONEMIX_METHODS_CLASSIC_H

#include "core/common/random.h"
#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/edges/selection.h"
#include "core/sectors/clustering.h"

namespace conemix {

struct ConeOptions {
    SectorOptions sectors;
    double tau = 0.001;
    double maxEvaluations = 1e6;
};

// Steps 2 and 3 of the algorithm, for one number of sources.
struct ConeFit {
    Matrix rays;
    Vector size;
    Indices edges;
    Selection selection;
    Matrix mixing;     // no columns if there are too few edges
    double noise = 0;  // of the features that make up the columns, if known
};

// Clusters the columns of `points` once and serves every k from the sectors.
std::vector<ConeFit> fitClassic(Matrix points, const Indices& ks,
                                const ConeOptions& options, Seed seed,
                                Workers& workers);

}  // namespace conemix

#endif
