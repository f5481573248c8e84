#ifndef CONEMIX_DIFFERENCES_REGRESSION_H
#define CONEMIX_DIFFERENCES_REGRESSION_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// How the variance of a value follows its expectation f, up to one factor per
// feature: sample * (sum of source * (each source's part of f)^2
//                    + relative * f^2 + counting * f + additive).
struct VarianceModel {
    Vector sample;
    Vector source;
    double relative = 1;
    double counting = 0;
    double additive = 0;
};

struct RegressionOptions {
    // Samples by sources.
    Matrix mixing;
    // Samples by covariates. Each covariate of `bySource` has a slope in every
    // source, and each of `shared` multiplies all sources alike.
    Matrix bySource;
    Matrix shared;
    // The covariate whose slope in every source is to be tested.
    Vector tested;
    VarianceModel noise;
    // Each sample's person, numbered from 0, and the variance between people as
    // a multiple of that within them.
    Indices block;
    double blockRatio = 0;
    // For each source, the share of a change that errors in `mixing` may move
    // to it or from it.
    Vector spill;
    // The least expectation that a weight is taken from, against the mean.
    double floor = 0.1;
    // Residuals are cut off at this many standard deviations.
    double reach = 4;
    // Whether to return `fitted` and `squares`.
    bool residuals = false;
};

// A column per feature, all NaN for one that cannot be fitted. Slopes are in
// units of their source's level, and weights are those of the noise model.
struct Regressions {
    // Each source's level: its posterior mean, given that it is positive.
    Matrix levels;
    // The normal equations of the slopes, with all else projected out.
    Matrix information;
    Matrix score;
    // The feature's factor of the noise model, and its degrees of freedom. Both
    // are those of a sandwich estimate for a like change in all sources, so
    // they hold where groups differ in noise or people in their levels.
    Vector variance;
    Vector varianceDf;
    // The sum of squares that the slopes explain.
    Vector explained;
    Matrix fitted;
    // Squared residuals, corrected for leverage.
    Matrix squares;
};

// Iteratively reweighted least squares for each row of `x`. NaNs are gaps.
Regressions regressFeatures(const MatrixView& x,
                            const RegressionOptions& options, Workers& workers);

}  // namespace conemix

#endif
