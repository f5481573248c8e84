#include "core/sectors/clustering.h"

#include <algorithm>
#include <mutex>
#include <utility>

#include "core/common/algebra.h"
#include "core/sectors/search.h"

namespace conemix {
namespace {

constexpr double kRayTolerance = 1e-13;
constexpr double kCosineTolerance = 1e-15;
constexpr int kMaxPowerSteps = 5000;
constexpr Index kPointsPerTask = 512;

// Restarts only have to be ranked, so they run at a brisk pace and stop once
// nearly settled. The winner then goes on to its exact fixed point.
Partition bestOfRestarts(const Matrix& units, const Vector& weights,
                         const SectorOptions& options, Seed seed,
                         Workers& workers) {
    const AssignKernel& kernel = assignKernels()[options.kernel];
    const Directions directions(units, weights);
    const Index nSectors = std::min(options.nSectors, units.cols());
    const std::vector<Seed> seeds = Random(seed).seeds(options.nRestarts);
    Partition best;
    Index bestRestart = -1;
    std::mutex guard;
    workers.forEach(options.nRestarts, [&](Index restart) {
        const Indices starts =
            Random(seeds[restart]).sample(units.cols(), nSectors);
        Partition found = searchSectors(directions, columnsOf(units, starts),
                                        kBriskPace, kernel, workers);
        // Ties go to the earlier restart, whichever thread finishes first.
        const std::lock_guard<std::mutex> lock(guard);
        if (bestRestart < 0 || std::pair(found.distortion, restart) <
                                   std::pair(best.distortion, bestRestart)) {
            best = std::move(found);
            bestRestart = restart;
        }
    });
    return searchSectors(directions, best.rays, Pace{}, kernel, workers);
}

// Power iteration on the members themselves, so that no matrix of samples by
// samples is ever formed.
Vector principalRay(const Matrix& units, const Vector& weights,
                    const Indices& members, Vector ray, Workers& workers) {
    for (int step = 0; step < kMaxPowerSteps; ++step) {
        workers.checkpoint();
        Vector next = Vector::Zero(ray.size());
        for (const Index n : members) {
            next += weights[n] * units.col(n).dot(ray) * units.col(n);
        }
        if (next.isZero(0)) break;
        next.stableNormalize();
        const double change = (next - ray).norm();
        ray = next;
        if (change < kRayTolerance) break;
    }
    double side = 0;
    for (const Index n : members) {
        side += std::sqrt(weights[n]) * units.col(n).dot(ray);
    }
    return side < 0 ? Vector(-ray) : ray;
}

// Makes each ray its sector's principal eigenvector and drops empty sectors.
void fitRays(const Matrix& units, const Vector& weights, Partition& partition,
             Workers& workers) {
    std::vector<Indices> members(partition.rays.cols());
    for (Index n = 0; n < units.cols(); ++n) {
        members[partition.sector[n]].push_back(n);
    }
    Indices occupied;
    for (Index j = 0; j < sizeOf(members); ++j) {
        if (!members[j].empty()) occupied.push_back(j);
    }
    partition.rays = unitColumns(columnsOf(partition.rays, occupied));
    workers.forEach(sizeOf(occupied), [&](Index j) {
        const Indices& own = members[occupied[j]];
        partition.rays.col(j) =
            principalRay(units, weights, own, partition.rays.col(j), workers);
        for (const Index n : own) partition.sector[n] = static_cast<int>(j);
    });
}

// Rays that agree to within rounding count as tied, and the first takes the
// points, so that one direction never ends up as two sectors.
bool reassign(const Matrix& units, Partition& partition, Workers& workers) {
    std::atomic<bool> moved{false};
    const auto reassignRange = [&](Index start, Index length) {
        const Matrix cosines =
            partition.rays.transpose() * units.middleCols(start, length);
        for (Index i = 0; i < length; ++i) {
            const double enough = cosines.col(i).maxCoeff() - kCosineTolerance;
            int nearest = 0;
            while (cosines(nearest, i) < enough) ++nearest;
            if (std::exchange(partition.sector[start + i], nearest) !=
                nearest) {
                moved = true;
            }
        }
    };
    workers.forEachRange(units.cols(), kPointsPerTask, reassignRange);
    return moved;
}

}  // namespace

Sectors clusterSectors(Matrix points, const SectorOptions& options, Seed seed,
                       Workers& workers) {
    const Vector lengths = normalizeColumns(points);
    const Matrix& units = points;
    const Vector weights = (lengths / lengths.maxCoeff()).cwiseAbs2();
    Partition best = bestOfRestarts(units, weights, options, seed, workers);

    // The winner is finished in double precision.
    fitRays(units, weights, best, workers);
    for (int iteration = 0; iteration < Pace{}.maxIterations; ++iteration) {
        if (!reassign(units, best, workers)) break;
        fitRays(units, weights, best, workers);
    }

    Sectors sectors{std::move(best.rays), std::move(best.sector), {}, 0};
    sectors.size.setZero(sectors.rays.cols());
    for (Index n = 0; n < units.cols(); ++n) {
        const auto ray = sectors.rays.col(sectors.sector[n]);
        const double distance =
            lengths[n] * (units.col(n) - ray.dot(units.col(n)) * ray).norm();
        sectors.distortion += distance * distance;
        ++sectors.size[sectors.sector[n]];
    }
    return sectors;
}

}  // namespace conemix
