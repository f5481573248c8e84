#ifndef CONEMIX_COMMON_CONSTANTS_H
#define CONEMIX_COMMON_CONSTANTS_H

namespace conemix {

// The core's empirical constants. R/constants.R has their values and reasons.

struct NoiseConstants {
    double bins;
    double trendDf;
    double ownDf;
    double clippedCv;
    double whiteRatio;
    double irregularSpan;
    double trustedCv;
    double dominantResidual;
};

struct CornerConstants {
    double candidates;
    double clustered;
    double margin;
    double whiteMargin;
    double purest;
    double lag;
    double softness;
    double modelError;
    double window;
    double crowd;
};

struct BundleConstants {
    double near;
    double far;
    double whitening;
    double coherence;
    double breadth;
};

}  // namespace conemix

#endif
