#ifndef CONEMIX_TYPES_H
#define CONEMIX_TYPES_H

#include <Eigen/Core>
#include <cmath>
#include <vector>

namespace conemix {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using MatrixView = Eigen::Ref<const Matrix>;
using VectorView = Eigen::Ref<const Vector>;

constexpr double kPi = 3.14159265358979323846;

template <typename Container>
Index sizeOf(const Container& items) {
    return static_cast<Index>(items.size());
}

inline Indices firstIndices(Index count) {
    Indices indices(count);
    for (Index i = 0; i < count; ++i) indices[i] = i;
    return indices;
}

inline Matrix columnsOf(const MatrixView& matrix, const Indices& columns) {
    Matrix chosen(matrix.rows(), sizeOf(columns));
    for (Index j = 0; j < chosen.cols(); ++j) {
        chosen.col(j) = matrix.col(columns[j]);
    }
    return chosen;
}

// Scales each column to unit length and returns the former lengths. Dividing
// by the largest entry first keeps the squares in range. Zero columns stay.
inline Vector normalizeColumns(Matrix& matrix) {
    Vector lengths = Vector::Zero(matrix.cols());
    for (Index j = 0; j < matrix.cols(); ++j) {
        const double largest = matrix.col(j).cwiseAbs().maxCoeff();
        if (largest == 0) continue;
        matrix.col(j) /= largest;
        const double length = matrix.col(j).norm();
        matrix.col(j) /= length;
        lengths[j] = largest * length;
    }
    return lengths;
}

inline Matrix unitColumns(Matrix matrix) {
    normalizeColumns(matrix);
    return matrix;
}

// The angle between a vector and its projection, from the squared lengths of
// the projection and of what is left. The paper sets it to pi for a zero
// projection.
inline double projectionAngle(double squaredInside, double squaredOutside) {
    if (squaredInside <= 0) return kPi;
    return std::atan(std::sqrt(std::max(squaredOutside, 0.0) / squaredInside));
}

}  // namespace conemix

#endif
