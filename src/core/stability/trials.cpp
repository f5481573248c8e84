#include "core/stability/trials.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <utility>

#include "core/common/algebra.h"
#include "core/stability/match.h"

namespace conemix {
namespace {

double angleToRandomRays(const Matrix& mixing, const Matrix& rays,
                         Random& random) {
    const Indices drawn = random.sample(rays.cols(), mixing.cols());
    return matchColumns(mixing, columnsOf(rays, drawn)).angles.mean();
}

Trial compareHalves(const ConeFit& first, const ConeFit& second,
                    Random& random) {
    if (first.mixing.cols() == 0 ||
        second.mixing.cols() != first.mixing.cols()) {
        const double missing = std::numeric_limits<double>::quiet_NaN();
        return {missing, missing, true, {}, {}};
    }
    const double oneWay = angleToRandomRays(first.mixing, second.rays, random);
    const double back = angleToRandomRays(second.mixing, first.rays, random);
    return {matchColumns(first.mixing, second.mixing).angles.mean(),
            (oneWay + back) / 2,
            first.selection.optimal && second.selection.optimal, first.mixing,
            second.mixing};
}

// Each half is a task of its own, so that threads finish close together.
struct Split {
    std::array<std::vector<ConeFit>, 2> fits;
    std::atomic<int> nFitted{0};
};

Indices halfOf(const Indices& shuffled, Index side) {
    const Index size = sizeOf(shuffled) / 2;
    Indices half(shuffled.begin() + side * size,
                 shuffled.begin() + (side + 1) * size);
    std::sort(half.begin(), half.end());
    return half;
}

}  // namespace

std::vector<std::vector<Trial>> runTrials(Index nFeatures,
                                          const Fitter& fitHalf,
                                          const std::vector<Seed>& seeds,
                                          Workers& workers) {
    std::vector<std::vector<Trial>> trials(seeds.size());
    std::vector<Split> splits(seeds.size());
    workers.forEach(2 * sizeOf(seeds), [&](Index task) {
        const Index trial = task / 2;
        const Index side = task % 2;
        // Both halves make the same draws, so either can finish the trial.
        Random random(seeds[trial]);
        const Indices half = halfOf(random.sample(nFeatures, nFeatures), side);
        Split& split = splits[trial];
        split.fits[side] = fitHalf(half, random.seeds(2)[side]);
        if (++split.nFitted < 2) return;
        const auto [first, second] = std::move(split.fits);
        for (Index i = 0; i < sizeOf(first); ++i) {
            trials[trial].push_back(compareHalves(first[i], second[i], random));
        }
        workers.finishStep();
    });
    return trials;
}

}  // namespace conemix
