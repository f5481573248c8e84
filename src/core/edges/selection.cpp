#include "core/edges/selection.h"

#include <algorithm>
#include <utility>

#include "core/common/algebra.h"
#include "core/edges/greedy.h"
#include "core/projection/cone.h"

namespace conemix {
namespace {

// Removes candidates one at a time. A ray's angle can only grow as the cone
// shrinks, so a node's error is at least that of the rays already outside plus,
// for as many candidates as must still go, the least that each would cost if
// it alone went. The second term is what makes the bound bite.
class BranchAndBound {
  public:
    BranchAndBound(SubsetScorer& scorer, Subset incumbent)
        : scorer_(scorer), best_(std::move(incumbent)) {}

    Subset run(const Indices& candidates) {
        path_.resize(candidates.size() + 1);
        for (Node& node : path_) node.own.resize(scorer_.nRays());
        Node& root = path_.front();
        root.allowed = root.open = candidates;
        for (Index j = 0; j < scorer_.nRays(); ++j) {
            scorer_.refit(j, candidates, root.own[j]);
            root.fits.push_back(&root.own[j]);
            if (!has(candidates, j)) root.outside.push_back(j);
        }
        if (nToRemove(root) > 0) search(0);
        return best_;
    }

  private:
    struct Node {
        Indices allowed;  // the candidates not yet removed
        Indices open;     // those of them that may still be
        Indices outside;
        // Each ray's fit, in `own` or, if unchanged, in an ancestor's.
        std::vector<const RayFit*> fits;
        std::vector<RayFit> own;
    };

    [[nodiscard]] Index nToRemove(const Node& node) const {
        return sizeOf(node.allowed) - sizeOf(best_.index);
    }

    // With the open candidates sorted by cost, each child fixes the dearest one
    // to be removed. Bounds then rise from child to child.
    void search(Index depth) {  // NOLINT(misc-no-recursion)
        Node& node = path_[depth];
        const auto cost = [&](Index j) { return node.fits[j]->cost; };
        std::sort(node.open.begin(), node.open.end(), [&](Index a, Index b) {
            return std::pair(cost(a), a) < std::pair(cost(b), b);
        });
        const Index nCheaper = nToRemove(node) - 1;
        double common = 0;
        for (const Index j : node.outside) common += cost(j);
        for (Index i = 0; i < nCheaper; ++i) common += cost(node.open[i]);

        Node& child = path_[depth + 1];
        for (Index last = nCheaper; last < sizeOf(node.open); ++last) {
            const double bound = common + cost(node.open[last]);
            if (bound >= best_.error || !scorer_.spend()) return;
            if (last == nCheaper || nCheaper == 0) {
                scoreLeaf(node, last, bound, child);
            } else if (descend(node, last, bound, child)) {
                search(depth + 1);
            }
        }
    }

    // The child that removes the cheapest candidates and `last`, and is final.
    void scoreLeaf(const Node& node, Index last, double bound, Node& leaf) {
        leaf.outside.assign(node.open.begin(),
                            node.open.begin() + nToRemove(node) - 1);
        leaf.outside.push_back(node.open[last]);
        leaf.allowed = node.allowed;
        for (const Index j : leaf.outside) removeItem(leaf.allowed, j);
        for (const Indices* rays :
             {&std::as_const(leaf.outside), &node.outside}) {
            for (const Index j : *rays) {
                RayFit& fit = leaf.own[j] = *node.fits[j];
                bool changed = false;
                for (const Index gone : leaf.outside) {
                    changed = fit.support.drop(gone) || changed;
                }
                if (changed) scorer_.refit(j, leaf.allowed, fit);
                bound += fit.cost - node.fits[j]->cost;
                if (bound >= best_.error) return;
            }
        }
        best_ = {leaf.allowed, bound};
    }

    // Sets up the child that removes `last`, unless it proves hopeless.
    bool descend(const Node& node, Index last, double bound, Node& child) {
        const Index gone = node.open[last];
        child.allowed = node.allowed;
        removeItem(child.allowed, gone);
        child.fits = node.fits;
        const auto rise = [&](Index j) {
            child.fits[j] = &scorer_.refitWithout(gone, j, child.allowed,
                                                  *node.fits[j], child.own[j]);
            return child.fits[j]->cost - node.fits[j]->cost;
        };
        for (const Index j : node.outside) {
            bound += rise(j);
            if (bound >= best_.error) return false;
        }
        child.outside = node.outside;
        child.outside.push_back(gone);
        child.open.assign(node.open.begin(), node.open.begin() + last);
        for (const Index j : child.open) rise(j);
        return true;
    }

    SubsetScorer& scorer_;
    Subset best_;
    std::vector<Node> path_;
};

}  // namespace

std::vector<Selection> selectEdges(const MatrixView& rays,
                                   const VectorView& weights, const Indices& ks,
                                   const Indices& candidates,
                                   double maxEvaluations, Workers& workers) {
    const Matrix units = unitColumns(rays);
    const Matrix gram = units.transpose() * units;
    std::vector<Selection> selections(ks.size());
    workers.forEach(sizeOf(ks), [&](Index i) {
        if (ks[i] > sizeOf(candidates)) return;
        SubsetScorer scorer(gram, units.rows(), weights, maxEvaluations,
                            workers);
        Subset best = greedySubset(scorer, candidates, ks[i]);
        if (!scorer.overspent()) {
            best = BranchAndBound(scorer, best).run(candidates);
        }
        std::sort(best.index.begin(), best.index.end());
        // The error is reported at the full precision of the exact solver.
        const Cone cone(columnsOf(units, best.index), units.cols());
        selections[i] = {best.index, cone.project(units).angle.dot(weights),
                         !scorer.overspent()};
    });
    return selections;
}

}  // namespace conemix
