#include "core/projection/cone.h"

#include <Eigen/QR>
#include <array>
#include <utility>

#include "core/common/algebra.h"
#include "core/projection/factors.h"

namespace conemix {
namespace {

constexpr Index kMaxFacedGenerators = 10;
constexpr Index kTargetsPerFace = 4;
constexpr int kMaxPivots = 12;
// Solved faces go through the normal equations, which lose the square of this.
constexpr double kMinIndependence = 1e-3;

}  // namespace

Cone::Cone(Matrix generators, Index nTargets)
    : lengths_(normalizeColumns(generators)) {
    const Index count = generators.cols();
    const Index rank = std::min(generators.rows(), count);
    const Eigen::HouseholderQR<Matrix> qr(generators);
    span_ = qr.householderQ() * Matrix::Identity(generators.rows(), rank);
    reduced_ = qr.matrixQR().topRows(rank).triangularView<Eigen::Upper>();
    if (count == rank && count <= kMaxFacedGenerators &&
        nTargets >= (kTargetsPerFace << count) &&
        reduced_.diagonal().cwiseAbs().minCoeff() > kMinIndependence) {
        solveFaces();
    }
}

// Each face differs from an earlier one by one generator, so its map follows
// from that one's by a single pivot.
void Cone::solveFaces() {
    const Index count = reduced_.cols();
    std::vector<Matrix> tableaus(Index{1} << count);
    tableaus[0].resize(count, 2 * count);
    tableaus[0] << -reduced_.transpose(), reduced_.transpose() * reduced_;
    for (Index entering = 0; entering < count; ++entering) {
        const Index bit = Index{1} << entering;
        for (Index face = 0; face < bit; ++face) {
            Matrix tableau = tableaus[face];
            const Vector column = tableau.col(count + entering);
            const Vector row = -tableau.row(entering) / column[entering];
            tableau += column * row.transpose();
            tableau.row(entering) = row;
            tableaus[face | bit] = std::move(tableau);
        }
    }
    for (const Matrix& tableau : tableaus) {
        faces_.emplace_back(tableau.leftCols(count).transpose());
    }
}

// Block principal pivoting: swap every generator with the wrong sign at once.
// It nearly always ends in a few steps, but can cycle, so it may give up.
bool Cone::solveByPivoting(const double* target, double* coefficients) const {
    const Index count = reduced_.cols();
    const Eigen::Map<const Vector> coordinates(target, count);
    Index face = sizeOf(faces_) - 1;
    std::array<double, kMaxFacedGenerators> values{};
    for (int pivot = 0; pivot < kMaxPivots; ++pivot) {
        Index wrong = 0;
        for (Index i = 0; i < count; ++i) {
            values[i] = faces_[face].col(i).dot(coordinates);
            wrong |= static_cast<Index>(values[i] < 0) << i;
        }
        if (wrong == 0) {
            for (Index i = 0; i < count; ++i) {
                coefficients[i] =
                    values[i] * static_cast<double>((face >> i) & 1);
            }
            return true;
        }
        face ^= wrong;
    }
    return false;
}

ConeProjection Cone::project(Matrix targets) const {
    const Vector targetLengths = normalizeColumns(targets);
    const Matrix coordinates = span_.transpose() * targets;
    Matrix coefficients = Matrix::Zero(reduced_.cols(), targets.cols());
    ActiveSet<QrFactor> solver{QrFactor(reduced_)};
    const Indices all = firstIndices(reduced_.cols());
    Support support;
    for (Index n = 0; n < targets.cols(); ++n) {
        if (!faces_.empty() && solveByPivoting(coordinates.col(n).data(),
                                               coefficients.col(n).data())) {
            continue;
        }
        support.clear();
        solver.factor().setTarget(coordinates.col(n));
        solver.solve(all, support);
        for (Index p = 0; p < sizeOf(support.index); ++p) {
            coefficients(support.index[p], n) = support.value[p];
        }
    }

    ConeProjection projection{coefficients.transpose(), Vector(targets.cols())};
    const Matrix inside = reduced_ * coefficients;
    for (Index n = 0; n < targets.cols(); ++n) {
        // Pythagoras cancels at small angles, so those take the long way.
        constexpr double kSmallSquaredSine = 1e-6;
        const double squaredInside = inside.col(n).squaredNorm();
        const double squaredOutside =
            1 - squaredInside > kSmallSquaredSine
                ? 1 - squaredInside
                : (targets.col(n) - span_ * inside.col(n)).squaredNorm();
        projection.angle[n] = projectionAngle(squaredInside, squaredOutside);
    }
    for (Index i = 0; i < lengths_.size(); ++i) {
        if (lengths_[i] == 0) continue;
        projection.coefficients.col(i).array() *=
            targetLengths.array() / lengths_[i];
    }
    return projection;
}

ConeProjection projectOnCone(const MatrixView& x, const MatrixView& generators,
                             Workers& workers) {
    const Cone cone(generators, x.rows());
    ConeProjection all{Matrix(x.rows(), generators.cols()), Vector(x.rows())};
    const auto projectRange = [&](Index start, Index length) {
        const ConeProjection part =
            cone.project(x.middleRows(start, length).transpose());
        all.coefficients.middleRows(start, length) = part.coefficients;
        all.angle.segment(start, length) = part.angle;
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), projectRange);
    return all;
}

}  // namespace conemix
