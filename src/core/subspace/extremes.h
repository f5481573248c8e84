#ifndef CONEMIX_SUBSPACE_EXTREMES_H
#define CONEMIX_SUBSPACE_EXTREMES_H

#include "core/common/types.h"

namespace conemix {

// The `count` rows that stand out most surely on each side of each direction
// but the first, after `margin` standard deviations are taken off. `products`
// is from rowProducts(). A row can be listed more than once.
Indices extremeRows(const MatrixView& products, Index nSamples, double margin,
                    Index count);

}  // namespace conemix

#endif
