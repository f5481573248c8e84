#include "core/subspace/cross_section.h"

#include <algorithm>
#include <cmath>

#include "core/common/algebra.h"
#include "core/subspace/axes.h"

namespace conemix {
namespace {

// The outermost features can be corners, and at least some are clustered.
constexpr Index kMostKept = 6000;
constexpr Index kFewestClustered = 500;
// Features nearly at right angles to the axis would be projected to infinity.
constexpr double kLeastCosine = 0.05;
// Points lost in noise keep a little of their direction, to avoid ties.
constexpr double kLeastShrunk = 0.05;
constexpr double kLeastRelativeVariance = 1e-14;

// The cone's axis, in the coordinates of the subspace. For non-negative data
// the first component is positive on every feature. With mixed signs it may not
// be, but the normal of the plane that best fits the unit features nearly is.
Vector coneAxis(const Matrix& inside, const Vector& weights, bool nonNegative) {
    const Vector mean = inside * weights;
    Vector axis = Vector::Unit(inside.rows(), 0);
    if (!nonNegative && !mean.isZero(0)) {
        axis = mean.cwiseQuotient(inside.cwiseAbs2() * weights).normalized();
    }
    return axis.dot(mean) < 0 ? Vector(-axis) : axis;
}

// An orthogonal matrix whose first column is `axis`: Householder's reflection.
Matrix frameAround(const Vector& axis) {
    const double sign = axis[0] < 0 ? -1 : 1;
    const Vector normal =
        (axis + sign * Vector::Unit(axis.size(), 0)).normalized();
    return sign * (2 * normal * normal.transpose() -
                   Matrix::Identity(axis.size(), axis.size()));
}

// Residuals miss noise that all samples share, such as that of a subtracted
// baseline. Features that point away from the cone are nothing but noise, and
// show by what factor it is stronger along the axis. Irregular noise has its
// own allowance, and there such features may be motion or other real change.
double hiddenNoise(const Vector& heights, const Noise& noise, Index nSamples) {
    constexpr Index kFewest = 30;
    constexpr double kMedianOfHalfNormal = 0.6745;
    std::vector<double> scores;
    for (Index n = 0; n < heights.size(); ++n) {
        if (heights[n] >= 0) continue;
        scores.push_back(-heights[n] / std::sqrt(noise.variance[n]));
    }
    if (sizeOf(scores) < kFewest) return 1;
    const double factor =
        std::clamp(medianOf(scores) / kMedianOfHalfNormal, 1.0,
                   std::sqrt(static_cast<double>(nSamples)));
    return std::pow(factor, 1 - noise.irregularity);
}

// Sets the directions, and keeps the points that are furthest out. Each is
// drawn to the centre by the margin first, so that noise cannot pose as an
// edge.
void keepOutermost(Section& section, const Vector& weights) {
    const Index dim = section.points.rows() - 1;
    const Vector centre = section.points * weights / weights.sum();
    const Matrix offsets = (section.points.colwise() - centre).bottomRows(dim);
    const PrincipalAxes axes = principalAxes(offsets, weights);
    const Vector spread = (axes.variances / axes.variances[0])
                              .cwiseMax(kLeastRelativeVariance)
                              .cwiseSqrt();
    const auto stretch = spread.cwiseInverse().asDiagonal();
    Matrix round = stretch * (axes.vectors.transpose() * offsets);

    Vector reach(round.cols());
    for (Index n = 0; n < round.cols(); ++n) {
        const double radius = round.col(n).norm();
        const double noise =
            radius > 0
                ? section.noise[n] * (stretch * round.col(n)).norm() / radius
                : 0;
        reach[n] = radius - kMargin * noise;
        round.col(n) *=
            reach[n] > kLeastShrunk * radius ? reach[n] / radius : kLeastShrunk;
    }

    const Indices kept = orderOf(-reach, kMostKept);
    Indices features;
    for (const Index n : kept) features.push_back(section.features[n]);
    section.features = features;
    section.points = columnsOf(section.points, kept);
    section.noise = entriesOf(section.noise, kept);
    const Index nClustered = std::min(
        sizeOf(kept),
        std::max<Index>((reach.array() > 0).count(), kFewestClustered));
    section.directions.setOnes(dim + 1, nClustered);
    section.directions.bottomRows(dim) =
        columnsOf(round, kept).leftCols(nClustered);
    normalizeColumns(section.directions);
    section.directionsToPoints.setZero(dim + 1, dim + 1);
    section.directionsToPoints.col(0) = centre;
    section.directionsToPoints.bottomRightCorner(dim, dim) =
        axes.vectors * spread.asDiagonal();
}

}  // namespace

Section crossSection(const Features& features, const Subspace& subspace) {
    Section section;
    if (subspace.basis.cols() < 2) return section;
    const Matrix inside = subspace.basis.transpose() * features.coordinates;
    const Matrix frame =
        frameAround(coneAxis(inside, subspace.weights, features.nonNegative));
    section.pointsToFeatures = subspace.basis * frame;

    const Matrix framed = frame.transpose() * inside;
    for (Index n = 0; n < framed.cols(); ++n) {
        if (framed(0, n) > kLeastCosine) section.features.push_back(n);
    }
    section.points = columnsOf(framed, section.features);
    const Vector heights = section.points.row(0);
    section.points.array().rowwise() /= heights.transpose().array();
    if (section.features.empty() ||
        (section.points.colwise() - section.points.col(0)).isZero(1e-12)) {
        return {};
    }
    section.noise =
        entriesOf(subspace.noise.variance, section.features)
            .cwiseSqrt()
            .cwiseQuotient(heights) *
        hiddenNoise(framed.row(0), subspace.noise, features.nSamples);
    keepOutermost(section, entriesOf(subspace.weights, section.features));
    section.byPrecision = orderOf(section.noise);
    section.irregularity = subspace.noise.irregularity;
    section.variability = subspace.variability;
    return section;
}

Matrix Section::directionsAmong(const std::vector<bool>& used) const {
    Indices kept;
    for (Index n = 0; n < directions.cols(); ++n) {
        if (used[features[n]]) kept.push_back(n);
    }
    return columnsOf(directions, kept);
}

Matrix Section::toPoints(const Matrix& rays) const {
    Matrix scaled = directionsToPoints * rays;
    const Eigen::RowVectorXd heights = scaled.row(0);
    scaled.array().rowwise() /= heights.array();
    return scaled;
}

Matrix Section::toFeatures(const Matrix& corners) const {
    return unitColumns(pointsToFeatures * corners);
}

}  // namespace conemix
