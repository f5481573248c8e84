#ifndef CONEMIX_SUBSPACE_SUBSPACE_H
#define CONEMIX_SUBSPACE_SUBSPACE_H

#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/subspace/noise.h"

namespace conemix {

// Unit-length features, in an orthonormal basis that may leave out the weakest
// directions of many samples. The first axis is the features' main direction.
struct Features {
    Eigen::Map<const Matrix> coordinates;  // one column per feature
    Vector leftOut;  // the squared length outside the basis
    Vector length;   // before scaling, at most 1
    Index nSamples = 0;
    bool nonNegative = true;
};

// The variance of the last direction kept, of the first one left out, and the
// mean of all those left out. Where none is, the noise stands in for them.
struct Spectrum {
    double last = 0;
    double next = 0;
    double residual = 0;
};

// The directions that k sources span, and the noise around them.
struct Subspace {
    Matrix basis;  // fewer than k columns if the data have a lower rank
    Noise noise;
    Vector weights;
    Spectrum spectrum;
    // Standard deviation of a pattern that dwarfs the rest of the residual. It
    // shows that the sources themselves vary from feature to feature, which no
    // number of samples averages away.
    double variability = 0;
};

// For each k, the principal components with each feature weighted by its
// precision, alternating with the noise that they leave.
std::vector<Subspace> fitSubspaces(const Features& features, const Indices& ks,
                                   Workers& workers);

}  // namespace conemix

#endif
