#include "core/input/scan.h"

#include <algorithm>
#include <limits>

#include "core/common/algebra.h"

namespace conemix {

namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Rows whose running statistics stay in the cache while the columns pass.
constexpr Index kRowsPerTile = 1024;

// Adds the part of column `m` that begins at row `start`, with gaps as zeros.
void addPart(const VectorView& part, Index start, Index m, Scan& found) {
    const auto size = part.cwiseAbs();
    auto largest = found.largestInRow.segment(start, part.size());
    largest = largest.cwiseMax(size);
    found.rootsInRow.segment(start, part.size()) += size.cwiseSqrt();
    found.columnSum[m] += part.sum();
}

void addRange(double least, double greatest, Index m, Scan& found) {
    found.least = std::min(found.least, least);
    found.greatest = std::max(found.greatest, greatest);
    found.largestInColumn[m] =
        std::max({found.largestInColumn[m], -least, greatest});
}

void scanPart(const VectorView& part, Index start, Index m, Scan& found) {
    if (!std::isnan(part.sum())) {
        addRange(part.minCoeff(), part.maxCoeff(), m, found);
        addPart(part, start, m, found);
        return;
    }
    const Eigen::Array<bool, Eigen::Dynamic, 1> gap = part.array().isNaN();
    found.missingInRow.segment(start, part.size()) += gap.cast<int>().matrix();
    found.missingInColumn[m] += static_cast<int>(gap.count());
    addRange(gap.select(kInfinity, part).minCoeff(),
             gap.select(-kInfinity, part).maxCoeff(), m, found);
    addPart(gap.select(0.0, part), start, m, found);
}

}  // namespace

Scan scan(const MatrixView& x, Workers& workers) {
    Scan found{Eigen::VectorXi::Zero(x.rows()),
               Vector::Zero(x.rows()),
               Vector::Zero(x.rows()),
               Eigen::VectorXi::Zero(x.cols()),
               Vector::Zero(x.cols()),
               Vector::Zero(x.cols()),
               kInfinity,
               -kInfinity};
    for (Index start = 0; start < x.rows(); start += kRowsPerTile) {
        workers.checkpoint();
        const Index length = std::min(kRowsPerTile, x.rows() - start);
        for (Index m = 0; m < x.cols(); ++m) {
            scanPart(x.col(m).segment(start, length), start, m, found);
        }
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
    Matrix products = Matrix::Zero(x.rows(), basis.cols() + 1);
    const Matrix scaledBasis = sampleFactor.asDiagonal() * basis;
    const auto multiply = [&](const MatrixView& rows, Index start) {
        auto squares = products.col(basis.cols()).segment(start, rows.rows());
        squares.setZero();
        for (Index m = 0; m < rows.cols(); ++m) {
            squares += (rows.col(m) * sampleFactor[m]).cwiseAbs2();
        }
        if (std::isnan(squares.sum())) return false;
        products.block(start, 0, rows.rows(), basis.cols()).noalias() =
            rows * scaledBasis;
        return true;
    };
    const auto multiplyRange = [&](Index start, Index length) {
        if (multiply(x.middleRows(start, length), start)) return;
        Matrix rows = x.middleRows(start, length);
        zeroGaps(rows);
        multiply(rows, start);
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), multiplyRange);
    return products;
}

Matrix residualSums(const MatrixView& x, const VectorView& sampleFactor,
                    const MatrixView& sources, const MatrixView& mixing) {
    Matrix sums = Matrix::Zero(x.rows(), 3);
    Vector values;
    Vector residuals;
    for (Index m = 0; m < x.cols(); ++m) {
        values = x.col(m) * sampleFactor[m];
        residuals = values;
        residuals.noalias() -= sources * mixing.row(m).transpose();
        sums.col(0).array() += 1;
        if (std::isnan(values.sum())) {
            const auto gap = values.array().isNaN().eval();
            sums.col(0) -= gap.cast<double>().matrix();
            values = gap.select(0.0, values);
            residuals = gap.select(0.0, residuals);
        }
        sums.col(1) += values.cwiseAbs2();
        sums.col(2) += residuals.cwiseAbs2();
    }
    return sums;
}

}  // namespace conemix
