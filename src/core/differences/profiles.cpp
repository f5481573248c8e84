#include "core/differences/profiles.h"

#include <Eigen/Cholesky>

namespace conemix {
namespace {

constexpr Index kFeaturesPerTask = 32;

// One feature. Its residuals have the covariance L L' + D, where L holds the
// factors of all sources that vary, and D is diagonal. Solving for the factors'
// coefficients first keeps the cost linear in the number of samples.
class FeatureSplit {
  public:
    FeatureSplit(const ProfileModel& model, const Array& residual,
                 const Vector& spread, const Array& noise)
        : model_(model),
          spread_(spread),
          reach_(model.mixing * spread.asDiagonal()) {
        Array diagonal = noise;
        Index nFactors = 0;
        for (Index j = 0; j < spread.size(); ++j) {
            diagonal +=
                reach_.col(j).array().square() * model.sources[j].own.array();
            first_.push_back(nFactors);
            nFactors += rank(j);
        }
        root_ = residual.isFinite().select(diagonal.rsqrt(), 0);
        Matrix loadings(residual.size(), nFactors);
        for (Index j = 0; j < spread.size(); ++j) {
            loadings.middleCols(first_[j], rank(j)) =
                (root_ * reach_.col(j).array()).matrix().asDiagonal() *
                model.sources[j].factors.leftCols(rank(j));
        }
        solve(loadings, residual.isFinite().select(residual * root_, 0));
    }

    [[nodiscard]] Vector deviations(Index j) const {
        const SourceCovariance& source = model_.sources[j];
        const Vector common = source.factors.leftCols(rank(j)) *
                              coefficients_.segment(first_[j], rank(j));
        const Array own = source.own.array() * reach_.col(j).array() * pull_;
        return spread_[j] * (common + own.matrix());
    }

    // Exact for the factors. The rest is credited with its share of D, which
    // leaves out that the two compete, and that they also inform each other.
    [[nodiscard]] double reliability(Index j) const {
        if (spread_[j] == 0) return 0;
        const SourceCovariance& source = model_.sources[j];
        const Array size = source.factors.colwise().squaredNorm();
        const Array own = source.own.array();
        const double recovered =
            (size * (1 - coefficientVariance_.segment(first_[j], rank(j))))
                .sum() +
            (own * reach_.col(j).array() * root_).square().sum();
        return recovered / (size.sum() + own.sum());
    }

  private:
    [[nodiscard]] Index rank(Index j) const {
        return spread_[j] > 0 ? model_.sources[j].factors.cols() : 0;
    }

    void solve(const Matrix& loadings, const Vector& target) {
        const Matrix identity =
            Matrix::Identity(loadings.cols(), loadings.cols());
        Matrix precision = identity;
        if (loadings.cols() > 0) {
            precision.selfadjointView<Eigen::Lower>().rankUpdate(
                loadings.transpose());
        }
        const Matrix inverseRoot = precision.llt().matrixL().solve(identity);
        coefficients_ = inverseRoot.transpose() *
                        (inverseRoot * (loadings.transpose() * target));
        coefficientVariance_ = inverseRoot.array().square().colwise().sum();
        pull_ = root_ * (target - loadings * coefficients_).array();
    }

    const ProfileModel& model_;
    Vector spread_;
    // Samples by sources: what one standard deviation adds to the mixture.
    Matrix reach_;
    // Where each source's factors start in L.
    Indices first_;
    // D^(-1/2), and 0 at a gap.
    Array root_;
    // The posterior mean and variance of the factors' coefficients.
    Vector coefficients_;
    Array coefficientVariance_;
    // The residuals times the inverse of their covariance.
    Array pull_;
};

// Samples by sources. Cutting off at zero adds signal to a mixture, which its
// sources give back pro rata.
Matrix withinBounds(const Matrix& profiles, const ProfileModel& model) {
    const Matrix cut = profiles.cwiseMax(0);
    const Array signal = profiles.cwiseProduct(model.mixing).rowwise().sum();
    const Array raised = cut.cwiseProduct(model.mixing).rowwise().sum();
    const Vector kept = (raised > 0).select(signal.max(0) / raised, 1);
    return (kept.asDiagonal() * cut * model.unit).cwiseMin(model.upperBound);
}

}  // namespace

Profiles estimateProfiles(const ProfileData& data, const ProfileModel& model,
                          Workers& workers) {
    const Index k = data.means.cols();
    Profiles out{std::vector<Matrix>(k), Matrix(data.means.rows(), k)};
    for (Matrix& values : out.values) {
        values.resize(data.residuals.rows(), data.residuals.cols());
    }
    const auto estimateRange = [&](Index start, Index length) {
        Matrix profiles(data.residuals.cols(), k);
        for (Index i = start; i < start + length; ++i) {
            const FeatureSplit split(model, data.residuals.row(i).transpose(),
                                     data.spread.row(i).transpose(),
                                     data.noise.row(i).transpose());
            for (Index j = 0; j < k; ++j) {
                profiles.col(j) =
                    split.deviations(j).array() + data.means(i, j);
                out.reliability(i, j) = split.reliability(j);
            }
            profiles = withinBounds(profiles, model);
            for (Index j = 0; j < k; ++j) {
                out.values[j].row(i) = profiles.col(j).transpose();
            }
        }
    };
    workers.forEachRange(data.means.rows(), kFeaturesPerTask, estimateRange);
    return out;
}

}  // namespace conemix
