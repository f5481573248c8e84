#ifndef CONEMIX_INPUT_SCAN_H
#define CONEMIX_INPUT_SCAN_H

// Passes over a whole block of data that copy none of it, so that a matrix
// which only just fits in memory can still be analysed. NaN means missing.

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Scan {
    Eigen::VectorXi missingInRow;
    Vector largestInRow;  // absolute; infinite values show here
    // The sum of the square roots of the absolute values, which is the same for
    // two rows only if they hold the same values in some order.
    Vector rootsInRow;
    Eigen::VectorXi missingInColumn;
    Vector largestInColumn;
    Vector columnSum;
    double least = 0;
    double greatest = 0;
};

Scan scan(const MatrixView& x, Workers& workers);

Vector rowSquares(const MatrixView& x);

// Of an even number of rows, the upper middle value. `x` has rows, and no gaps.
Vector columnMedians(const MatrixView& x);

// For each row, with its samples multiplied by `sampleFactor` and its gaps by
// zero: the products with the columns of `basis`, and then its squared length.
Matrix rowProducts(const MatrixView& x, const VectorView& sampleFactor,
                   const MatrixView& basis, Workers& workers);

// For each row, with its samples multiplied by `sampleFactor`: its number of
// values, their squares, and those of what `sources` times `mixing` leaves.
Matrix residualSums(const MatrixView& x, const VectorView& sampleFactor,
                    const MatrixView& sources, const MatrixView& mixing);

}  // namespace conemix

#endif
