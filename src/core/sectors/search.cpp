#include "core/sectors/search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/sectors/bounds.h"
#include "core/sectors/membership.h"
#include "core/sectors/rays.h"

namespace conemix {

Directions::Directions(const Matrix& units, Vector squaredLengths)
    : centre(units.rowwise().mean()),
      offsets((units.colwise() - centre).cast<float>()),
      squaredOffsets(offsets.colwise().squaredNorm()),
      weights(std::move(squaredLengths)) {}

namespace {

// Chords shorter than this are within the rounding of the kernels' scores.
constexpr double kSquaredChordResolution = 1e-6;

// Among the points that their sectors can spare; -1 if all lie on their rays.
Index worstFittedPoint(const Directions& directions, const Rays& rays,
                       const Membership& members) {
    Index worst = -1;
    double largest = 0;
    for (Index n = 0; n < directions.offsets.cols(); ++n) {
        const int own = members.sectors()[n];
        const double resolution =
            kSquaredChordResolution * directions.squaredOffsets[n];
        if (members.size(own) < 2 || rays.squaredChord(n, own) <= resolution) {
            continue;
        }
        if (rays.distortion(n, own) > largest) {
            largest = rays.distortion(n, own);
            worst = n;
        }
    }
    return worst;
}

void refillEmptySectors(const Directions& directions, const Rays& rays,
                        Membership& members, Bounds& bounds) {
    for (int j = 0; j < rays.count(); ++j) {
        if (members.size(j) > 0) continue;
        const Index worst = worstFittedPoint(directions, rays, members);
        if (worst < 0) return;
        members.restart(j, worst);
        bounds.unsettle(worst);
    }
}

// One power step towards each sector's principal eigenvector.
void moveRays(const Membership& members, const Pace& pace, Rays& rays,
              Bounds& bounds) {
    std::vector<float> steps(rays.count(), 0);
    Vector pull;
    for (Index j = 0; j < rays.count(); ++j) {
        if (members.size(j) == 0) continue;
        members.sumPulls(j, pull);
        steps[j] = pace.caution * rays.turn(j, pull, pace.relaxation);
    }
    bounds.noteSteps(std::move(steps));
}

// Gives a batch of points their nearest rays, and returns how many moved.
Index movePoints(const int* points, Index count, const NearestRays& nearest,
                 Membership& members, Bounds& bounds) {
    Index moved = 0;
    for (Index i = 0; i < count; ++i) {
        bounds.noteLead(points[i], nearest.ray(i), nearest.lead(i));
        // A tie that rounding breaks either way is no reason to go on.
        if (members.assign(points[i], nearest.ray(i),
                           nearest.squaredChord(i))) {
            moved += static_cast<Index>(nearest.lead(i) > 0);
        }
    }
    return moved;
}

Partition toPartition(const Rays& rays, const Membership& members) {
    Partition found{rays.units(), members.sectors(), 0};
    for (Index n = 0; n < sizeOf(found.sector); ++n) {
        found.distortion += rays.distortion(n, found.sector[n]);
    }
    return found;
}

}  // namespace

Partition searchSectors(const Directions& directions, const Matrix& starts,
                        const Pace& pace, const AssignKernel& kernel,
                        Workers& workers) {
    const Index nPoints = directions.offsets.cols();
    Rays rays(directions, starts);
    NearestRays nearest(directions, kernel);
    Membership members(directions, rays.count());
    Bounds bounds(nPoints, rays.count());
    std::vector<int> unsettled(nPoints);
    const auto assignFirst = [&](Index count) {
        Index moved = 0;
        for (Index start = 0; start < count; start += NearestRays::kBatch) {
            workers.checkpoint();
            const int* batch = &unsettled[start];
            const Index length = std::min(NearestRays::kBatch, count - start);
            nearest.find(batch, length, rays);
            moved += movePoints(batch, length, nearest, members, bounds);
        }
        return moved;
    };

    std::iota(unsettled.begin(), unsettled.end(), 0);
    assignFirst(nPoints);
    const double enough = pace.tolerance * static_cast<double>(nPoints);
    bool fresh = false;
    for (int iteration = 0; iteration < pace.maxIterations; ++iteration) {
        refillEmptySectors(directions, rays, members, bounds);
        moveRays(members, pace, rays, bounds);
        const Index moved = assignFirst(
            bounds.listUnsettled(members.sectors().data(), unsettled.data()));
        const bool settled = static_cast<double>(moved) <= enough;
        // An exact run ends only once it is settled with up-to-date pulls.
        if (settled && (fresh || pace.tolerance > 0)) break;
        if (settled) members.refresh(rays);
        fresh = settled;
    }
    return toPartition(rays, members);
}

}  // namespace conemix
