#include "core/reference/agreement.h"

#include "core/reference/sample.h"

namespace conemix {
namespace {

// A feature this many times above its fitted value comes from another source.
constexpr double kOutlyingFold = 20;

// Counts show in a step that more than one feature has.
double countErrorOf(const Sample& sample, Index nMarkers) {
    const double count = sample.oneCount();
    if (count == 0 || (sample.values() == count).count() < 2) return 0;
    const auto markers = sample.values().head(sample.measuredAmong(nMarkers));
    return 1 / std::sqrt(markers.sum() / count + 1);
}

}  // namespace

Agreement compareWithFit(const MatrixView& x, const Reference& reference,
                         const MatrixView& amounts, Workers& workers) {
    const Vector zeros = Vector::Zero(x.cols());
    Agreement all{zeros, zeros, zeros,
                  zeros, zeros, Matrix::Zero(x.cols(), amounts.cols())};
    workers.forEach(x.cols(), [&](Index n) {
        const Sample sample(x.col(n), reference.rows, reference.profiles);
        if (sample.isEmpty()) return;
        const Array& values = sample.values();
        all.profileSums.row(n) = sample.profiles().colwise().sum();
        all.countError[n] = countErrorOf(sample, reference.nMarkers);

        const Array fitted =
            sample.profiles() * (amounts.row(n).transpose() / sample.unit());
        const double middle = quantileOf(fitted, 0.5);
        // Noise grows with the signal, from a floor around the median feature.
        const double floor = std::max(middle, 1e-3 * fitted.mean()) +
                             kFewCounts * sample.oneCount();
        if (floor == 0) return;
        all.cappedTotal[n] =
            values.min(kOutlyingFold * (fitted + floor)).sum() * sample.unit();
        Array ratios((fitted >= middle).count());
        for (Index i = 0, next = 0; i < fitted.size(); ++i) {
            if (fitted[i] < middle) continue;
            ratios[next++] =
                std::log((values[i] + floor) / (fitted[i] + floor));
        }
        all.decile[n] = quantileOf(ratios, 0.1);
        all.median[n] = quantileOf(ratios, 0.5);
        all.mismatch[n] = scatterOf(ratios - all.median[n]);
    });
    return all;
}

}  // namespace conemix
