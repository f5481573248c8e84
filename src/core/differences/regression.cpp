#include "core/differences/regression.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>

namespace conemix {
namespace {

using Array = Eigen::ArrayXd;

constexpr Index kFeaturesPerTask = 64;
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
// Keeps equations solvable, and ratios finite, where a fit is exact or gaps
// leave a column empty.
constexpr double kTiny = 1e-12;
// A sample that is fitted more closely than this says nothing of the noise.
constexpr double kMaxLeverage = 0.99;

// The mean of a normal distribution that is cut off below zero.
double positiveMean(double mean, double sd) {
    const double z = mean / sd;
    // Further out the tail underflows, and is as good as exponential.
    if (z < -20) return sd / -z;
    return mean + (sd * std::sqrt(2 / kPi) * std::exp(-z * z / 2) /
                   std::erfc(-z / std::sqrt(2.0)));
}

// The columns for the levels, the covariates by source and the tested slopes.
Matrix linearColumns(const RegressionOptions& options) {
    const Index k = options.mixing.cols();
    Matrix columns(options.mixing.rows(), k * (options.bySource.cols() + 2));
    columns.leftCols(k) = options.mixing;
    for (Index c = 0; c < options.bySource.cols(); ++c) {
        columns.middleCols(k * (c + 1), k) =
            options.bySource.col(c).asDiagonal() * options.mixing;
    }
    columns.rightCols(k) = options.tested.asDiagonal() * options.mixing;
    return columns;
}

struct Equations {
    Matrix information;
    Vector score;
    double sumOfSquares;
};

// One feature, in units of its mean. The unknowns are, in order, the shared
// covariates and those of linearColumns().
class FeatureFit {
  public:
    FeatureFit(const RegressionOptions& options, const Matrix& linear,
               const Array& values)
        : options_(options),
          linear_(linear),
          k_(options.mixing.cols()),
          nShared_(options.shared.cols()),
          seen_(values.isFinite().cast<double>()),
          untouched_(seen_),
          y_(values.isFinite().select(values, 0)),
          depth_(options.mixing.rowwise().sum()),
          unit_(y_.abs().sum() / (depth_ * seen_).sum()),
          reach_(options.reach *
                 std::sqrt(seen_.sum() / y_.sign().abs().sum())),
          multiplier_(Array::Ones(values.size())),
          levels_(Array::Ones(k_)),
          expected_(depth_),
          jacobian_(values.size(), nShared_ + linear.cols()) {
        y_ /= unit_;
    }

    [[nodiscard]] bool hasEnoughValues() const {
        return unit_ > 0 && seen_.sum() > static_cast<double>(jacobian_.cols());
    }

    void fit() {
        weigh();
        variance_ = ((y_ - expected_) * root_).square().sum() / seen_.sum();
        for (int round = 0; round < options_.rounds; ++round) {
            pullInOutliers(solve());
            weigh();
        }
    }

    // Eliminates all but the tested slopes, now without any prior.
    void writeEquations(Regressions& out, Index feature) const {
        const Index nOther = gram_.rows() - k_;
        Matrix other = gram_.topLeftCorner(nOther, nOther);
        other.diagonal().array() += kTiny * (other.diagonal().array() + kTiny);
        const Eigen::LLT<Matrix> factor(other);
        const Vector coefficients = factor.solve(moments_.head(nOther));
        const Vector residual =
            (y_ * root_).matrix() - jacobian_.leftCols(nOther) * coefficients;
        const Matrix overlap =
            factor.matrixL().solve(gram_.topRightCorner(nOther, k_));
        Equations slopes{
            gram_.bottomRightCorner(k_, k_) - overlap.transpose() * overlap,
            jacobian_.rightCols(k_).transpose() * residual,
            residual.squaredNorm()};
        allowForLeaks(slopes);
        const auto scale = levels_.matrix().asDiagonal();
        const Matrix information = scale * slopes.information * scale;
        out.levels.col(feature) = levels_ * unit_;
        out.information.col(feature) =
            Eigen::Map<const Vector>(information.data(), k_ * k_);
        out.score.col(feature) = scale * slopes.score;
        out.sumOfSquares[feature] = slopes.sumOfSquares * inflation();
        out.df[feature] = seen_.sum() - static_cast<double>(nOther);
    }

    void writeVariance(Regressions& out, Index feature) {
        const Matrix inverse = solve();
        out.variance[feature] = variance_ * inflation();
        out.varianceDf[feature] = df_;
        if (!options_.residuals) return;
        const Array leverage = leverages(inverse);
        const Array squares = (residual_ * unit_ / root_).square();
        out.fitted.col(feature) = expected_ * unit_;
        out.squares.col(feature) = (seen_ > 0 && leverage < kMaxLeverage)
                                       .select(squares / (1 - leverage), kNaN);
    }

  private:
    [[nodiscard]] Array leverages(const Matrix& inverse) const {
        return (jacobian_ * inverse).cwiseProduct(jacobian_).rowwise().sum();
    }

    // Moves each value to within reach of what the other samples predict. A
    // sample of unusual composition could otherwise make a slope by itself.
    void pullInOutliers(const Matrix& inverse) {
        const Array slack = (1 - leverages(inverse)).max(kTiny);
        const Array reach = reach_ * (variance_ * slack).sqrt();
        const Array excess = residual_ - residual_.min(reach).max(-reach);
        y_ -= (seen_ > 0).select(excess / slack / root_, 0);
        untouched_ *= (excess == 0).cast<double>();
    }

    // Huber's correction of a variance for the values that were moved.
    [[nodiscard]] double inflation() const {
        return std::pow(seen_.sum() / std::max(untouched_.sum(), 1.0), 2);
    }

    // If the columns of the mixing matrix are impure, some of a change shows in
    // other sources than its own. That is a random effect in proportion to the
    // change, which leaves the evidence for an overall change as it is.
    void allowForLeaks(Equations& slopes) const {
        const Vector levels = levels_;
        const Vector along = slopes.information * levels;
        const double size = levels.dot(along) + kTiny;
        const Vector amount = options_.mixing.colwise().mean().array() + kTiny;
        const double change =
            levels.dot(amount) * levels.dot(slopes.score) / (size + variance_);
        const Matrix leaks =
            (Matrix::Identity(k_, k_) - levels * along.transpose() / size) *
            (change * options_.leak.cwiseQuotient(amount)).asDiagonal();
        const Matrix reach = leaks.transpose() * slopes.information;
        Matrix precision = reach * leaks;
        precision.diagonal().array() +=
            variance_ + (kTiny * (precision.trace() + kTiny));
        const Eigen::LLT<Matrix> factor(precision);
        const Matrix overlap = factor.matrixL().solve(reach);
        const Vector explained =
            factor.matrixL().solve(leaks.transpose() * slopes.score);
        slopes.information -= overlap.transpose() * overlap;
        slopes.score -= overlap.transpose() * explained;
        slopes.sumOfSquares -= explained.squaredNorm();
    }

    // The weighted normal equations at the current expectation.
    void weigh() {
        const VarianceLaw& law = options_.variance;
        const Array total = (options_.mixing * levels_.matrix()).array();
        const Array biological =
            (options_.mixing.cwiseAbs2() *
             (law.source.array() * levels_.square()).matrix())
                .array() /
            total.square();
        const Array variance =
            (biological + law.relative) * expected_.square() +
            law.counting / unit_ * expected_ + law.additive / unit_ / unit_;
        root_ = seen_ / (variance * law.sample.array()).sqrt();
        jacobian_.leftCols(nShared_) =
            (root_ * expected_).matrix().asDiagonal() * options_.shared;
        jacobian_.rightCols(linear_.cols()) =
            (root_ * multiplier_).matrix().asDiagonal() * linear_;
        gram_.setZero(jacobian_.cols(), jacobian_.cols());
        gram_.selfadjointView<Eigen::Lower>().rankUpdate(jacobian_.transpose());
        gram_.triangularView<Eigen::StrictlyUpper>() = gram_.transpose();
        moments_ = jacobian_.transpose() * (y_ * root_).matrix();
    }

    // One Gauss-Newton step, under weak priors that matter only where sources
    // are hard to tell apart: a source gives no more than about the whole
    // signal, and changes by no more than about its level. Returns the inverse
    // of the equations.
    Matrix solve() {
        const Index size = gram_.rows();
        const Array share =
            options_.mixing.colwise().sum().transpose() / depth_.sum();
        Array precision(size);
        precision << Array::Ones(nShared_), share.square(),
            levels_.square().inverse().replicate((linear_.cols() / k_) - 1, 1);
        precision *= variance_;
        Matrix equations = gram_;
        equations.diagonal().array() +=
            precision + kTiny * (gram_.diagonal().array() + kTiny);
        Matrix inverse = equations.llt().solve(Matrix::Identity(size, size));
        const Vector step = inverse * moments_;

        residual_ = y_ * root_ - (jacobian_ * step).array();
        df_ = seen_.sum() - inverse.cwiseProduct(gram_).sum();
        variance_ = residual_.square().sum() / df_;
        for (Index j = 0; j < k_; ++j) {
            const Index at = nShared_ + j;
            const double sd = std::sqrt(variance_ * inverse(at, at)) + kTiny;
            levels_[j] = positiveMean(step[at], sd) + kTiny;
        }
        multiplier_ *= (1 + (options_.shared * step.head(nShared_)).array())
                           .max(options_.floor);
        expected_ =
            (multiplier_ * (linear_ * step.tail(linear_.cols())).array())
                .max(options_.floor * depth_);
        return inverse;
    }

    const RegressionOptions& options_;
    const Matrix& linear_;
    Index k_;
    Index nShared_;
    Array seen_;
    Array untouched_;
    Array y_;
    Array depth_;
    double unit_;
    // Longer for a sparse feature, whose every count is far from its mean.
    double reach_;
    double variance_ = 0;
    double df_ = 0;
    // What the shared covariates multiply each sample by.
    Array multiplier_;
    Array levels_;
    Array expected_;
    Array root_;
    Array residual_;
    Matrix jacobian_;
    Matrix gram_;
    Vector moments_;
};

Regressions unfitted(Index nFeatures, Index k, Index nResiduals) {
    const auto blank = [nFeatures](Index rows) -> Matrix {
        return Matrix::Constant(rows, nFeatures, kNaN);
    };
    const Vector each = Vector::Constant(nFeatures, kNaN);
    return {blank(k), blank(k * k),      blank(k),         each, each, each,
            each,     blank(nResiduals), blank(nResiduals)};
}

}  // namespace

Regressions regressFeatures(const MatrixView& x,
                            const RegressionOptions& options,
                            Workers& workers) {
    const Matrix linear = linearColumns(options);
    Regressions out = unfitted(x.rows(), options.mixing.cols(),
                               options.residuals ? x.cols() : 0);
    const auto fitRange = [&](Index start, Index length) {
        const Matrix features = x.middleRows(start, length).transpose();
        for (Index i = 0; i < length; ++i) {
            FeatureFit feature(options, linear, features.col(i));
            if (!feature.hasEnoughValues()) continue;
            feature.fit();
            feature.writeEquations(out, start + i);
            feature.writeVariance(out, start + i);
        }
    };
    workers.forEachRange(x.rows(), kFeaturesPerTask, fitRange);
    return out;
}

}  // namespace conemix
