#ifndef CONEMIX_BUNDLES_FINDER_H
#define CONEMIX_BUNDLES_FINDER_H

// Finds tight bundles of features: small sectors, placed where rays are dense.

#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Bundle {
    Indices core;  // the features that give it its direction
    // Its markers, best first. A weight says how many times better a marker is
    // than the features around the bundle.
    Members members;
};

// `logs` has one centred log profile per column. `levels` has the features'
// means, and `trust` says how far each can be believed, from 0 to 1. Returns up
// to `count` bundles, the best first.
std::vector<Bundle> findBundles(const Matrix& logs, const Vector& levels,
                                const Vector& trust, Index count,
                                Workers& workers);

}  // namespace conemix

#endif
