#ifndef CONEMIX_COMMON_ALGEBRA_H
#define CONEMIX_COMMON_ALGEBRA_H

// Small vector and matrix helpers that several steps share.

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/common/types.h"

namespace conemix {

// The positions of the `count` smallest values, ascending; ties by position.
inline Indices orderOf(const Vector& values, Index count) {
    std::vector<std::pair<double, Index>> keyed(values.size());
    for (Index i = 0; i < values.size(); ++i) keyed[i] = {values[i], i};
    const auto end = keyed.begin() + std::min(count, values.size());
    // A heap rejects most values with one comparison, if it is small.
    if (100 * count < values.size()) {
        std::partial_sort(keyed.begin(), end, keyed.end());
    } else {
        std::nth_element(keyed.begin(), end, keyed.end());
        std::sort(keyed.begin(), end);
    }
    Indices order(end - keyed.begin());
    for (Index i = 0; i < sizeOf(order); ++i) order[i] = keyed[i].second;
    return order;
}

inline Indices orderOf(const Vector& values) {
    return orderOf(values, values.size());
}

// The upper of the two middle values if there is an even number.
inline double medianOf(std::vector<double>& values) {
    const auto middle = values.begin() + sizeOf(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

inline Vector entriesOf(const Vector& vector, const Indices& positions) {
    Vector chosen(sizeOf(positions));
    for (Index i = 0; i < chosen.size(); ++i) chosen[i] = vector[positions[i]];
    return chosen;
}

inline Matrix columnsOf(const MatrixView& matrix, const Indices& columns) {
    Matrix chosen(matrix.rows(), sizeOf(columns));
    for (Index j = 0; j < chosen.cols(); ++j) {
        chosen.col(j) = matrix.col(columns[j]);
    }
    return chosen;
}

inline std::vector<bool> flagsOf(const Indices& subset, Index size) {
    std::vector<bool> flags(size, false);
    for (const Index n : subset) flags[n] = true;
    return flags;
}

// The weighted mean of the members' columns.
inline Vector meanOf(const Matrix& columns, const Members& members) {
    const Eigen::Map<const Vector> weights(members.weights.data(),
                                           sizeOf(members.weights));
    return columnsOf(columns, members.features) * weights / weights.sum();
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

// Replaces NaNs by zero, and says whether there were any.
inline bool zeroGaps(Matrix& matrix) {
    if (!std::isnan(matrix.sum())) return false;
    matrix = matrix.array().isNaN().select(0.0, matrix);
    return true;
}

// Rows of a features-by-samples matrix to take at a time, to stay in cache.
inline Index rowsPerTask(Index nSamples) {
    constexpr Index kCellsPerTask = 16384;
    constexpr Index kFewestRows = 32;
    return std::max(kFewestRows, kCellsPerTask / nSamples);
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
