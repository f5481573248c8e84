#include "core/methods/classic.h"

#include <utility>

#include "core/common/algebra.h"
#include "core/edges/detection.h"

namespace conemix {

std::vector<ConeFit> fitClassic(Matrix points, const Indices& ks,
                                const ConeOptions& options, Seed seed,
                                Workers& workers) {
    const Sectors sectors =
        clusterSectors(std::move(points), options.sectors, seed, workers);
    const Indices edges = detectEdges(sectors.rays, options.tau, workers);
    std::vector<ConeFit> fits;
    for (const Selection& selection :
         selectEdges(sectors.rays, sectors.size, ks, edges,
                     options.maxEvaluations, workers)) {
        fits.push_back({sectors.rays, sectors.size, edges, selection,
                        columnsOf(sectors.rays, selection.index)});
    }
    return fits;
}

}  // namespace conemix
