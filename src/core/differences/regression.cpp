#include "core/differences/regression.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>

namespace conemix {
namespace {

constexpr Index kFeaturesPerTask = 64;
// Further rounds of reweighting hardly change the fit.
constexpr int kRounds = 2;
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

// Normal equations whose columns may be empty or alike.
Matrix solveNormal(Matrix gram, const Matrix& moments) {
    gram.diagonal().array() += kTiny * (gram.diagonal().array().abs() + kTiny);
    return gram.ldlt().solve(moments);
}

Array leverages(const Matrix& rows, const Matrix& inverse) {
    return (rows * inverse).cwiseProduct(rows).rowwise().sum();
}

struct Equations {
    Matrix information;
    Vector score;
};

struct Scatter {
    double variance;
    double df;
};

// People differ in each source on its own, so their repeats can say less of the
// differences between the slopes than of their sum. Those count only `part`.
void discountContrasts(Equations& slopes, double part) {
    if (!(part < 1)) return;
    const Vector along = slopes.information.rowwise().sum();
    const Vector rest = (1 - part) * along / (along.sum() + kTiny);
    slopes.score = part * slopes.score + rest * slopes.score.sum();
    slopes.information = part * slopes.information + rest * along.transpose();
}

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
        for (int round = 0; round < kRounds; ++round) {
            pullInOutliers(solve());
            weigh();
        }
    }

    // Eliminates all but the tested slopes, now without any prior.
    void write(Regressions& out, Index feature) {
        const Index nOther = gram_.rows() - k_;
        const Matrix overlap = gram_.topRightCorner(nOther, k_);
        const Matrix follows =
            solveNormal(gram_.topLeftCorner(nOther, nOther), overlap);
        Equations slopes{
            gram_.bottomRightCorner(k_, k_) - overlap.transpose() * follows,
            moments_.tail(k_) - follows.transpose() * moments_.head(nOther)};
        allowForSpill(slopes);
        const Vector levels = levels_;
        const auto scale = levels.asDiagonal();
        slopes = {scale * slopes.information * scale, scale * slopes.score};

        // Samples by sources: how much each value counts for each slope.
        const Matrix influence =
            (jacobian_.rightCols(k_) - jacobian_.leftCols(nOther) * follows) *
            scale;
        const Vector overall =
            influence.rowwise().sum() + kTiny * seen_.matrix();
        const Matrix inverse = solve();
        const Array residual = residual_ * toUnchanged(overall);
        const Scatter scatter = scatterOf(overall, residual, inverse);
        if (options_.blockRatio > 0) {
            const Matrix contrasts =
                influence - overall * (overall.transpose() * influence) /
                                overall.squaredNorm();
            discountContrasts(
                slopes, scatter.variance /
                            scatterOf(contrasts, residual, inverse).variance);
        }

        out.levels.col(feature) = levels * unit_;
        out.information.col(feature) =
            Eigen::Map<const Vector>(slopes.information.data(), k_ * k_);
        out.score.col(feature) = slopes.score;
        out.explained[feature] = slopes.score.dot(
            solveNormal(slopes.information, slopes.score).col(0));
        out.variance[feature] = scatter.variance * inflation();
        out.varianceDf[feature] = scatter.df;
        if (!options_.residuals) return;
        const Array leverage = leverages(jacobian_, inverse);
        const Array squares = (residual_ * unit_ / root_).square();
        out.fitted.col(feature) = expected_ * unit_;
        out.squares.col(feature) = (seen_ > 0 && leverage < kMaxLeverage)
                                       .select(squares / (1 - leverage), kNaN);
    }

  private:
    // The scatter of the people's contributions to some slopes, each corrected
    // for the part of it that the fit hides.
    [[nodiscard]] Scatter scatterOf(const MatrixView& influences,
                                    const Array& residual,
                                    const Matrix& inverse) const {
        double total = 0;
        double counted = 0;
        double shown = 0;
        double unevenness = 0;
        double fourthPowers = 0;
        for (Index j = 0; j < influences.cols(); ++j) {
            const auto influence = influences.col(j);
            const Array weight = byBlock(influence.cwiseAbs2());
            const Array sums =
                byBlock(influence.cwiseProduct(residual.matrix()));
            const Array hidden =
                leverages(byBlock(influence.asDiagonal() * jacobian_), inverse);
            const auto shows = hidden < kMaxLeverage * weight;
            const Array squares =
                shows.select(sums.square() * weight / (weight - hidden), 0);
            total += squares.sum();
            fourthPowers += squares.square().sum();
            counted += shows.select(weight, 0).sum();
            shown += shows.select(weight - hidden, 0).sum();
            unevenness += shows.select(weight.square(), 0).sum();
        }
        // How many people count is the less of what their weights promise and
        // of what their residuals show, as normal ones have a kurtosis of 3.
        const double nPeople = std::min(counted * counted / unevenness,
                                        3 * total * total / fourthPowers);
        return {total / counted, nPeople * shown / counted};
    }

    // A noisy group that is low by chance also scatters less, which overstates
    // a fall. So residuals are scaled up to the level expected of no change.
    [[nodiscard]] Array toUnchanged(const Array& influence) const {
        const double change =
            influence.matrix().dot(target_) / influence.square().sum();
        return (1 - change * influence / (root_ * expected_ + kTiny)).max(1);
    }

    // Sums the rows of each person, and leaves the rows beyond them zero.
    [[nodiscard]] Matrix byBlock(Matrix rows) const {
        if (options_.blockRatio == 0) return rows;
        Matrix sums = Matrix::Zero(rows.rows(), rows.cols());
        for (Index i = 0; i < rows.rows(); ++i) {
            sums.row(options_.block[i]) += rows.row(i);
        }
        return sums;
    }

    // Takes off as much of each person's mean as makes the rows independent.
    void decorrelate(Eigen::Ref<Matrix> rows) const {
        if (options_.blockRatio == 0) return;
        const Array size = byBlock(seen_.matrix()).array().max(1);
        const Array part =
            (1 - (1 + size * options_.blockRatio).rsqrt()) / size;
        const Matrix shared = part.matrix().asDiagonal() * byBlock(rows);
        for (Index i = 0; i < rows.rows(); ++i) {
            rows.row(i) -= seen_[i] * shared.row(options_.block[i]);
        }
    }

    // Moves each value to within reach of what the other samples predict. A
    // sample of unusual composition could otherwise make a slope by itself.
    void pullInOutliers(const Matrix& inverse) {
        const Array slack = (1 - leverages(jacobian_, inverse)).max(kTiny);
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
    void allowForSpill(Equations& slopes) const {
        const Vector levels = levels_;
        const Vector along = slopes.information * levels;
        const double size = levels.dot(along) + kTiny;
        const Vector amount = options_.mixing.colwise().mean().array() + kTiny;
        const double change =
            levels.dot(amount) * levels.dot(slopes.score) / (size + variance_);
        const Matrix spills =
            (Matrix::Identity(k_, k_) - levels * along.transpose() / size) *
            (change * options_.spill.cwiseQuotient(amount)).asDiagonal();
        const Matrix reach = spills.transpose() * slopes.information;
        Matrix precision = reach * spills;
        precision.diagonal().array() +=
            variance_ + (kTiny * (precision.trace() + kTiny));
        const Eigen::LLT<Matrix> factor(precision);
        const Matrix overlap = factor.matrixL().solve(reach);
        const Vector explained =
            factor.matrixL().solve(spills.transpose() * slopes.score);
        slopes.information -= overlap.transpose() * overlap;
        slopes.score -= overlap.transpose() * explained;
    }

    // The weighted normal equations at the current expectation.
    void weigh() {
        const VarianceModel& noise = options_.noise;
        const Array total = (options_.mixing * levels_.matrix()).array();
        const Array biological =
            (options_.mixing.cwiseAbs2() *
             (noise.source.array() * levels_.square()).matrix())
                .array() /
            total.square();
        const Array variance =
            (biological + noise.relative) * expected_.square() +
            noise.counting / unit_ * expected_ + noise.additive / unit_ / unit_;
        root_ = seen_ / (variance * noise.sample.array()).sqrt();
        jacobian_.leftCols(nShared_) =
            (root_ * expected_).matrix().asDiagonal() * options_.shared;
        jacobian_.rightCols(linear_.cols()) =
            (root_ * multiplier_).matrix().asDiagonal() * linear_;
        target_ = y_ * root_;
        decorrelate(jacobian_);
        decorrelate(target_);
        gram_.setZero(jacobian_.cols(), jacobian_.cols());
        gram_.selfadjointView<Eigen::Lower>().rankUpdate(jacobian_.transpose());
        gram_.triangularView<Eigen::StrictlyUpper>() = gram_.transpose();
        moments_ = jacobian_.transpose() * target_;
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

        residual_ = target_ - jacobian_ * step;
        variance_ = residual_.square().sum() /
                    (seen_.sum() - inverse.cwiseProduct(gram_).sum());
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
    // What the shared covariates multiply each sample by.
    Array multiplier_;
    Array levels_;
    Array expected_;
    Array root_;
    Array residual_;
    Matrix jacobian_;
    Vector target_;
    Matrix gram_;
    Vector moments_;
};

Regressions unfitted(Index nFeatures, Index k, Index nResiduals) {
    const auto blank = [nFeatures](Index rows) -> Matrix {
        return Matrix::Constant(rows, nFeatures, kNaN);
    };
    const Vector each = Vector::Constant(nFeatures, kNaN);
    return {blank(k), blank(k * k), blank(k),          each,
            each,     each,         blank(nResiduals), blank(nResiduals)};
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
            feature.write(out, start + i);
        }
    };
    workers.forEachRange(x.rows(), kFeaturesPerTask, fitRange);
    return out;
}

}  // namespace conemix
