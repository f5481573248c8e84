#ifndef CONEMIX_SECTORS_RAYS_H
#define CONEMIX_SECTORS_RAYS_H

#include "core/sectors/search.h"

namespace conemix {

// The sectors' rays as the kernels read them: offsets like the points, padded
// to whole groups with rays that no point takes.
class Rays {
  public:
    static constexpr float kPaddingBias = 1e30F;

    Rays(const Directions& directions, const Matrix& starts)
        : directions_(directions), count_(starts.cols()) {
        const Index padded =
            (count_ + kCentreGroup - 1) / kCentreGroup * kCentreGroup;
        offsets_.setZero(directions.offsets.rows(), padded);
        bias_.setConstant(padded, kPaddingBias);
        for (Index j = 0; j < count_; ++j) {
            next_ = (starts.col(j) - directions.centre).cast<float>();
            placeNext(j);
        }
    }

    [[nodiscard]] Index count() const { return count_; }
    [[nodiscard]] const Eigen::MatrixXf& offsets() const { return offsets_; }
    [[nodiscard]] const Eigen::VectorXf& bias() const { return bias_; }

    [[nodiscard]] Matrix units() const {
        return offsets_.leftCols(count_).cast<double>().colwise() +
               directions_.centre;
    }

    [[nodiscard]] float squaredChord(Index point, int ray) const {
        return (directions_.offsets.col(point) - offsets_.col(ray))
            .squaredNorm();
    }

    [[nodiscard]] double distortion(Index point, int ray) const {
        const double chord2 = squaredChord(point, ray);
        return directions_.weights[point] * chord2 * (1 - chord2 / 4);
    }

    // Turns a ray `relaxation` of the way to `pull`, and returns its step.
    float turn(Index j, const Vector& pull, double relaxation) {
        const double length = pull.norm();
        if (length == 0) return 0;
        ray_ = directions_.centre + offsets_.col(j).cast<double>();
        ray_ += relaxation * (pull / length - ray_);
        next_ = (ray_ / ray_.norm() - directions_.centre).cast<float>();
        const float step = (next_ - offsets_.col(j)).norm();
        placeNext(j);
        return step;
    }

  private:
    void placeNext(Index j) {
        offsets_.col(j) = next_;
        bias_[j] = next_.squaredNorm() / 2;
    }

    const Directions& directions_;
    Index count_;
    Eigen::MatrixXf offsets_;
    Eigen::VectorXf bias_;
    // Kept between turns to spare allocations.
    Vector ray_;
    Eigen::VectorXf next_;
};

// The nearest ray of each of a batch of points.
class NearestRays {
  public:
    static constexpr Index kBatch = Index{32} * kWidestTile;

    NearestRays(const Directions& directions, const AssignKernel& kernel)
        : directions_(directions), kernel_(kernel) {}

    void find(const int* points, Index count, const Rays& rays) {
        kernel_.run({rays.offsets().rows(), directions_.offsets.data(), points,
                     count, rays.offsets().data(), rays.bias().data(),
                     static_cast<int>(rays.offsets().cols()), ray_.data(),
                     first_.data(), second_.data()});
        Eigen::ArrayXf own(count);
        for (Index i = 0; i < count; ++i) {
            own[i] = directions_.squaredOffsets[points[i]];
        }
        chord2_.head(count) = (own + 2 * first_.head(count)).max(0);
        const auto runnerUp = second_.head(count).min(Rays::kPaddingBias);
        lead_.head(count) =
            (own + 2 * runnerUp).max(0).sqrt() - chord2_.head(count).sqrt();
    }

    [[nodiscard]] int ray(Index i) const { return ray_[i]; }
    [[nodiscard]] float squaredChord(Index i) const { return chord2_[i]; }
    // How much longer the chord to the second-nearest ray is.
    [[nodiscard]] float lead(Index i) const { return lead_[i]; }

  private:
    const Directions& directions_;
    const AssignKernel& kernel_;
    Eigen::ArrayXi ray_{kBatch};
    Eigen::ArrayXf first_{kBatch};
    Eigen::ArrayXf second_{kBatch};
    Eigen::ArrayXf chord2_{kBatch};
    Eigen::ArrayXf lead_{kBatch};
};

}  // namespace conemix

#endif
