#include "select.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "algebra.h"
#include "cone.h"
#include "factors.h"

namespace conemix {
namespace {

// One ray's projection onto the cone of some rays other than itself.
struct RayFit {
    Support support;
    double cost = 0;  // its term of Eq. 10
};

Indices without(Indices items, Index item) {
    items.erase(std::remove(items.begin(), items.end(), item), items.end());
    return items;
}

bool has(const Indices& items, Index item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

class RayFitter {
  public:
    RayFitter(const Matrix& gram, Index rank, const VectorView& weights)
        : gram_(gram), weights_(weights), solver_(GramFactor(gram, rank)) {}

    [[nodiscard]] Index nRays() const { return gram_.cols(); }

    // Starts from whatever part of the fit is still allowed.
    void refit(Index ray, const Indices& generators, RayFit& fit) {
        allowed_.clear();
        for (const Index i : generators) {
            if (i != ray) allowed_.push_back(i);
        }
        for (Index p = sizeOf(fit.support.index) - 1; p >= 0; --p) {
            if (!has(allowed_, fit.support.index[p])) fit.support.erase(p);
        }
        solver_.factor().setTarget(gram_.col(ray).data());
        solver_.solve(allowed_, fit.support);
        const double inside = solver_.factor().squaredProjection();
        fit.cost = weights_[ray] * projectionAngle(inside, 1 - inside);
    }

  private:
    const Matrix& gram_;
    Vector weights_;
    ActiveSet<GramFactor> solver_;
    Indices allowed_;
};

struct Subset {
    Indices index;
    double error = std::numeric_limits<double>::infinity();
};

class BranchAndBound {
  public:
    BranchAndBound(RayFitter& fitter, Index k, double maxEvaluations,
                   Workers& workers)
        : fitter_(fitter), k_(k), budget_(maxEvaluations), workers_(workers) {}

    Selection run(const Indices& candidates) {
        levels_.resize(candidates.size() + 2);
        Node& root = levels_[0];
        root.own.resize(fitter_.nRays());
        for (Index j = 0; j < fitter_.nRays(); ++j) {
            fitter_.refit(j, candidates, root.own[j]);
            root.fits.push_back(&root.own[j]);
            if (!has(candidates, j)) root.outside.push_back(j);
        }
        root.allowed = root.open = candidates;
        search(0);
        std::sort(best_.index.begin(), best_.index.end());
        return {best_.index, best_.error, budget_ >= 0};
    }

  private:
    struct Node {
        Indices allowed, open, outside;
        std::vector<const RayFit*> fits;
        std::vector<RayFit> own;
    };

    void sortOpen(Node& node) {
        std::sort(node.open.begin(), node.open.end(), [&](Index a, Index b) {
            return std::pair(node.fits[a]->cost, a) <
                   std::pair(node.fits[b]->cost, b);
        });
    }

    void search(Index depth) {
        Node& node = levels_[depth];
        sortOpen(node);
        const Index nDrop = sizeOf(node.allowed) - k_;
        double bound = 0;
        for (const Index j : node.outside) bound += node.fits[j]->cost;
        for (Index i = 0; i < nDrop; ++i)
            bound += node.fits[node.open[i]]->cost;
        if (bound >= best_.error) return;
        if (nDrop == 0) {
            best_ = {node.allowed, bound};
            return;
        }
        // keep open[nDrop..], then release them one at a time
        Node& child = levels_[depth + 1];
        child.own.resize(fitter_.nRays());
        for (Index last = nDrop - 1; last < sizeOf(node.open); ++last) {
            if (budget_ < 0 && !best_.index.empty()) return;
            const bool leaf = last == nDrop - 1;
            double b = bound - node.fits[node.open[nDrop - 1]]->cost +
                       node.fits[node.open[last]]->cost;
            if (b >= best_.error) return;
            --budget_;
            workers_.checkpoint();
            child.fits = node.fits;
            child.outside = node.outside;
            child.allowed = node.allowed;
            const Index first = leaf ? 0 : last;
            child.open.assign(node.open.begin(), node.open.begin() + first);
            for (Index i = first; i <= last; ++i) {
                child.outside.push_back(node.open[i]);
                child.allowed = without(std::move(child.allowed), node.open[i]);
            }
            auto update = [&](Index j) {
                const RayFit& old = *node.fits[j];
                if (!leaf && !old.support.contains(node.open[last])) return 0.0;
                child.own[j] = old;
                fitter_.refit(j, child.allowed, child.own[j]);
                child.fits[j] = &child.own[j];
                return child.own[j].cost - old.cost;
            };
            bool cut = false;
            for (const Index j : child.outside) {
                if ((b += update(j)) >= best_.error) {
                    cut = true;
                    break;
                }
            }
            if (cut) continue;
            for (const Index j : child.open) update(j);
            search(depth + 1);
        }
    }

    RayFitter& fitter_;
    Index k_;
    double budget_;
    Workers& workers_;
    Subset best_;
    std::vector<Node> levels_;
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
        RayFitter fitter(gram, units.rows(), weights);
        Selection found = BranchAndBound(fitter, ks[i], maxEvaluations, workers)
                              .run(candidates);
        const Cone cone(columnsOf(units, found.index), units.cols());
        found.error = cone.project(units).angle.dot(weights);
        selections[i] = std::move(found);
    });
    return selections;
}

}  // namespace conemix
