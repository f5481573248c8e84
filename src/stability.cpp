#include "stability.h"

#include <algorithm>
#include <limits>

#include "algebra.h"
#include "match.h"

namespace conemix {
namespace {

double angleToRandomRays(const Matrix& mixing, const Matrix& rays,
                         Random& random) {
    const Indices drawn = random.sample(rays.cols(), mixing.cols());
    return matchColumns(mixing, columnsOf(rays, drawn)).angles.mean();
}

Trial compareHalves(const ConeFit& first, const ConeFit& second,
                    Random& random) {
    if (first.mixing.cols() == 0 || second.mixing.cols() == 0) {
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

std::vector<Trial> runTrial(Index nFeatures, const HalfFitter& fitHalf,
                            Seed seed) {
    Random random(seed);
    const Indices shuffled = random.sample(nFeatures, nFeatures);
    const auto fitRange = [&](Index start) {
        const auto begin = shuffled.begin() + start;
        Indices half(begin, begin + nFeatures / 2);
        std::sort(half.begin(), half.end());
        return fitHalf(half, random.seed());
    };
    const std::vector<ConeFit> first = fitRange(0);
    const std::vector<ConeFit> second = fitRange(nFeatures / 2);
    std::vector<Trial> byK;
    for (Index i = 0; i < sizeOf(first); ++i) {
        byK.push_back(compareHalves(first[i], second[i], random));
    }
    return byK;
}

}  // namespace

std::vector<std::vector<Trial>> runTrials(Index nFeatures,
                                          const HalfFitter& fitHalf,
                                          const std::vector<Seed>& seeds,
                                          Workers& workers) {
    std::vector<std::vector<Trial>> trials(seeds.size());
    workers.forEach(sizeOf(seeds), [&](Index trial) {
        trials[trial] = runTrial(nFeatures, fitHalf, seeds[trial]);
        workers.finishStep();
    });
    return trials;
}

}  // namespace conemix
