#ifndef CONEMIX_SECTORS_MEMBERSHIP_H
#define CONEMIX_SECTORS_MEMBERSHIP_H

#include <algorithm>
#include <cmath>

#include "core/sectors/rays.h"

namespace conemix {

// Each point's sector, and the running sum of the members' pulls on each ray. A
// point pulls by its weight times its cosine to the ray when it joined, so the
// sums cost only as much as the points that move.
class Membership {
  public:
    Membership(const Directions& directions, Index nSectors)
        : directions_(directions),
          sector_(directions.offsets.cols(), kNoSector),
          joinedAt_(directions.offsets.cols(), 0),
          size_(nSectors, 0),
          offsetSums_(Matrix::Zero(directions.offsets.rows(), nSectors)),
          pullSums_(Vector::Zero(nSectors)) {}

    [[nodiscard]] const std::vector<int>& sectors() const { return sector_; }
    [[nodiscard]] Index size(Index sector) const { return size_[sector]; }

    void sumPulls(Index sector, Vector& sum) const {
        sum = offsetSums_.col(sector) + pullSums_[sector] * directions_.centre;
    }

    // Returns whether the point changed its sector. One that stays keeps its
    // old pull while that is nearly right.
    bool assign(Index n, int sector, float chord2) {
        const bool stays = sector == sector_[n];
        if (stays && std::abs(chord2 - joinedAt_[n]) < kStaleChord) {
            return false;
        }
        if (sector_[n] != kNoSector) leave(n);
        join(n, sector, chord2);
        return !stays;
    }

    // Gives an empty sector its first point, without what rounding has left.
    void restart(int sector, Index n) {
        leave(n);
        offsetSums_.col(sector).setZero();
        pullSums_[sector] = 0;
        join(n, sector, 0);
    }

    // Brings every pull up to date.
    void refresh(const Rays& rays) {
        offsetSums_.setZero();
        pullSums_.setZero();
        std::fill(size_.begin(), size_.end(), 0);
        for (Index n = 0; n < sizeOf(sector_); ++n) {
            join(n, sector_[n], rays.squaredChord(n, sector_[n]));
        }
    }

  private:
    static constexpr int kNoSector = -1;
    static constexpr float kStaleChord = 0.01F;

    [[gnu::always_inline]] void addToSums(Index n, double sign) {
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

    const Directions& directions_;
    std::vector<int> sector_;
    std::vector<float> joinedAt_;  // the squared chord behind each pull
    Indices size_;
    Matrix offsetSums_;
    Vector pullSums_;
};

}  // namespace conemix

#endif
