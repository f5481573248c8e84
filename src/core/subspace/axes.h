#ifndef CONEMIX_SUBSPACE_AXES_H
#define CONEMIX_SUBSPACE_AXES_H

#include "core/common/types.h"

namespace conemix {

struct PrincipalAxes {
    Matrix vectors;
    Vector variances;  // descending
};

// Of the weighted mean of the columns' outer products.
PrincipalAxes principalAxes(const MatrixView& columns,
                            const VectorView& weights);

}  // namespace conemix

#endif
