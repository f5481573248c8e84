#include "core/counts/likelihood.h"

#include "core/common/algebra.h"

namespace conemix {
namespace {

// The dispersions are renewed in each round. More steps change little.
constexpr int kRounds = 6;
constexpr int kStepsPerRound = 20;
// Steps that fit the sources to the starting amounts.
constexpr int kFirstSteps = 5;
// A value that reached zero could never grow again.
constexpr double kLeast = 1e-9;

// Counts are about sources * amounts', and each source sums to 1.
class Factors {
  public:
    Factors(const MatrixView& counts, Matrix& amounts)
        : counts_(counts),
          amounts_(amounts),
          sources_(Matrix::Constant(counts.rows(), amounts.cols(),
                                    1 / static_cast<double>(counts.rows()))),
          weights_(Vector::Ones(counts.rows())) {}

    // Features that scatter more than counts do, as those of a cell's passing
    // state, would otherwise each claim a source.
    void renewWeights() {
        const Matrix fitted = sources_ * amounts_.transpose();
        const Vector dispersion = (counts_ - fitted)
                                      .rowwise()
                                      .squaredNorm()
                                      .cwiseQuotient(fitted.rowwise().sum());
        weights_ = dispersion.cwiseMax(1).cwiseInverse();
    }

    // A step of the EM algorithm. Unless the amounts are held, it goes half as
    // far again, which saves a third of the steps.
    void step(bool holdAmounts) {
        const Matrix weighted = weights_.asDiagonal() * sources_;
        Matrix sourceGain = Matrix::Zero(sources_.rows(), sources_.cols());
        Matrix amountGain(amounts_.rows(), amounts_.cols());
        const Index block = rowsPerTask(counts_.rows());
        for (Index start = 0; start < counts_.cols(); start += block) {
            const Index n = std::min(block, counts_.cols() - start);
            const auto amounts = amounts_.middleRows(start, n);
            ratio_.noalias() = sources_ * amounts.transpose();
            ratio_ = counts_.middleCols(start, n).cwiseQuotient(ratio_);
            sourceGain.noalias() += ratio_ * amounts;
            amountGain.middleRows(start, n).noalias() =
                ratio_.transpose() * weighted;
        }
        sourceGain.array().rowwise() /= amounts_.colwise().sum().array();
        amountGain.array().rowwise() /= weighted.colwise().sum().array();
        sources_.array() *= sourceGain.array();
        if (!holdAmounts) {
            sources_.array() *= sourceGain.array().sqrt();
            amounts_.array() *= amountGain.array() * amountGain.array().sqrt();
        }
        normalize();
    }

  private:
    // Both factors make up for an error in a source's total, so the total is
    // taken from the amounts alone.
    void normalize() {
        sources_ = sources_.cwiseMax(kLeast);
        const Eigen::RowVectorXd sums = sources_.colwise().sum();
        sources_.array().rowwise() /= sums.array();
        amounts_ = amounts_.cwiseMax(kLeast);
    }

    const MatrixView& counts_;
    Matrix& amounts_;
    Matrix sources_;
    Vector weights_;
    Matrix ratio_;
};

}  // namespace

void refineAmounts(const MatrixView& counts, std::vector<Matrix>& amounts,
                   Workers& workers) {
    // The largest k takes longest, so it starts first.
    workers.forEach(sizeOf(amounts), [&](Index turn) {
        Factors factors(counts, amounts[sizeOf(amounts) - 1 - turn]);
        for (int i = 0; i < kFirstSteps; ++i) factors.step(true);
        for (int i = 0; i < kRounds * kStepsPerRound; ++i) {
            if (i % kStepsPerRound == 0) factors.renewWeights();
            factors.step(false);
            workers.checkpoint();
        }
    });
}

}  // namespace conemix
