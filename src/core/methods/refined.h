#ifndef CONEMIX_METHODS_REFINED_H
#define CONEMIX_METHODS_REFINED_H

#include "core/common/workers.h"
#include "core/edges/cone_fit.h"
#include "core/stability/trials.h"
#include "core/subspace/subspace.h"

namespace conemix {

// For each subspace, the cone of a cross-section of it, with sharpened corners.
// The fits are in the coordinates of `features`.
Fitter refinedMethod(const Features& features,
                     const std::vector<Subspace>& subspaces, const Indices& ks,
                     const ConeOptions& options, Workers& workers);

}  // namespace conemix

#endif
