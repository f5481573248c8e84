#include "core/methods/classic.h"

#include "core/common/algebra.h"
#include "core/sectors/clustering.h"

namespace conemix {

Fitter classicMethod(const Eigen::Map<const Matrix>& points, const Indices& ks,
                     const ConeOptions& options, Workers& workers) {
    return [=, &workers](const Indices& subset, Seed seed) {
        const Sectors sectors = clusterSectors(columnsOf(points, subset),
                                               options.sectors, seed, workers);
        return fitCones(sectors, ks, options, workers);
    };
}

}  // namespace conemix
