#ifndef CONEMIX_COMMON_TYPES_H
#define CONEMIX_COMMON_TYPES_H

#include <Eigen/Core>
#include <vector>

namespace conemix {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Array = Eigen::ArrayXd;
using MatrixView = Eigen::Ref<const Matrix>;
using VectorView = Eigen::Ref<const Vector>;

// The features that make up a corner or a bundle.
struct Members {
    Indices features;
    std::vector<double> weights;
};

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

}  // namespace conemix

#endif
