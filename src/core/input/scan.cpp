#include "core/input/scan.h"

#include <algorithm>
#include <limits>

#include "core/common/algebra.h"

namespace conemix {

Scan scan(const MatrixView& x, Workers& workers) {
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    Scan found{Eigen::VectorXi::Zero(x.rows()),
               Vector::Zero(x.rows()),
               Eigen::VectorXi::Zero(x.cols()),
               Vector::Zero(x.cols()),
               Vector::Zero(x.cols()),
               kInfinity,
               -kInfinity};
    Eigen::ArrayXd filled;
    for (Index m = 0; m < x.cols(); ++m) {
        workers.checkpoint();
        filled = x.col(m);
        double least = kInfinity;
        double greatest = -kInfinity;
        if (std::isnan(filled.sum())) {
            const Eigen::Array<bool, Eigen::Dynamic, 1> gap = filled.isNaN();
            found.missingInRow += gap.cast<int>().matrix();
            found.missingInColumn[m] = static_cast<int>(gap.count());
            least = gap.select(least, filled).minCoeff();
            greatest = gap.select(greatest, filled).maxCoeff();
            filled = gap.select(0.0, filled);
        } else {
            least = filled.minCoeff();
            greatest = filled.maxCoeff();
        }
        found.least = std::min(found.least, least);
        found.greatest = std::max(found.greatest, greatest);
        found.largestInRow = found.largestInRow.array().max(filled.abs());
        found.largestInColumn[m] = std::max({-least, greatest, 0.0});
        found.columnSum[m] = filled.sum();
    }
    return found;
}

Vector rowSquares(const MatrixView& x) {
    Vector squares = Vector::Zero(x.rows());
    for (Index m = 0; m < x.cols(); ++m) squares += x.col(m).cwiseAbs2();
    return squares;
}

Vector columnMedians(const MatrixView& x) {
    Vector medians(x.cols());
    std::vector<double> column;
    for (Index m = 0; m < x.cols(); ++m) {
        column.assign(x.col(m).data(), x.col(m).data() + x.rows());
        medians[m] = medianOf(column);
    }
    return medians;
}

Matrix rowProducts(const MatrixView& x, const VectorView& sampleFactor,
                   const MatrixView& basis, Workers& workers) {
    Matrix products(x.rows(), basis.cols() + 1);
    const auto multiplyRange = [&](Index start, Index length) {
        Matrix rows = x.middleRows(start, length) * sampleFactor.asDiagonal();
        zeroGaps(rows);
        products.block(start, 0, length, basis.cols()) = rows * basis;
        products.col(basis.cols()).segment(start, length) =
            rows.rowwise().squaredNorm();
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), multiplyRange);
    return products;
}

Matrix residualSums(const MatrixView& x, const VectorView& sampleFactor,
                    const MatrixView& sources, const MatrixView& mixing) {
    Matrix sums = Matrix::Zero(x.rows(), 3);
    for (Index m = 0; m < x.cols(); ++m) {
        const Vector fitted = sources * mixing.row(m).transpose();
        for (Index n = 0; n < x.rows(); ++n) {
            const double value = x(n, m) * sampleFactor[m];
            if (std::isnan(value)) continue;
            sums(n, 0) += 1;
            sums(n, 1) += value * value;
            sums(n, 2) += (value - fitted[n]) * (value - fitted[n]);
        }
    }
    return sums;
}

}  // namespace conemix
