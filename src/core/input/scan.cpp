#include "core/input/scan.h"

#include <algorithm>
#include <limits>

#include "core/common/algebra.h"

namespace conemix {

namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Rows whose running statistics stay in the cache while the columns pass.
constexpr Index kRowsPerTile = 8192;
using Lanes = Eigen::Array4d;

// The sum and the range of a column, in lanes that the processor runs together.
struct Running {
    Lanes sum = Lanes::Zero();
    Lanes least = Lanes::Constant(kInfinity);
    Lanes greatest = Lanes::Constant(-kInfinity);
};

void addCell(double value, Index n, Index m, Running& column, Scan& found) {
    if (std::isnan(value)) {
        ++found.missingInRow[n];
        ++found.missingInColumn[m];
        return;
    }
    column.sum[0] += value;
    column.least[0] = std::min(column.least[0], value);
    column.greatest[0] = std::max(column.greatest[0], value);
    found.largestInRow[n] = std::max(found.largestInRow[n], std::abs(value));
    found.rootsInRow[n] += std::sqrt(std::abs(value));
}

// One walk over the rows from `start` to `end` of column `m`.
void scanPart(const MatrixView& x, Index start, Index end, Index m,
              Scan& found) {
    constexpr Index kWidth = Lanes::SizeAtCompileTime;
    const double* const cells = x.col(m).data();
    double* const largest = found.largestInRow.data();
    double* const roots = found.rootsInRow.data();
    Running fast;
    Running slow;
    Index n = start;
    for (; n + kWidth <= end; n += kWidth) {
        const Lanes values = Lanes::Map(cells + n);
        if (std::isnan(values.sum())) {
            for (Index i = n; i < n + kWidth; ++i) {
                addCell(cells[i], i, m, slow, found);
            }
            continue;
        }
        fast.sum += values;
        fast.least = fast.least.min(values);
        fast.greatest = fast.greatest.max(values);
        Lanes::Map(largest + n) = Lanes::Map(largest + n).max(values.abs());
        Lanes::Map(roots + n) += values.abs().sqrt();
    }
    for (; n < end; ++n) addCell(cells[n], n, m, slow, found);
    const double least = fast.least.min(slow.least).minCoeff();
    const double greatest = fast.greatest.max(slow.greatest).maxCoeff();
    found.least = std::min(found.least, least);
    found.greatest = std::max(found.greatest, greatest);
    found.largestInColumn[m] =
        std::max({found.largestInColumn[m], -least, greatest});
    found.columnSum[m] += (fast.sum + slow.sum).sum();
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
        const Index end = std::min(start + kRowsPerTile, x.rows());
        for (Index m = 0; m < x.cols(); ++m) {
            scanPart(x, start, end, m, found);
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
