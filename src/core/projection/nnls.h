#ifndef CONEMIX_PROJECTION_NNLS_H
#define CONEMIX_PROJECTION_NNLS_H

#include <algorithm>
#include <limits>

#include "core/common/types.h"

namespace conemix {

// The non-zero part of a solution.
struct Support {
    Indices index;
    std::vector<double> value;

    // Returns whether the generator was there.
    bool drop(Index generator) {
        for (Index p = 0; p < sizeOf(index); ++p) {
            if (index[p] != generator) continue;
            erase(p);
            return true;
        }
        return false;
    }

    void clear() {
        index.clear();
        value.clear();
    }

    void erase(Index position) {
        index.erase(index.begin() + position);
        value.erase(value.begin() + position);
    }
};

// Lawson and Hanson's active-set method for non-negative least squares, over
// either of the factorisations in factors.h. A Factor offers:
//   truncate(p)      keep only the first p generators;
//   append(i)        add generator i, or return false if it is in their span;
//   solve(z)         the unconstrained coefficients of its generators;
//   steepest(...)    the outside generator that would lower the residual most.
template <typename Factor>
class ActiveSet {
  public:
    explicit ActiveSet(Factor factor) : factor_(std::move(factor)) {}

    Factor& factor() { return factor_; }

    // Turns `support`, any positive combination of the `allowed` generators,
    // into the best one for the factor's current target. The generator
    // `barred`, if any, is not used even if it is allowed.
    void solve(const Indices& allowed, Support& support, Index barred = -1) {
        const Index nBarred = barred >= 0 ? 1 : 0;
        refactor(support, 0);
        descend(support);
        rejected_.assign(nBarred, barred);
        // Each round lowers the residual; the cap only guards against rounding.
        const Index maxRounds = 10 * sizeOf(allowed) + 10;
        for (Index round = 0; round < maxRounds; ++round) {
            const Index entering =
                factor_.steepest(allowed, support, rejected_);
            if (entering < 0) return;
            if (enter(entering, support)) {
                rejected_.resize(nBarred);
                descend(support);
            } else {
                rejected_.push_back(entering);
            }
        }
    }

  private:
    bool enter(Index generator, Support& support) {
        if (!factor_.append(generator)) return false;
        if (!factor_.lastIsPositive()) {
            factor_.truncate(sizeOf(support.index));
            return false;
        }
        support.index.push_back(generator);
        support.value.push_back(0);
        return true;
    }

    void refactor(Support& support, Index from) {
        factor_.truncate(from);
        for (Index p = from; p < sizeOf(support.index);) {
            if (factor_.append(support.index[p])) {
                ++p;
            } else {
                support.erase(p);
            }
        }
    }

    // Walks towards the unconstrained solution, dropping each generator whose
    // coefficient reaches zero on the way.
    void descend(Support& support) {
        while (true) {
            factor_.solve(goal_);
            Index blocking = -1;
            double step = std::numeric_limits<double>::infinity();
            for (Index p = 0; p < sizeOf(goal_); ++p) {
                if (goal_[p] > 0) continue;
                const double now = support.value[p];
                const double reach = now > 0 ? now / (now - goal_[p]) : 0;
                if (reach < step) {
                    step = reach;
                    blocking = p;
                }
            }
            if (blocking < 0) {
                support.value = goal_;
                return;
            }
            for (Index p = 0; p < sizeOf(goal_); ++p) {
                support.value[p] += step * (goal_[p] - support.value[p]);
            }
            support.erase(blocking);
            refactor(support, blocking);
        }
    }

    Factor factor_;
    std::vector<double> goal_;
    Indices rejected_;
};

}  // namespace conemix

#endif
