#ifndef CONEMIX_REFERENCE_SAMPLE_H
#define CONEMIX_REFERENCE_SAMPLE_H

// One sample, as the fits to known profiles see it.

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/common/algebra.h"
#include "core/common/types.h"

namespace conemix {

// The log of fewer counts than this is mostly noise.
constexpr double kFewCounts = 10;

// The median absolute value of a standard normal variable.
constexpr double kNormalMedian = 0.6744897501960817;

// The value that has a share `p` of the others below it.
inline double quantileOf(Array values, double p) {
    const auto rank =
        static_cast<Index>(p * static_cast<double>(values.size()));
    std::nth_element(values.data(), values.data() + rank,
                     values.data() + values.size());
    return values[rank];
}

// A robust standard deviation about zero.
inline double scatterOf(const Array& residuals) {
    return quantileOf(residuals.abs(), 0.5) / kNormalMedian;
}

// The measured features of a sample, with their profiles.
class Sample {
  public:
    // Row i of `profiles` belongs to entry rows[i] of `column`.
    Sample(const VectorView& column, const Indices& rows,
           const Matrix& profiles)
        : values_(sizeOf(rows)), all_(profiles) {
        measured_.reserve(rows.size());
        for (Index i = 0; i < sizeOf(rows); ++i) {
            if (std::isnan(column[rows[i]])) continue;
            values_[sizeOf(measured_)] = column[rows[i]];
            measured_.push_back(i);
        }
        values_.conservativeResize(sizeOf(measured_));
        if (measured_.empty()) return;
        unit_ = values_.abs().maxCoeff();
        if (unit_ > 0) values_ /= unit_;
        if (isComplete()) return;
        some_.resize(values_.size(), profiles.cols());
        for (Index i = 0; i < some_.rows(); ++i) {
            some_.row(i) = profiles.row(measured_[i]);
        }
    }

    [[nodiscard]] bool isEmpty() const { return unit_ == 0; }

    // The values are divided by the largest, so that no square leaves the
    // range of a double.
    [[nodiscard]] const Array& values() const { return values_; }
    [[nodiscard]] double unit() const { return unit_; }

    [[nodiscard]] const Matrix& profiles() const {
        return isComplete() ? all_ : some_;
    }

    // The measured features' rows in the profiles that were given.
    [[nodiscard]] const Indices& measured() const { return measured_; }

    // How many of the first `count` features were measured.
    [[nodiscard]] Index measuredAmong(Index count) const {
        return std::lower_bound(measured_.begin(), measured_.end(), count) -
               measured_.begin();
    }

    // In a sample with zeros, the least value is the step in which it was
    // measured: one count, in whatever unit. Without zeros, this is zero.
    [[nodiscard]] double oneCount() const {
        if ((values_ > 0).all()) return 0;
        return (values_ > 0).select(values_, 1.0).minCoeff();
    }

  private:
    [[nodiscard]] bool isComplete() const {
        return values_.size() == all_.rows();
    }

    Array values_;
    double unit_ = 0;
    Indices measured_;
    const Matrix& all_;
    Matrix some_;
};

}  // namespace conemix

#endif
