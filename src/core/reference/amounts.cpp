#include "core/reference/amounts.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "core/projection/factors.h"
#include "core/reference/sample.h"

namespace conemix {
namespace {

// Huber's loss turns linear at this many standard deviations.
constexpr double kBend = 2;
// No profile is taken to be more exact than this, on the log scale.
constexpr double kLeastError = 0.03;
// The fit ends once a round moves this share of the amounts.
constexpr double kTolerance = 2e-4;
constexpr int kMaxRounds = 40;
// A round keeps this share of each amount, so that logs stay in range.
constexpr double kLeastKept = 0.25;
// The features up to this quantile show an array's background.
constexpr double kBackgroundQuantile = 0.05;
// A shift is held towards zero by this share of the features' weight. That
// decides only where the profiles add up to nearly a constant.
constexpr double kShiftRidge = 0.002;
constexpr double kMostLeverage = 0.9;
constexpr double kTiny = 1e-100;

// The non-negative solution of the normal equations.
Vector solveNonNegative(const Matrix& gram, const Vector& products) {
    const Index count = gram.cols();
    const Vector scale = (gram.diagonal().array() > 0)
                             .select(gram.diagonal().array().rsqrt(), 0.0);
    const Matrix unitGram = scale.asDiagonal() * gram * scale.asDiagonal();
    Vector target = scale.cwiseProduct(products);
    const double size = target.cwiseAbs().maxCoeff();
    Vector solution = Vector::Zero(count);
    if (size == 0) return solution;
    target /= size;
    ActiveSet<GramFactor> solver{GramFactor(unitGram, count)};
    solver.factor().setTarget(target.data());
    Support support;
    solver.solve(firstIndices(count), support);
    for (Index p = 0; p < sizeOf(support.index); ++p) {
        const Index j = support.index[p];
        solution[j] = support.value[p] * size * scale[j];
    }
    return solution;
}

// Iteratively reweighted least squares for one sample.
class SampleFit {
  public:
    SampleFit(const Sample& sample, const Reference& reference)
        : x_(sample.values()),
          profiles_(sample.profiles()),
          reference_(reference),
          prior_(entriesOf(reference.weights, sample.measured())),
          nMarkers_(sample.measuredAmong(reference.nMarkers)),
          count_(sample.oneCount()),
          amounts_(Vector::Constant(
              profiles_.cols(), x_.abs().sum() / profiles_.cwiseAbs().sum())) {
        if (nMarkers_ == 0) nMarkers_ = x_.size();
    }

    Vector run() {
        Vector solution = converge();
        if (!reference_.multiplicative) return solution;
        // A fitted background would take the signal of the minor sources, so
        // it is only what the dimmest features have above their fitted values.
        offset_ = quantileOf(x_, kBackgroundQuantile) -
                  quantileOf(profiles_ * amounts_, kBackgroundQuantile);
        return offset_ > 0 ? converge() : solution;
    }

    [[nodiscard]] double scatter() const { return scatter_; }

    // The sandwich estimate, as the weights are only roughly right. A feature
    // of high leverage draws the fit to itself, which shrinks its residual.
    [[nodiscard]] Vector shareVariance() const {
        Matrix gram = gram_;
        gram.diagonal().array() += std::numeric_limits<double>::epsilon() *
                                   std::max(gram.maxCoeff(), kTiny);
        const Matrix influence =
            gram.ldlt().solve(profiles_.transpose()).transpose();
        const Array leverage =
            weights_ *
            influence.cwiseProduct(profiles_).rowwise().sum().array();
        const Vector pulls = weights_ * residuals_ /
                             (1 - leverage.min(kMostLeverage)) /
                             std::max(amounts_.sum(), kTiny);
        return (pulls.asDiagonal() * influence).colwise().squaredNorm();
    }

  private:
    Vector converge() {
        Vector solution;
        for (int round = 0; round < kMaxRounds; ++round) {
            fitted_ = (profiles_ * amounts_).array() + offset_;
            if (reference_.multiplicative) {
                weighRatios();
            } else {
                weighDifferences();
            }
            solution = solveWeighted();
            const double moved = (solution - amounts_).lpNorm<1>();
            const double least = reference_.multiplicative ? kLeastKept : 0;
            amounts_ = solution.cwiseMax(least * amounts_);
            if (moved <= kTolerance * amounts_.sum()) break;
        }
        return solution;
    }

    // A Gauss-Newton step on the log scale. The floor under the logs turns low
    // counts linear, so that zeros cause no bias. The variance has a part from
    // the profiles' errors and a part from counting, so for shallow counts
    // this is the Poisson likelihood.
    void weighRatios() {
        const double floor = reference_.floor * amounts_.sum();
        const double logFloor = floor + kFewCounts * count_;
        const auto level = fitted_ + logFloor;
        const auto counting = count_ * fitted_;
        residuals_ = ((x_ + logFloor) / level).log();
        const double scatter = scatterOf(residuals_.head(nMarkers_));
        scatter_ = withoutCounting(scatter, counting / level.square());
        residuals_ *= level;
        weights_ = huber(
            ((scatter * level).square() + counting + count_ * count_).sqrt());
        // Profiles that match poorly do so most in the few counts.
        const auto size = fitted_ + floor + kFewCounts * count_ * scatter_;
        const double error = scatter_ * scatter_ + kLeastError * kLeastError;
        weights_ /= error * size.square() / prior_ + counting;
    }

    template <typename Variances>
    [[nodiscard]] double withoutCounting(double scatter,
                                         const Variances& counting) const {
        if (count_ == 0) return scatter;
        const double usual = quantileOf(counting.head(nMarkers_), 0.5);
        return std::sqrt(std::max(scatter * scatter - usual, 0.0));
    }

    void weighDifferences() {
        residuals_ = x_ - fitted_;
        scatter_ = scatterOf(residuals_);
        weights_ = prior_ * huber(Array::Constant(x_.size(), scatter_));
    }

    // Rounding errors are no outliers, even where most residuals are zero.
    [[nodiscard]] Array huber(const Array& deviation) const {
        const auto bend = kBend * deviation +
                          std::sqrt(std::numeric_limits<double>::epsilon());
        return bend / residuals_.abs().max(bend);
    }

    Vector solveWeighted() {
        const Index count = profiles_.cols();
        const Vector target =
            fitted_ + residuals_ - (reference_.shifted ? 0 : offset_);
        gram_.resize(count, count);
        Vector products(count);
        Vector sums(count);
        Vector weighted;
        for (Index j = 0; j < count; ++j) {
            weighted = weights_ * profiles_.col(j).array();
            products[j] = weighted.dot(target);
            if (reference_.shifted) sums[j] = weighted.sum();
            for (Index i = 0; i <= j; ++i) {
                gram_(i, j) = gram_(j, i) = weighted.dot(profiles_.col(i));
            }
        }
        if (!reference_.shifted) return solveNonNegative(gram_, products);
        // The shift has either sign, so it is eliminated first.
        const double total = weights_.sum() * (1 + kShiftRidge);
        const double mean = weights_.matrix().dot(target) / total;
        gram_ -= sums * sums.transpose() / total;
        Vector solution = solveNonNegative(gram_, products - mean * sums);
        offset_ = mean - sums.dot(solution) / total;
        return solution;
    }

    const Array& x_;
    const Matrix& profiles_;
    const Reference& reference_;
    Array prior_;
    Index nMarkers_;
    double count_;
    Vector amounts_;
    double offset_ = 0;
    double scatter_ = 0;
    Array fitted_;
    Array residuals_;
    Array weights_;
    Matrix gram_;
};

}  // namespace

Amounts fitAmounts(const MatrixView& x, const Reference& reference,
                   bool withVariance, Workers& workers) {
    const Index count = reference.profiles.cols();
    Amounts all{Matrix::Zero(x.cols(), count), Vector::Zero(x.cols()),
                Matrix::Zero(x.cols(), withVariance ? count : 0)};
    workers.forEach(x.cols(), [&](Index n) {
        const Sample sample(x.col(n), reference.rows, reference.profiles);
        if (sample.isEmpty()) return;
        SampleFit fit(sample, reference);
        all.amounts.row(n) = fit.run() * sample.unit();
        all.scatter[n] = fit.scatter();
        if (withVariance) all.variance.row(n) = fit.shareVariance();
    });
    return all;
}

}  // namespace conemix
