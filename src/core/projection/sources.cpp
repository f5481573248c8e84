#include "core/projection/sources.h"

#include <Eigen/QR>

#include "core/common/algebra.h"
#include "core/projection/cone.h"

namespace conemix {
namespace {

Vector nonNegativeFit(const Matrix& mixing, const Vector& target) {
    return Cone(mixing, 1).project(target).coefficients.transpose();
}

// A coefficient held at the bound is measured downwards from it, which makes
// that bound one more non-negativity constraint. Starting from a feasible
// point, each round walks towards the best fit under the constraints in force
// and turns round the coefficient that first meets its other bound.
Vector boundedFit(const Matrix& mixing, const Vector& target, double bound,
                  const Vector& unbounded) {
    Vector current = unbounded.cwiseMin(bound);
    Vector sign = (unbounded.array() > bound)
                      .select(-1.0, Vector::Ones(unbounded.size()));
    const Index maxRounds = 20 * current.size();
    for (Index round = 0; round < maxRounds; ++round) {
        const Vector origin = (1 - sign.array()) * (bound / 2);
        const Vector distance = nonNegativeFit(mixing * sign.asDiagonal(),
                                               target - mixing * origin);
        const Vector change = origin + sign.cwiseProduct(distance) - current;
        Index blocking = -1;
        double step = 1;
        for (Index i = 0; i < current.size(); ++i) {
            if (distance[i] <= bound) continue;
            const double reach = (bound - origin[i] - current[i]) / change[i];
            if (reach < step) {
                step = reach;
                blocking = i;
            }
        }
        current += step * change;
        if (blocking < 0) break;
        sign[blocking] = -sign[blocking];
    }
    return current.cwiseMax(0).cwiseMin(bound);
}

// The slow path, for a row with gaps or one that passes the bound.
Vector fitOneRow(Matrix mixing, Vector target, double bound) {
    for (Index m = 0; m < target.size(); ++m) {
        if (!std::isnan(target[m])) continue;
        target[m] = 0;
        mixing.row(m).setZero();
    }
    Vector fit = nonNegativeFit(mixing, target);
    if (fit.maxCoeff() <= bound) return fit;
    return boundedFit(mixing, target, bound, fit);
}

}  // namespace

void fitSources(const MatrixView& x, const MatrixView& mixing,
                const SourceOptions& options, Eigen::Ref<Matrix> sources,
                Workers& workers) {
    const Matrix weighted = options.sampleFactor.asDiagonal() * mixing;
    // Only a row's part in the span of the sources matters, and one product
    // with the data gives it.
    const Matrix span =
        Eigen::HouseholderQR<Matrix>(unitColumns(weighted)).householderQ() *
        Matrix::Identity(x.cols(), std::min(x.cols(), mixing.cols()));
    const Matrix toSpan = options.sampleFactor.asDiagonal() * span;
    const Cone cone(span.transpose() * weighted, x.rows());
    const auto fitRange = [&](Index start, Index length) {
        const auto rows = x.middleRows(start, length);
        const Matrix inSpan = rows * toSpan;
        Matrix targets = inSpan.transpose();
        zeroGaps(targets);
        auto fitted = sources.middleRows(start, length);
        fitted = cone.project(std::move(targets)).coefficients;
        for (Index i = 0; i < length; ++i) {
            if (std::isnan(inSpan(i, 0)) ||
                fitted.row(i).maxCoeff() > options.upperBound) {
                fitted.row(i) = fitOneRow(
                    weighted,
                    options.sampleFactor.cwiseProduct(rows.row(i).transpose()),
                    options.upperBound);
            }
        }
    };
    workers.forEachRange(x.rows(), rowsPerTask(x.cols()), fitRange);
}

}  // namespace conemix
