// Tests, against brute force, the parts of the core that R cannot see.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <string>

#include "core/bundles/neighbours.h"
#include "core/sectors/clustering.h"
#include "core/sectors/search.h"

namespace {

using namespace conemix;

constexpr double kSingle = 1e-5;
constexpr double kDouble = 1e-9;

// Noisy mixtures of three sources, one per column.
Matrix mixtures(Index dim, Index count) {
    return Matrix::Random(dim, 3).cwiseAbs() *
               Matrix::Random(3, count).cwiseAbs2() +
           0.05 * Matrix::Random(dim, count).cwiseAbs();
}

bool findsTwoNearest(const AssignKernel& kernel, Index dim) {
    constexpr int kPoints = 45;
    constexpr int kCentres = 3 * kCentreGroup;
    const Eigen::MatrixXf points = Eigen::MatrixXf::Random(dim, kPoints);
    const Eigen::MatrixXf centres = Eigen::MatrixXf::Random(dim, kCentres);
    const Eigen::VectorXf bias = centres.colwise().squaredNorm() / 2;
    std::vector<int> which(kPoints);
    for (int i = 0; i < kPoints; ++i) which[i] = kPoints - 1 - i;
    std::vector<int> nearest(kPoints + kWidestTile);
    std::vector<float> first(nearest.size());
    std::vector<float> second(nearest.size());
    kernel.run({dim, points.data(), which.data(), kPoints, centres.data(),
                bias.data(), kCentres, nearest.data(), first.data(),
                second.data()});
    for (int i = 0; i < kPoints; ++i) {
        std::vector<float> scores(kCentres);
        for (int j = 0; j < kCentres; ++j) {
            scores[j] = bias[j] - centres.col(j).dot(points.col(which[i]));
        }
        const float own = scores[nearest[i]];
        std::sort(scores.begin(), scores.end());
        if (own != scores[0] || !(std::abs(first[i] - scores[0]) < kSingle) ||
            !(std::abs(second[i] - scores[1]) < kSingle)) {
            return false;
        }
    }
    return true;
}

// Each point has its nearest ray, and a power step moves no ray.
bool isFixedPoint(const Matrix& points, const Matrix& rays,
                  const std::vector<int>& sector, double tolerance) {
    Matrix pulls = Matrix::Zero(rays.rows(), rays.cols());
    for (Index n = 0; n < points.cols(); ++n) {
        const Vector along = rays.transpose() * points.col(n);
        if (along[sector[n]] < (1 - tolerance) * along.maxCoeff()) return false;
        pulls.col(sector[n]) += along[sector[n]] * points.col(n);
    }
    return (pulls.colwise().normalized() - rays).norm() < tolerance;
}

bool clustersToFixedPoint(Index kernel, Index dim, Workers& workers) {
    const Matrix points = mixtures(dim, 1003);
    const Sectors found = clusterSectors(points, {13, 2, kernel}, 1, workers);
    return isFixedPoint(points, found.rays, found.sector, kDouble);
}

Partition searchFromFirst(const Matrix& points, const Pace& pace,
                          const AssignKernel& kernel, Workers& workers) {
    const Matrix units = points.colwise().normalized();
    return searchSectors({units, points.colwise().squaredNorm()},
                         units.leftCols(8), pace, kernel, workers);
}

// The polish in double precision would hide a fault of the fast search. Two
// equal starts leave it an empty sector to fill.
bool searchesToFixedPoint(const AssignKernel& kernel, Index dim,
                          Workers& workers) {
    Matrix points = mixtures(dim, 2500);
    points.col(1) = points.col(0);
    const Partition found = searchFromFirst(points, {}, kernel, workers);
    return isFixedPoint(points, found.rays, found.sector, 10 * kSingle);
}

bool neverRises(Pace pace, Workers& workers) {
    const Matrix points = mixtures(12, 600);
    std::vector<double> distortion;
    for (pace.maxIterations = 0; pace.maxIterations < 16;
         ++pace.maxIterations) {
        distortion.push_back(
            searchFromFirst(points, pace, assignKernels().front(), workers)
                .distortion);
    }
    const auto rises = [&](double before, double after) {
        return after - before > 1e-6 * distortion.front();
    };
    return distortion.back() < distortion.front() &&
           std::adjacent_find(distortion.begin(), distortion.end(), rises) ==
               distortion.end();
}

bool findsNeighbours(const Matrix& points, Index count, Workers& workers) {
    const Index coreSize = std::max<Index>(count / 3, 2);
    const Index first = std::max<Index>(coreSize / 5, 1);
    const Eigen::MatrixXf rows = points.transpose().cast<float>();
    const Neighbours neighbours(rows, coreSize, count);
    const auto found = neighbours.cores(workers);
    for (Index n = 0; n < points.cols(); ++n) {
        std::vector<double> distances(points.cols());
        for (Index m = 0; m < points.cols(); ++m) {
            distances[m] =
                (points.col(n) - points.col(m)).squaredNorm() /
                (points.col(n).squaredNorm() + points.col(m).squaredNorm());
        }
        std::vector<double> sorted = distances;
        std::sort(sorted.begin(), sorted.end());
        const auto logAt = [&](Index rank) {
            return std::log(std::max(sorted[rank], 1e-6));
        };
        double contrast = 0;
        for (Index i = first; i < coreSize; ++i) {
            contrast += logAt(count - 1) - logAt(i);
        }
        contrast /= static_cast<double>(coreSize - first);
        const auto isRight = [&](const Neighbourhood& around, Index size) {
            if (sizeOf(around.nearest) != size) return false;
            std::vector<bool> listed(points.cols());
            for (Index i = 0; i < size; ++i) {
                const Index m = around.nearest[i];
                if (listed[m] || std::abs(distances[m] - sorted[i]) > kSingle) {
                    return false;
                }
                listed[m] = true;
            }
            return around.nearest[0] == n &&
                   std::abs(around.contrast - contrast) < 1e-3;
        };
        if (!isRight(found[n], coreSize) ||
            !isRight(neighbours.around(n), count)) {
            return false;
        }
    }
    return true;
}

// Every eighth point is the same, which misleads a bound taken from a sample.
Matrix stridedCopies() {
    Matrix points = Matrix::Random(5, 200);
    for (Index n = 8; n < points.cols(); n += 8) points.col(n) = points.col(0);
    return points;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
    int passed = 0;
    int failed = 0;
    const auto expect = [&](bool holds, const std::string& what) {
        ++(holds ? passed : failed);
        if (!holds) std::cout << "FAILED: " << what << '\n';
    };
    Workers workers(2);
    for (Index k = 0; k < sizeOf(assignKernels()); ++k) {
        const AssignKernel& kernel = assignKernels()[k];
        for (const Index dim : {1, 3, 4, 21}) {
            expect(findsTwoNearest(kernel, dim),
                   kernel.name + " finds the two nearest centres");
        }
        for (const Index dim : {2, 5, 21}) {
            expect(searchesToFixedPoint(kernel, dim, workers),
                   kernel.name + " searches to a fixed point");
            expect(clustersToFixedPoint(k, dim, workers),
                   kernel.name + " clusters to a fixed point");
        }
    }
    for (int run = 0; run < 8; ++run) {
        expect(neverRises(run % 2 == 0 ? kBriskPace : Pace{}, workers),
               "the distortion never rises");
    }
    for (const Index count : {3, 7, 40, 200}) {
        expect(findsNeighbours(Matrix::Random(9, 203), count, workers),
               "the neighbours are the nearest");
        expect(findsNeighbours(stridedCopies(), count, workers),
               "the neighbours are the nearest among copies");
    }
    std::cout << "Kernels: " << passed << " hold, " << failed << " do not\n";
    return failed == 0 ? 0 : 1;
}
