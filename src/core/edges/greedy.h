#ifndef CONEMIX_EDGES_GREEDY_H
#define CONEMIX_EDGES_GREEDY_H

// What the searches for the best subset of edges share.

#include <algorithm>
#include <limits>

#include "core/common/algebra.h"
#include "core/common/types.h"
#include "core/common/workers.h"
#include "core/projection/factors.h"

namespace conemix {

struct Subset {
    Indices index;
    double error = std::numeric_limits<double>::infinity();
};

// One ray's projection onto the cone of some rays other than itself.
struct RayFit {
    Support support;
    double cost = 0;  // its term of Eq. 10
};

inline bool has(const Indices& items, Index item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

inline void removeItem(Indices& items, Index item) {
    items.erase(std::remove(items.begin(), items.end(), item), items.end());
}

// Projects rays through their Gram matrix, and keeps the work budget.
class SubsetScorer {
  public:
    SubsetScorer(const Matrix& gram, Index rank, const VectorView& weights,
                 double maxEvaluations, Workers& workers)
        : gram_(gram),
          weights_(weights),
          solver_(GramFactor(gram, rank)),
          budget_(maxEvaluations),
          workers_(workers) {}

    [[nodiscard]] Index nRays() const { return gram_.cols(); }

    // Pays for evaluating one more cone, or returns false.
    bool spend() {
        workers_.checkpoint();
        return --budget_ >= 0;
    }

    [[nodiscard]] bool overspent() const { return budget_ < 0; }

    void checkpoint() { workers_.checkpoint(); }

    // Starts from the fit's support, which must lie among the generators.
    void refit(Index ray, const Indices& generators, RayFit& fit) {
        solver_.factor().setTarget(gram_.col(ray).data());
        solver_.solve(generators, fit.support, ray);
        const double inside = solver_.factor().squaredProjection();
        fit.cost = weights_[ray] * projectionAngle(inside, 1 - inside);
    }

    // A projection only changes if it used the generator that has gone.
    const RayFit& refitWithout(Index gone, Index ray, const Indices& generators,
                               const RayFit& old, RayFit& scratch) {
        if (!has(old.support.index, gone)) return old;
        scratch = old;
        scratch.support.drop(gone);
        refit(ray, generators, scratch);
        return scratch;
    }

    // Whether `added` would bring the ray's projection closer to it.
    [[nodiscard]] bool gainsFrom(Index added, Index ray,
                                 const RayFit& fit) const {
        double slope = gram_(added, ray);
        for (Index p = 0; p < sizeOf(fit.support.index); ++p) {
            slope -= gram_(added, fit.support.index[p]) * fit.support.value[p];
        }
        return slope > 0;
    }

  private:
    const Matrix& gram_;
    Vector weights_;
    ActiveSet<GramFactor> solver_;
    double budget_;
    Workers& workers_;
};

// Backward elimination, then swaps while any helps. This nearly always finds
// the optimum, which leaves branch and bound only the proof.
Subset greedySubset(SubsetScorer& scorer, const Indices& candidates, Index k);

}  // namespace conemix

#endif
