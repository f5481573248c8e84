#ifndef CONEMIX_COMMON_RANDOM_H
#define CONEMIX_COMMON_RANDOM_H

#include <cstdint>
#include <random>
#include <utility>

#include "core/common/types.h"

namespace conemix {

using Seed = std::uint64_t;

// The standard fixes an engine's output but not its distributions', so draws
// are derived here to be the same with every compiler.
class Random {
  public:
    explicit Random(Seed seed) : engine_(seed) {}

    // One seed per task, drawn before any thread starts.
    std::vector<Seed> seeds(Index count) {
        std::vector<Seed> drawn(count);
        for (Seed& seed : drawn) seed = engine_();
        return drawn;
    }

    // The modulo bias is below 2^-32 for any size that R can index.
    Index below(Index bound) {
        return static_cast<Index>(engine_() % static_cast<Seed>(bound));
    }

    // `count` of 0, ..., size - 1 without replacement, in random order.
    Indices sample(Index size, Index count) {
        Indices pool = firstIndices(size);
        for (Index i = 0; i < count; ++i) {
            std::swap(pool[i], pool[i + below(size - i)]);
        }
        pool.resize(count);
        return pool;
    }

  private:
    std::mt19937_64 engine_;
};

}  // namespace conemix

#endif
