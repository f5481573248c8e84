#ifndef CONEMIX_BUNDLES_FINDER_H
#define CONEMIX_BUNDLES_FINDER_H

#include "core/bundles/neighbours.h"
#include "core/common/constants.h"
#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// Finds tight bundles of features: small sectors, placed where rays are dense.
class BundleFinder {
  public:
    // `profiles` has one centred log profile per column. `trust`, from 0 to 1,
    // says how far each feature is believed.
    BundleFinder(const Matrix& profiles, Vector trust,
                 const BundleConstants& constants, Workers& workers);

    // Up to `count` bundles among the features of `subset`, which is sorted.
    // The best comes first. Each member's weight is the log of how much nearer
    // it is than the background.
    [[nodiscard]] std::vector<Members> find(const Indices& subset,
                                            Index count) const;

  private:
    // A feature's neighbours within a subset.
    struct Neighbourhood {
        Indices features;
        std::vector<float> logDistance;
    };

    void gather(Index feature, const std::vector<bool>& used, Index count,
                Neighbourhood& around) const;
    static Members membersOf(const Neighbourhood& around, Index nNear);
    [[nodiscard]] double merit(const Neighbourhood& around, Index nNear,
                               Eigen::Ref<Vector> centre) const;

    BundleConstants constants_;
    Vector trust_;
    Vector variances_;   // of the directions, along their principal axes
    Matrix directions_;  // the unit profiles, in those axes
    Matrix whitened_;    // the same with the leading axes damped
    Neighbours neighbours_;
};

}  // namespace conemix

#endif
