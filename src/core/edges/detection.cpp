#include "core/edges/detection.h"

#include <algorithm>

#include "core/common/algebra.h"
#include "core/projection/factors.h"

namespace conemix {

Indices detectEdges(const MatrixView& rays, double tau, Workers& workers) {
    const Matrix units = unitColumns(rays);
    ActiveSet<QrFactor> solver{QrFactor(units)};
    Indices standing = firstIndices(units.cols());
    for (Index j = 0; j < units.cols(); ++j) {
        workers.checkpoint();
        Support support;
        solver.factor().setTarget(units.col(j));
        solver.solve(standing, support, j);
        const double angle =
            projectionAngle(solver.factor().squaredProjection(),
                            solver.factor().residual().squaredNorm());
        if (angle <= tau) {
            standing.erase(std::find(standing.begin(), standing.end(), j));
        }
    }
    return standing;
}

}  // namespace conemix
