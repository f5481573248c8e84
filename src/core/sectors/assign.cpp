#include "core/sectors/assign.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

// GCC on Windows does not align the stack for registers wider than 16 bytes.
#if defined(__x86_64__) && !defined(_WIN32)
#define CONEMIX_X86_KERNELS
#endif

namespace conemix {
namespace {

using Offset = std::ptrdiff_t;

// The compiler's generic vectors become SSE2, NEON, AVX2 or AVX-512 code,
// according to the function that they are inlined into.
template <int Bytes>
struct Simd {
    // GCC ignores a dependent vector_size on an alias declaration.
    // NOLINTBEGIN(modernize-use-using)
    typedef float Floats __attribute__((vector_size(Bytes)));
    typedef int Ints __attribute__((vector_size(Bytes)));
    // NOLINTEND(modernize-use-using)
};

// The two best scores so far, for one point per lane.
template <int Bytes>
struct Lanes {
    using Floats = typename Simd<Bytes>::Floats;
    using Ints = typename Simd<Bytes>::Ints;
    static constexpr Offset kWidth = Bytes / sizeof(float);

    Floats nearestScore = Floats{} + std::numeric_limits<float>::max();
    Floats secondScore = nearestScore;
    Ints nearest = {};

    [[gnu::always_inline]] void offer(const Floats& score, int centre) {
        const Floats loser = score > nearestScore ? score : nearestScore;
        nearest = score < nearestScore ? Ints{} + centre : nearest;
        secondScore = loser < secondScore ? loser : secondScore;
        nearestScore = score < nearestScore ? score : nearestScore;
    }

    [[gnu::always_inline]] void store(const AssignTask& task,
                                      Offset start) const {
        std::memcpy(task.nearest + start, &nearest, Bytes);
        std::memcpy(task.nearestScore + start, &nearestScore, Bytes);
        std::memcpy(task.secondScore + start, &secondScore, Bytes);
    }
};

// Four coordinates of four points, written out coordinate by coordinate.
[[gnu::always_inline]] inline void transposeQuads(
    const std::array<const float*, 4>& point, Offset d, float* out,
    Offset stride) {
    Eigen::Matrix4f block;
    block << Eigen::Vector4f::Map(point[0] + d),
        Eigen::Vector4f::Map(point[1] + d), Eigen::Vector4f::Map(point[2] + d),
        Eigen::Vector4f::Map(point[3] + d);
    block.transposeInPlace();
#pragma GCC unroll 4
    for (Offset i = 0; i < 4; ++i) {
        Eigen::Vector4f::Map(out + (d + i) * stride) = block.col(i);
    }
}

// Transposes `Width` points so that each has a lane. The last point fills any
// spare lanes.
template <Offset Width>
[[gnu::always_inline]] inline void gatherTile(const AssignTask& task,
                                              Offset start, float* tile) {
    const Offset dim = task.dim;
    for (Offset lane = 0; lane < Width; lane += 4) {
        std::array<const float*, 4> point{};
#pragma GCC unroll 4
        for (Offset i = 0; i < 4; ++i) {
            const Offset at = std::min(start + lane + i, task.nPoints - 1);
            point[i] = task.points + task.which[at] * dim;
        }
        Offset d = 0;
        for (; d + 4 <= dim; d += 4)
            transposeQuads(point, d, tile + lane, Width);
        for (; d < dim; ++d) {
#pragma GCC unroll 4
            for (Offset i = 0; i < 4; ++i) {
                tile[d * Width + lane + i] = point[i][d];
            }
        }
    }
}

// Two vectors of points against a group of centres keeps ten sums in
// registers, enough to hide the latency of a multiply-add.
template <int Bytes>
[[gnu::always_inline]] inline void scoreGroup(const AssignTask& task,
                                              const float* tile, int first,
                                              Lanes<Bytes>& low,
                                              Lanes<Bytes>& high) {
    using Floats = typename Lanes<Bytes>::Floats;
    constexpr Offset kWidth = Lanes<Bytes>::kWidth;
    // std::array would drop the vector attribute.
    Floats lowScore[kCentreGroup];   // NOLINT(modernize-avoid-c-arrays)
    Floats highScore[kCentreGroup];  // NOLINT(modernize-avoid-c-arrays)
#pragma GCC unroll 5
    for (int c = 0; c < kCentreGroup; ++c) {
        const Floats bias = Floats{} + task.bias[first + c];
        lowScore[c] = bias;
        highScore[c] = bias;
    }
    const float* centres = task.centres + first * task.dim;
    for (Offset d = 0; d < task.dim; ++d) {
        Floats lowPoints;
        Floats highPoints;
        std::memcpy(&lowPoints, tile + 2 * d * kWidth, Bytes);
        std::memcpy(&highPoints, tile + (2 * d + 1) * kWidth, Bytes);
#pragma GCC unroll 5
        for (int c = 0; c < kCentreGroup; ++c) {
            const float coordinate = centres[c * task.dim + d];
            lowScore[c] -= lowPoints * coordinate;
            highScore[c] -= highPoints * coordinate;
        }
    }
#pragma GCC unroll 5
    for (int c = 0; c < kCentreGroup; ++c) {
        low.offer(lowScore[c], first + c);
        high.offer(highScore[c], first + c);
    }
}

template <int Bytes>
[[gnu::always_inline]] inline void assignByTiles(const AssignTask& task) {
    constexpr Offset kWidth = Lanes<Bytes>::kWidth;
    std::vector<float> tile(task.dim * 2 * kWidth);
    for (Offset start = 0; start < task.nPoints; start += 2 * kWidth) {
        gatherTile<2 * kWidth>(task, start, tile.data());
        Lanes<Bytes> low;
        Lanes<Bytes> high;
        for (int first = 0; first < task.nCentres; first += kCentreGroup) {
            scoreGroup(task, tile.data(), first, low, high);
        }
        low.store(task, start);
        high.store(task, start + kWidth);
    }
}

[[gnu::flatten]] void assignPortable(const AssignTask& task) {
    assignByTiles<16>(task);
}

#ifdef CONEMIX_X86_KERNELS
[[gnu::flatten, gnu::target("avx2,fma")]] void assignAvx2(
    const AssignTask& task) {
    assignByTiles<32>(task);
}

[[gnu::flatten, gnu::target("avx512f")]] void assignAvx512(
    const AssignTask& task) {
    assignByTiles<64>(task);
}
#endif

std::vector<AssignKernel> detectKernels() {
    std::vector<AssignKernel> kernels;
#ifdef CONEMIX_X86_KERNELS
    if (__builtin_cpu_supports("avx512f")) {
        kernels.push_back({"avx512", assignAvx512});
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        kernels.push_back({"avx2", assignAvx2});
    }
#endif
    kernels.push_back({"portable", assignPortable});
    return kernels;
}

}  // namespace

const std::vector<AssignKernel>& assignKernels() {
    static const std::vector<AssignKernel> kernels = detectKernels();
    return kernels;
}

}  // namespace conemix
