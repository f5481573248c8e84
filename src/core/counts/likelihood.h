#ifndef CONEMIX_COUNTS_LIKELIHOOD_H
#define CONEMIX_COUNTS_LIKELIHOOD_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// Moves each of `amounts`, positive matrices of samples by sources, uphill in
// the quasi-Poisson likelihood of `counts`, features by samples. The variance
// of a count is its mean times a dispersion of the feature's own, at least 1.
// No feature is all zero. The amounts come back in counts.
void refineAmounts(const MatrixView& counts, std::vector<Matrix>& amounts,
                   Workers& workers);

}  // namespace conemix

#endif
