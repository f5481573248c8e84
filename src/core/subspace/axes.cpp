#include "core/subspace/axes.h"

#include <Eigen/Eigenvalues>

namespace conemix {

PrincipalAxes principalAxes(const MatrixView& columns,
                            const VectorView& weights) {
    const Matrix scaled =
        columns * (weights / weights.sum()).cwiseSqrt().asDiagonal();
    Matrix moments = Matrix::Zero(columns.rows(), columns.rows());
    moments.selfadjointView<Eigen::Lower>().rankUpdate(scaled);
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(moments);
    return {solver.eigenvectors().rowwise().reverse(),
            solver.eigenvalues().reverse().cwiseMax(0)};
}

}  // namespace conemix
