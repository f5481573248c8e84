#include "core/edges/cone_fit.h"

#include "core/common/algebra.h"
#include "core/edges/detection.h"

namespace conemix {

std::vector<ConeFit> fitCones(const Sectors& sectors, const Indices& ks,
                              const ConeOptions& options, Workers& workers) {
    const Indices edges = detectEdges(sectors.rays, options.tau, workers);
    std::vector<ConeFit> fits;
    for (const Selection& selection :
         selectEdges(sectors.rays, sectors.size, ks, edges,
                     options.maxEvaluations, workers)) {
        fits.push_back({sectors.rays,
                        sectors.size,
                        edges,
                        selection,
                        columnsOf(sectors.rays, selection.index),
                        {},
                        {}});
    }
    return fits;
}

}  // namespace conemix
