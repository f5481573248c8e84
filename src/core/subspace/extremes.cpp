#include "core/subspace/extremes.h"

#include <limits>

#include "core/common/algebra.h"
#include "core/input/scan.h"

namespace conemix {

Indices extremeRows(const MatrixView& products, Index nSamples, double margin,
                    Index count) {
    const Index nAxes = products.cols() - 1;
    const Eigen::ArrayXd lengths = products.col(nAxes).array().sqrt().max(
        std::numeric_limits<double>::min());
    Eigen::ArrayXd noise(products.rows());
    if (nAxes < nSamples) {
        noise = products.col(nAxes) - rowSquares(products.leftCols(nAxes));
        noise = (noise.max(0) / static_cast<double>(nSamples - nAxes)).sqrt();
    } else {
        // With no residual to judge by, dim rows are the ones to distrust.
        noise.setConstant(columnMedians(products.col(nAxes - 1).cwiseAbs())[0]);
    }
    Indices extremes;
    for (Index j = 1; j < nAxes; ++j) {
        for (const double side : {-1.0, 1.0}) {
            const Vector shortfall =
                (margin * noise - side * products.col(j).array()) / lengths;
            const Indices surest = orderOf(shortfall, count);
            extremes.insert(extremes.end(), surest.begin(), surest.end());
        }
    }
    return extremes;
}

}  // namespace conemix
