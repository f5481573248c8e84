#include "core/bundles/markers.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/common/algebra.h"
#include "core/subspace/axes.h"

namespace conemix {
namespace {

// Further axes hold little but noise.
constexpr Index kMostAxes = 32;
// Technical variation owns the strongest axes. At 0 they stay as they are, and
// at 1 they are levelled with the median axis, which would also hide the most
// plentiful source.
constexpr double kDamping = 0.75;
// Keeps the damping finite where the data have few directions.
constexpr double kLeastVariance = 1e-6;

}  // namespace

Vector logSquares(const MatrixView& x, const Vector& floors, Workers& workers) {
    Vector squares(x.rows());
    const auto sumRange = [&](Index start, Index length) {
        for (Index n = start; n < start + length; ++n) {
            // Relative to the first, so that a constant row sums to zero.
            const double first = 1 + x(n, 0) / floors[0];
            double sum = 0;
            double sumOfSquares = 0;
            for (Index i = 1; i < x.cols(); ++i) {
                const double value =
                    std::log((1 + x(n, i) / floors[i]) / first);
                sum += value;
                sumOfSquares += value * value;
            }
            squares[n] = sumOfSquares - sum * sum / x.cols();
        }
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), sumRange);
    return squares;
}

Damped dampedProfiles(Matrix logs) {
    logs.rowwise() -= logs.colwise().mean().eval();
    // Every feature that varies counts alike.
    const PrincipalAxes axes =
        principalAxes(unitColumns(logs), Vector::Ones(logs.cols()));
    const Index nAxes = std::min(logs.rows() - 1, kMostAxes);
    const double usual =
        std::max(axes.variances[(nAxes - 1) / 2], kLeastVariance);
    const Vector damping =
        (axes.variances.head(nAxes).array() / usual).max(1).pow(-kDamping / 2);
    const Eigen::MatrixXf basis =
        (axes.vectors.leftCols(nAxes) * damping.asDiagonal()).cast<float>();
    const Eigen::MatrixXf single = logs.cast<float>();
    return {single.transpose() * basis, damping, axes.variances.head(nAxes)};
}

// Correlation alone would pick other markers in other people, as many features
// are about as close. A feature's range and level are far steadier.
Matrix markerScores(const Eigen::MatrixXf& profiles, const Vector& levels,
                    const std::vector<Indices>& cores) {
    Eigen::MatrixXf centres =
        Eigen::MatrixXf::Zero(profiles.cols(), sizeOf(cores));
    for (Index j = 0; j < centres.cols(); ++j) {
        for (const Index n : cores[j]) centres.col(j) += profiles.row(n);
        centres.col(j).normalize();
    }
    const Eigen::ArrayXd lengths = profiles.rowwise()
                                       .norm()
                                       .array()
                                       .max(std::numeric_limits<float>::min())
                                       .cast<double>();
    const Eigen::MatrixXf along = profiles * centres;
    // The correlation to the fourth power, times the length and the fourth
    // root of the level.
    return (along.cast<double>().array().max(0).colwise() / lengths)
               .square()
               .square()
               .colwise() *
           (lengths * levels.array().sqrt().sqrt()).eval();
}

Vector meanProfile(const Matrix& logs, const Indices& features) {
    Vector sum = Vector::Zero(logs.rows());
    for (const Index n : features) sum += logs.col(n);
    return sum / static_cast<double>(features.size());
}

}  // namespace conemix
