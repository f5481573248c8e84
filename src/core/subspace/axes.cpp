#include "core/subspace/axes.h"

#include <Eigen/Eigenvalues>
#include <algorithm>

namespace conemix {

PrincipalAxes principalAxes(const MatrixView& columns,
                            const VectorView& weights) {
    // A scaled copy of this many columns stays in the cache.
    constexpr Index kBlock = 256;
    const Vector roots = (weights / weights.sum()).cwiseSqrt();
    Matrix moments = Matrix::Zero(columns.rows(), columns.rows());
    Matrix scaled;
    for (Index start = 0; start < columns.cols(); start += kBlock) {
        scaled =
            columns.middleCols(start, std::min(kBlock, columns.cols() - start));
        for (Index n = 0; n < scaled.cols(); ++n) {
            scaled.col(n) *= roots[start + n];
        }
        moments.selfadjointView<Eigen::Lower>().rankUpdate(scaled);
    }
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(moments);
    return {solver.eigenvectors().rowwise().reverse(),
            solver.eigenvalues().reverse().cwiseMax(0)};
}

}  // namespace conemix
