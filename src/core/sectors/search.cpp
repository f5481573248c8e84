#include "core/sectors/search.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace conemix {

Directions::Directions(const Matrix& units, Vector squaredLengths)
    : centre(units.rowwise().mean()),
      offsets((units.colwise() - centre).cast<float>()),
      squaredOffsets(offsets.colwise().squaredNorm()),
      weights(std::move(squaredLengths)) {}

namespace {

// Chords shorter than this are within the rounding of the kernels' scores.
constexpr double kSquaredChordResolution = 1e-6;
constexpr float kStaleChord = 0.01F;
constexpr int kNoSector = -1;
constexpr float kPaddingBias = 1e30F;
constexpr Index kPointsPerCheckpoint = Index{32} * kWidestTile;

// Alternates between the points (their sector and their coordinate along its
// ray) and the rays, which is one power step towards each sector's principal
// eigenvector. A point that stays keeps its old coordinate while that is nearly
// right, so an iteration costs only as much as the points that move.
class Search {
  public:
    Search(const Directions& directions, const Matrix& starts, const Pace& pace,
           const AssignKernel& kernel, Workers& workers)
        : directions_(directions),
          pace_(pace),
          kernel_(kernel),
          workers_(workers),
          nPoints_(directions.offsets.cols()),
          nSectors_(starts.cols()),
          sector_(nPoints_, kNoSector),
          joinedAt_(nPoints_, 0),
          safeUntil_(nPoints_, 0),
          unsettled_(nPoints_),
          nearest_(kPointsPerCheckpoint),
          nearestScore_(kPointsPerCheckpoint),
          secondScore_(kPointsPerCheckpoint),
          size_(nSectors_, 0),
          drift_(nSectors_, 0) {
        const Index padded =
            (nSectors_ + kCentreGroup - 1) / kCentreGroup * kCentreGroup;
        rays_.setZero(directions.offsets.rows(), padded);
        bias_.setConstant(padded, kPaddingBias);
        offsetSums_.setZero(rays_.rows(), nSectors_);
        pullSums_.setZero(nSectors_);
        for (Index j = 0; j < nSectors_; ++j) {
            placeRay(j, (starts.col(j) - directions.centre).cast<float>());
        }
    }

    Partition run() {
        std::iota(unsettled_.begin(), unsettled_.end(), 0);
        assignFirst(nPoints_);
        const double enough = pace_.tolerance * static_cast<double>(nPoints_);
        bool fresh = false;
        for (int iteration = 0; iteration < pace_.maxIterations; ++iteration) {
            refillEmptySectors();
            moveRays();
            const Index moved = assignFirst(listUnsettled());
            const bool settled = static_cast<double>(moved) <= enough;
            if (settled && (fresh || pace_.tolerance > 0)) break;
            if (settled) refreshSums();
            fresh = settled;
        }
        Partition found;
        found.rays = rays_.leftCols(nSectors_).cast<double>().colwise() +
                     directions_.centre;
        for (Index n = 0; n < nPoints_; ++n) found.distortion += distortion(n);
        found.sector = std::move(sector_);
        return found;
    }

  private:
    void placeRay(Index j, const Eigen::Ref<const Eigen::VectorXf>& offset) {
        rays_.col(j) = offset;
        bias_[j] = offset.squaredNorm() / 2;
    }

    [[nodiscard]] float squaredChord(Index n) const {
        return (directions_.offsets.col(n) - rays_.col(sector_[n]))
            .squaredNorm();
    }

    [[nodiscard]] double distortion(Index n) const {
        const double chord2 = squaredChord(n);
        return directions_.weights[n] * chord2 * (1 - chord2 / 4);
    }

    // A point pulls on its ray by its weight times its cosine to it.
    void addToSums(Index n, double sign) {
        const double pull =
            sign * directions_.weights[n] * (1 - joinedAt_[n] / 2.0);
        offsetSums_.col(sector_[n]) +=
            pull * directions_.offsets.col(n).cast<double>();
        pullSums_[sector_[n]] += pull;
    }

    void join(Index n, int sector, float chord2) {
        sector_[n] = sector;
        joinedAt_[n] = chord2;
        addToSums(n, 1);
        ++size_[sector];
    }

    void leave(Index n) {
        addToSums(n, -1);
        --size_[sector_[n]];
    }

    void refreshSums() {
        offsetSums_.setZero();
        pullSums_.setZero();
        std::fill(size_.begin(), size_.end(), 0);
        for (Index n = 0; n < nPoints_; ++n) {
            join(n, sector_[n], squaredChord(n));
        }
    }

    [[nodiscard]] Index worstFittedPoint() const {
        Index worst = -1;
        double largest = 0;
        for (Index n = 0; n < nPoints_; ++n) {
            const double resolution =
                kSquaredChordResolution * directions_.squaredOffsets[n];
            if (size_[sector_[n]] < 2 || squaredChord(n) <= resolution)
                continue;
            if (distortion(n) > largest) {
                largest = distortion(n);
                worst = n;
            }
        }
        return worst;
    }

    void refillEmptySectors() {
        for (int j = 0; j < nSectors_; ++j) {
            if (size_[j] > 0) continue;
            const Index worst = worstFittedPoint();
            if (worst < 0) return;
            leave(worst);
            offsetSums_.col(j).setZero();
            pullSums_[j] = 0;
            join(worst, j, 0);
            safeUntil_[worst] = 0;
        }
    }

    // A point's lead over the second-nearest ray shrinks by at most its own
    // ray's step plus the longest step of any other (Hamerly's bound).
    void moveRays() {
        std::vector<float> step(nSectors_, 0);
        Vector sum;
        Vector ray;
        Eigen::VectorXf offset;
        for (Index j = 0; j < nSectors_; ++j) {
            sum = offsetSums_.col(j) + pullSums_[j] * directions_.centre;
            const double length = sum.norm();
            if (size_[j] == 0 || length == 0) continue;
            ray = directions_.centre + rays_.col(j).cast<double>();
            ray += pace_.relaxation * (sum / length - ray);
            offset = (ray / ray.norm() - directions_.centre).cast<float>();
            step[j] = pace_.caution * (offset - rays_.col(j)).norm();
            placeRay(j, offset);
        }
        const auto longest = std::max_element(step.begin(), step.end());
        const float longestStep = std::exchange(*longest, 0.0F);
        drift_[longest - step.begin()] +=
            *std::max_element(step.begin(), step.end());
        for (Index j = 0; j < nSectors_; ++j) {
            drift_[j] += step[j] + longestStep;
        }
    }

    Index listUnsettled() {
        const int* sector = sector_.data();
        const float* safeUntil = safeUntil_.data();
        const float* drift = drift_.data();
        int* unsettled = unsettled_.data();
        Index count = 0;
        for (int n = 0; n < nPoints_; ++n) {
            unsettled[count] = n;
            count += static_cast<Index>(drift[sector[n]] >= safeUntil[n]);
        }
        return count;
    }

    // Assigns the first `count` unsettled points, and returns how many moved.
    Index assignFirst(Index count) {
        Index moved = 0;
        for (Index start = 0; start < count; start += kPointsPerCheckpoint) {
            workers_.checkpoint();
            const Index length = std::min(kPointsPerCheckpoint, count - start);
            moved += assign(&unsettled_[start], length);
        }
        return moved;
    }

    Index assign(const int* which, Index count) {
        kernel_.run({rays_.rows(), directions_.offsets.data(), which, count,
                     rays_.data(), bias_.data(), static_cast<int>(rays_.cols()),
                     nearest_.data(), nearestScore_.data(),
                     secondScore_.data()});
        Eigen::ArrayXf own(count);
        for (Index i = 0; i < count; ++i) {
            own[i] = directions_.squaredOffsets[which[i]];
        }
        const Eigen::ArrayXf chord2 =
            (own + 2 * nearestScore_.head(count)).max(0);
        const Eigen::ArrayXf lead =
            (own + 2 * secondScore_.head(count).min(kPaddingBias))
                .max(0)
                .sqrt() -
            chord2.sqrt();
        Index moved = 0;
        for (Index i = 0; i < count; ++i) {
            const int n = which[i];
            safeUntil_[n] = drift_[nearest_[i]] + lead[i];
            const bool stays = nearest_[i] == sector_[n];
            if (stays && std::abs(chord2[i] - joinedAt_[n]) < kStaleChord) {
                continue;
            }
            if (sector_[n] != kNoSector) leave(n);
            join(n, nearest_[i], chord2[i]);
            // A tie that rounding breaks either way is no reason to go on.
            moved += static_cast<Index>(!stays && lead[i] > 0);
        }
        return moved;
    }

    const Directions& directions_;
    const Pace& pace_;
    const AssignKernel& kernel_;
    Workers& workers_;
    Index nPoints_;
    Index nSectors_;

    std::vector<int> sector_;
    std::vector<float> joinedAt_;   // the squared chord behind its pull
    std::vector<float> safeUntil_;  // the drift at which it might move
    std::vector<int> unsettled_;
    std::vector<int> nearest_;
    Eigen::ArrayXf nearestScore_;
    Eigen::ArrayXf secondScore_;

    Eigen::MatrixXf rays_;  // as offsets, like the points
    Eigen::VectorXf bias_;
    Matrix offsetSums_;
    Vector pullSums_;
    Indices size_;
    std::vector<float> drift_;
};

}  // namespace

Partition searchSectors(const Directions& directions, const Matrix& starts,
                        const Pace& pace, const AssignKernel& kernel,
                        Workers& workers) {
    return Search(directions, starts, pace, kernel, workers).run();
}

}  // namespace conemix
