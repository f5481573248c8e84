#ifndef CONEMIX_STABILITY_MATCH_H
#define CONEMIX_STABILITY_MATCH_H

#include "core/common/types.h"

namespace conemix {

// The Hungarian method: a distinct column for each row of `cost`, with the
// least total. There must be at least as many columns as rows.
Indices solveAssignment(const MatrixView& cost);

struct Matching {
    Indices index;  // the column of b that goes with each column of a
    Vector angles;  // their mean is Eq. 12
};

Matching matchColumns(const MatrixView& a, const MatrixView& b);

}  // namespace conemix

#endif
