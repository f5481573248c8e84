#include "core/markers/shapes.h"

#include "core/common/algebra.h"

namespace conemix {

Matrix shapeDistances(const MatrixView& x, const LevelScale& scale,
                      const MatrixView& centres, Workers& workers) {
    Matrix distances(x.rows(), centres.cols() + 1);
    const auto measureRange = [&](Index start, Index length) {
        Matrix shapes = columnsOf(x.middleRows(start, length), scale.samples) *
                        scale.factor.asDiagonal();
        shapes = (shapes.array() < 0).select(0, shapes);
        const Eigen::ArrayXd offset =
            scale.offsetShare * shapes.rowwise().mean().array() +
            scale.offsetFloor;
        shapes = (shapes.array().colwise() + offset).log();
        const Vector means = shapes.rowwise().mean();
        shapes.colwise() -= means;
        const Vector squares = shapes.rowwise().squaredNorm();
        distances.col(centres.cols()).segment(start, length) = squares;
        for (Index j = 0; j < centres.cols(); ++j) {
            distances.col(j).segment(start, length) =
                1 - 2 * (shapes * centres.col(j)).array() /
                        (squares.array() + centres.col(j).squaredNorm());
        }
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), measureRange);
    return distances;
}

}  // namespace conemix
