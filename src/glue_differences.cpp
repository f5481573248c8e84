// Tests and profiles by source.

#include "core/differences/attribution.h"
#include "core/differences/profiles.h"
#include "core/differences/regression.h"
#include "glue.h"

using namespace conemix;
using Rcpp::List;
using Rcpp::Named;
using Rcpp::NumericMatrix;
using Rcpp::NumericVector;

// [[Rcpp::export(name = ".cppRegressFeatures", rng = false)]]
List cppRegressFeatures(const NumericMatrix& x, const List& model,
                        const List& noise, bool residuals, int nThreads) {
    RegressionOptions options;
    options.mixing = matrixIn(model, "mixing");
    options.bySource = matrixIn(model, "bySource");
    options.shared = matrixIn(model, "shared");
    options.tested = vectorIn(model, "tested");
    options.spill = vectorIn(model, "spill");
    options.block = toZeroBased(model["block"]);
    options.blockRatio = model["blockRatio"];
    options.reach = model["reach"];
    options.floor = model["floor"];
    options.noise = {vectorIn(noise, "sample"), vectorIn(noise, "source"),
                     noise["relative"], noise["counting"], noise["additive"]};
    options.residuals = residuals;
    Workers workers = interruptible(nThreads);
    const Regressions fits = regressFeatures(view(x), options, workers);
    return List::create(Named("levels") = toR(fits.levels),
                        Named("information") = toR(fits.information),
                        Named("score") = toR(fits.score),
                        Named("explained") = toR(fits.explained),
                        Named("variance") = toR(fits.variance),
                        Named("varianceDf") = toR(fits.varianceDf),
                        Named("fitted") = toR(fits.fitted),
                        Named("squares") = toR(fits.squares));
}

// [[Rcpp::export(name = ".cppAttributeChanges", rng = false)]]
List cppAttributeChanges(const List& fits, const List& patterns,
                         const NumericVector& familyWeights, int nThreads) {
    const SlopeEquations equations{
        matrixIn(fits, "information"), matrixIn(fits, "score"),
        vectorIn(fits, "sumOfSquares"), vectorIn(fits, "df")};
    std::vector<Pattern> converted;
    for (const List pattern : patterns) {
        converted.push_back(
            {matrixIn(pattern, "loadings"), Rcpp::as<int>(pattern["family"])});
    }
    Workers workers = interruptible(nThreads);
    const Attribution found =
        attributeChanges(equations, converted, view(familyWeights), workers);
    return List::create(Named("families") = toR(found.families),
                        Named("unchanged") = toR(found.unchanged),
                        Named("slope") = toR(found.slope),
                        Named("statistic") = toR(found.statistic),
                        Named("nChanges") = toR(found.nChanges));
}

// [[Rcpp::export(name = ".cppProfiles", rng = false)]]
List cppProfiles(const List& block, const List& variation, int nThreads) {
    const ProfileData data{matrixIn(block, "residuals"),
                           matrixIn(block, "noise"), matrixIn(block, "sources"),
                           matrixIn(block, "spread")};
    ProfileModel model{matrixIn(variation, "mixing"),
                       {},
                       variation["sourceUnit"],
                       variation["upperBound"]};
    const List covariances = variation["covariances"];
    for (const List covariance : covariances) {
        model.sources.push_back(
            {matrixIn(covariance, "factors"), vectorIn(covariance, "own")});
    }
    Workers workers = interruptible(nThreads);
    const Profiles found = estimateProfiles(data, model, workers);
    List values;
    for (const Matrix& own : found.values) values.push_back(toR(own));
    return List::create(Named("values") = values,
                        Named("reliability") = toR(found.reliability));
}
