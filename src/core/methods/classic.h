#ifndef CONEMIX_METHODS_CLASSIC_H
#define CONEMIX_METHODS_CLASSIC_H

#include "core/common/workers.h"
#include "core/edges/cone_fit.h"
#include "core/stability/trials.h"

namespace conemix {

// The published method: one clustering of the columns of `points` serves every
// k. The points must outlive the fitter.
Fitter classicMethod(const Eigen::Map<const Matrix>& points, const Indices& ks,
                     const ConeOptions& options, Workers& workers);

}  // namespace conemix

#endif
