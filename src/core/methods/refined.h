#ifndef CONEMIX_METHODS_REFINED_H
#define CONEMIX_METHODS_REFINED_H

#include "core/common/types.h"
#include "core/methods/classic.h"
#include "core/subspace/cross_section.h"
#include "core/subspace/subspace.h"

namespace conemix {

// The switches exist for the ablation benchmark.
struct RefinedOptions {
    ConeOptions cone;
    bool margins = true;
    bool sharpen = true;
    bool adaptToNoise = true;
    bool allowVariability = true;
};

// The refined method: for each k, the classic steps on a cross-section of that
// k's signal subspace, and then sharper corners.
class RefinedMethod {
  public:
    RefinedMethod(const Features& features, Indices ks,
                  const RefinedOptions& options, Workers& workers);

    // One fit per k to the given features, in the coordinates of `features`.
    [[nodiscard]] std::vector<ConeFit> fit(const Indices& subset,
                                           Seed seed) const;

  private:
    struct View {
        Section section;
        Indices byPrecision;
        double irregularity = 0;
        double variability = 0;
    };

    [[nodiscard]] ConeFit fitOne(Index position, const std::vector<bool>& used,
                                 double share, Seed seed) const;

    Index nFeatures_;
    Indices ks_;
    RefinedOptions options_;
    Workers& workers_;
    std::vector<View> views_;
};

}  // namespace conemix

#endif
