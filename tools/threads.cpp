// Drives every threaded part of the core, without R, for ThreadSanitizer.

#include <iostream>
#include <stdexcept>

#include "core/common/algebra.h"
#include "core/input/scan.h"
#include "core/methods/refined.h"
#include "core/projection/cone.h"
#include "core/projection/sources.h"
#include "core/stability/trials.h"

namespace {

using conemix::Index;
using conemix::Indices;
using conemix::Matrix;
using conemix::Seed;
using conemix::Vector;
using conemix::Workers;

constexpr Index kSamples = 12;
constexpr Index kFeatures = 3000;

conemix::Features toFeatures(Matrix points) {
    const Vector length = conemix::normalizeColumns(points);
    const Matrix axes =
        conemix::principalAxes(points, Vector::Ones(kFeatures)).vectors;
    return {axes.transpose() * points, Vector::Zero(kFeatures),
            length / length.maxCoeff(), kSamples, true};
}

double runEverything(const Matrix& points, const Matrix& mixing,
                     Workers& workers) {
    const Indices ks{2, 3, 4};
    const Matrix x = points.transpose();
    const Vector ones = Vector::Ones(kSamples);
    Matrix sources(kFeatures, mixing.cols());
    conemix::fitSources(x, mixing, {ones, 0.9}, sources, workers);
    double checksum =
        sources.sum() + conemix::projectOnCone(x, mixing, workers).angle.sum() +
        conemix::rowProducts(x, ones, mixing, workers).sum() +
        conemix::fitClassic(points, ks, {}, 1, workers).back().mixing.sum();

    const conemix::RefinedMethod refined(toFeatures(points), ks, {}, workers);
    const conemix::HalfFitter fitter = [&](const Indices& half, Seed seed) {
        return refined.fit(half, seed);
    };
    checksum += fitter(conemix::firstIndices(kFeatures), 1).back().mixing.sum();
    for (const auto& trial :
         conemix::runTrials(kFeatures, fitter, {1, 2, 3, 4}, workers)) {
        checksum += trial.back().between;
    }
    return checksum;
}

bool stopsWhenInterrupted(const Matrix& points, const Matrix& mixing) {
    Workers workers(4, [](Index) { throw std::runtime_error("interrupt"); });
    try {
        runEverything(points, mixing, workers);
    } catch (const std::runtime_error&) {
        return true;
    }
    return false;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
    const Matrix mixing = Matrix::Random(kSamples, 3).cwiseAbs();
    const Matrix points = mixing * Matrix::Random(3, kFeatures).cwiseAbs2() +
                          0.02 * Matrix::Random(kSamples, kFeatures).cwiseAbs();
    Workers one(1);
    Workers four(4);
    const bool agree = runEverything(points, mixing, one) ==
                       runEverything(points, mixing, four);
    const bool stops = stopsWhenInterrupted(points, mixing);
    std::cout << std::boolalpha << "1 and 4 threads agree: " << agree
              << "\nAn interrupt stops them: " << stops << '\n';
    return agree && stops ? 0 : 1;
}
