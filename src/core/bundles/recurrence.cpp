#include "core/bundles/recurrence.h"

#include <algorithm>
#include <cmath>

#include "core/bundles/markers.h"
#include "core/common/algebra.h"
#include "core/common/random.h"

namespace conemix {
namespace {

// Larger halves cost more, and choose much the same markers.
constexpr Index kLargestHalf = 64;

std::vector<Indices> markersIn(const Matrix& logs, const Index* samples,
                               Index nSamples, const Vector& levels,
                               const std::vector<Indices>& cores) {
    Matrix half(nSamples, logs.cols());
    for (Index n = 0; n < logs.cols(); ++n) {
        for (Index i = 0; i < nSamples; ++i) half(i, n) = logs(samples[i], n);
    }
    const Matrix scores =
        markerScores(dampedProfiles(half).profiles, levels, cores);
    std::vector<Indices> markers(cores.size());
    for (Index j = 0; j < scores.cols(); ++j) {
        markers[j] = orderOf(-scores.col(j), sizeOf(cores[j]));
    }
    return markers;
}

double shareInBoth(const Indices& first, const Indices& second) {
    double count = 0;
    for (const Index n : first) {
        count += std::count(second.begin(), second.end(), n);
    }
    return count / sizeOf(first);
}

// To first order, a ray is the constant plus its centred log profile.
double angleBetween(const Vector& first, const Vector& second) {
    const Vector a = (first.array() + 1).matrix().normalized();
    const Vector b = (second.array() + 1).matrix().normalized();
    return 2 * std::atan2((a - b).norm(), (a + b).norm());
}

}  // namespace

Recurrence compareHalves(const Matrix& logs, const Vector& levels,
                         const std::vector<Bundle>& bundles, Index nSplits,
                         Workers& workers) {
    std::vector<Indices> cores;
    cores.reserve(bundles.size());
    for (const Bundle& bundle : bundles) cores.push_back(bundle.core);
    const Index size = std::min(logs.rows() / 2, kLargestHalf);
    Recurrence found{Matrix(sizeOf(cores), nSplits),
                     Matrix(sizeOf(cores), nSplits)};
    workers.forEach(nSplits, [&](Index split) {
        const Indices drawn = Random(split).sample(logs.rows(), 2 * size);
        const auto first = markersIn(logs, drawn.data(), size, levels, cores);
        const auto second = markersIn(logs, &drawn[size], size, levels, cores);
        for (Index j = 0; j < sizeOf(cores); ++j) {
            found.shared(j, split) = shareInBoth(first[j], second[j]);
            found.angles(j, split) = angleBetween(meanProfile(logs, first[j]),
                                                  meanProfile(logs, second[j]));
        }
    });
    return found;
}

}  // namespace conemix
