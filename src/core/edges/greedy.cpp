#include "core/edges/greedy.h"

#include <utility>

namespace conemix {
namespace {

// Swaps that gain less than rounding error could go on for ever.
constexpr double kRealGain = 1 - 1e-9;

// A subset, and every ray's projection onto its other members.
class GreedySearch {
  public:
    GreedySearch(SubsetScorer& scorer, Indices candidates)
        : scorer_(scorer), kept_(std::move(candidates)), fits_(scorer.nRays()) {
        for (Index j = 0; j < scorer.nRays(); ++j) {
            scorer_.refit(j, kept_, fits_[j]);
        }
    }

    [[nodiscard]] Subset subset() const {
        double error = 0;
        for (Index j = 0; j < sizeOf(fits_); ++j) {
            if (!has(kept_, j)) error += fits_[j].cost;
        }
        return {kept_, error};
    }

    // Drops, one at a time, the member that the others stand in for best.
    void shrinkTo(Index k) {
        while (sizeOf(kept_) > k) {
            scorer_.checkpoint();
            drop(*std::min_element(kept_.begin(), kept_.end(),
                                   [&](Index a, Index b) {
                                       return fits_[a].cost < fits_[b].cost;
                                   }));
        }
    }

    // Replaces `member` by the best candidate, which may be itself.
    bool replace(Index member, const Indices& candidates) {
        double least = kRealGain * subset().error;
        Index best = member;
        drop(member);
        Indices outside = firstIndices(sizeOf(fits_));
        for (const Index j : kept_) removeItem(outside, j);
        for (const Index added : candidates) {
            if (added == member || has(kept_, added)) continue;
            if (!scorer_.spend()) break;
            const double error = errorWith(added, outside, least);
            if (error < least) {
                least = error;
                best = added;
            }
        }
        add(best);
        return best != member;
    }

  private:
    void drop(Index member) {
        removeItem(kept_, member);
        for (Index j = 0; j < sizeOf(fits_); ++j) {
            if (fits_[j].support.drop(member))
                scorer_.refit(j, kept_, fits_[j]);
        }
    }

    void add(Index member) {
        kept_.push_back(member);
        for (Index j = 0; j < sizeOf(fits_); ++j) {
            if (j != member && scorer_.gainsFrom(member, j, fits_[j])) {
                scorer_.refit(j, kept_, fits_[j]);
            }
        }
    }

    // Gives up once the error has passed `limit`.
    double errorWith(Index added, const Indices& outside, double limit) {
        double error = 0;
        gaining_.clear();
        for (const Index j : outside) {
            if (j == added) continue;
            if (scorer_.gainsFrom(added, j, fits_[j])) {
                gaining_.push_back(j);
            } else {
                error += fits_[j].cost;
            }
        }
        kept_.push_back(added);
        for (const Index j : gaining_) {
            if (error >= limit) break;
            scratch_ = fits_[j];
            scorer_.refit(j, kept_, scratch_);
            error += scratch_.cost;
        }
        kept_.pop_back();
        return error;
    }

    SubsetScorer& scorer_;
    Indices kept_;
    std::vector<RayFit> fits_;
    Indices gaining_;
    RayFit scratch_;
};

}  // namespace

Subset greedySubset(SubsetScorer& scorer, const Indices& candidates, Index k) {
    GreedySearch search(scorer, candidates);
    search.shrinkTo(k);
    // A member that has had its turn moves to the back of the subset.
    for (Index unchanged = 0; unchanged < k && !scorer.overspent();) {
        const Index member = search.subset().index.front();
        unchanged = search.replace(member, candidates) ? 1 : unchanged + 1;
    }
    return search.subset();
}

}  // namespace conemix
