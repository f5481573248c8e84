#include "edges.h"

#include <algorithm>

#include "algebra.h"
#include "factors.h"

namespace conemix {

Indices detectEdges(const MatrixView& rays, double tau, Workers& workers) {
    const Matrix units = unitColumns(rays);
    ActiveSet<QrFactor> solver{QrFactor(units)};
    Indices standing = firstIndices(units.cols());
    for (Index j = 0; j < units.cols(); ++j) {
        workers.checkpoint();
        Indices others = standing;
        others.erase(std::find(others.begin(), others.end(), j));
        Support support;
        solver.factor().setTarget(units.col(j));
        solver.solve(others, support);
        const double angle =
            projectionAngle(solver.factor().squaredProjection(),
                            solver.factor().residual().squaredNorm());
        if (angle <= tau) standing = others;
    }
    return standing;
}

}  // namespace conemix
