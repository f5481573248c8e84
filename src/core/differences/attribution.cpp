#include "core/differences/attribution.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>

namespace conemix {
namespace {

using Small = Eigen::Matrix<double, kMaxChanges, kMaxChanges>;
using SmallVector = Eigen::Matrix<double, kMaxChanges, 1>;

constexpr Index kFeaturesPerTask = 128;
// The least share of a sum of squares that a fit is taken to leave.
constexpr double kTiny = 1e-12;

// A pattern as the list of its non-zero loadings.
struct Loading {
    Index source;
    Index change;
    double value;
};
using Loadings = std::vector<Loading>;

Loadings nonZero(const Matrix& loadings) {
    Loadings entries;
    for (Index change = 0; change < loadings.cols(); ++change) {
        for (Index source = 0; source < loadings.rows(); ++source) {
            const double value = loadings(source, change);
            if (value != 0) entries.push_back({source, change, value});
        }
    }
    return entries;
}

// One feature's equations for one pattern's changes, padded with zeros.
class PatternFit {
  public:
    PatternFit(const SlopeEquations& all, Index feature,
               const Loadings& loadings)
        : total_(all.sumOfSquares[feature]), df_(all.df[feature]) {
        const Index k = all.score.rows();
        for (const Loading& a : loadings) {
            score_[a.change] += a.value * all.score(a.source, feature);
            for (const Loading& b : loadings) {
                information_(a.change, b.change) +=
                    a.value * b.value *
                    all.information((a.source * k) + b.source, feature);
            }
        }
        const double ridge = kTiny * (information_.trace() + kTiny);
        left_ = leftOver(solve(ridge));
        variance_ = left_ / df_;
        changes_ = solve(variance_);
    }

    // Against no change. The variance is integrated out, except that the prior
    // of the changes is scaled by its estimate.
    [[nodiscard]] double logBayesFactor() const {
        const Small spread = Small::Identity() + information_ / variance_;
        return (df_ * std::log(total_ / leftOver(changes_)) -
                std::log(spread.determinant())) /
               2;
    }

    [[nodiscard]] double change(Index which) const { return changes_[which]; }

    [[nodiscard]] double statistic(double nChanges) const {
        return (total_ - left_) / nChanges / (left_ / (df_ - nChanges));
    }

  private:
    [[nodiscard]] SmallVector solve(double ridge) const {
        return (information_ + ridge * Small::Identity()).llt().solve(score_);
    }

    [[nodiscard]] double leftOver(const SmallVector& changes) const {
        return std::max(total_ - score_.dot(changes), kTiny * total_);
    }

    Small information_ = Small::Zero();
    SmallVector score_ = SmallVector::Zero();
    SmallVector changes_;
    double total_;
    double df_;
    double left_;
    double variance_;
};

class Attributor {
  public:
    Attributor(const SlopeEquations& equations,
               const std::vector<Pattern>& patterns,
               const VectorView& familyWeights)
        : equations_(equations),
          patterns_(patterns),
          logPrior_(sizeOf(patterns)),
          logPriorOfNone_(std::log(familyWeights[0])),
          spares_(equations.score.rows(), sizeOf(patterns)) {
        Vector familySize = Vector::Zero(familyWeights.size());
        for (const Pattern& pattern : patterns) ++familySize[pattern.family];
        for (Index p = 0; p < sizeOf(patterns); ++p) {
            const Pattern& pattern = patterns[p];
            loadings_.push_back(nonZero(pattern.loadings));
            logPrior_[p] = std::log(familyWeights[pattern.family] /
                                    familySize[pattern.family]);
            spares_.col(p) =
                (pattern.loadings.rowwise().norm().array() == 0).cast<double>();
        }
    }

    void attribute(Index feature, Attribution& out) const {
        Vector logPosterior = logPrior_;
        Matrix slopes = Matrix::Zero(spares_.rows(), spares_.cols());
        for (Index p = 0; p < logPosterior.size(); ++p) {
            const PatternFit fit(equations_, feature, loadings_[p]);
            logPosterior[p] += fit.logBayesFactor();
            for (const Loading& loading : loadings_[p]) {
                slopes(loading.source, p) +=
                    loading.value * fit.change(loading.change);
            }
        }
        const double top = std::max(logPosterior.maxCoeff(), logPriorOfNone_);
        const Vector weight = (logPosterior.array() - top).exp();
        const double none = std::exp(logPriorOfNone_ - top);
        const double total = none + weight.sum();
        out.families(0, feature) = none / total;
        for (Index p = 0; p < weight.size(); ++p) {
            out.families(patterns_[p].family, feature) += weight[p] / total;
        }
        out.unchanged.col(feature) =
            ((spares_ * weight).array() + none) / total;
        for (Index source = 0; source < spares_.rows(); ++source) {
            describe(feature, source, logPosterior, slopes, out);
        }
    }

  private:
    // Over the patterns in which the source changed.
    void describe(Index feature, Index source, const Vector& logPosterior,
                  const Matrix& slopes, Attribution& out) const {
        const Eigen::ArrayXd own =
            (spares_.row(source).transpose().array() > 0)
                .select(-std::numeric_limits<double>::infinity(), logPosterior);
        Index best = 0;
        const Vector weight = (own - own.maxCoeff(&best)).exp();
        out.slope(source, feature) =
            slopes.row(source).dot(weight) / weight.sum();
        const auto nChanges =
            static_cast<double>(patterns_[best].loadings.cols());
        out.statistic(source, feature) =
            PatternFit(equations_, feature, loadings_[best])
                .statistic(nChanges);
        out.nChanges(source, feature) = nChanges;
    }

    const SlopeEquations& equations_;
    const std::vector<Pattern>& patterns_;
    std::vector<Loadings> loadings_;
    Vector logPrior_;
    double logPriorOfNone_;
    // Sources by patterns: 1 where the pattern leaves the source unchanged.
    Matrix spares_;
};

}  // namespace

Attribution attributeChanges(const SlopeEquations& equations,
                             const std::vector<Pattern>& patterns,
                             const VectorView& familyWeights,
                             Workers& workers) {
    const Index nFeatures = equations.score.cols();
    const Matrix bySource = Matrix::Zero(equations.score.rows(), nFeatures);
    Attribution out{Matrix::Zero(familyWeights.size(), nFeatures), bySource,
                    bySource, bySource, bySource};
    const Attributor attributor(equations, patterns, familyWeights);
    const auto attributeRange = [&](Index start, Index length) {
        for (Index i = 0; i < length; ++i) attributor.attribute(start + i, out);
    };
    workers.forEachRange(nFeatures, kFeaturesPerTask, attributeRange);
    return out;
}

}  // namespace conemix
