#ifndef CONEMIX_COMMON_WORKERS_H
#define CONEMIX_COMMON_WORKERS_H

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "core/common/types.h"

namespace conemix {

// Runs independent tasks on threads that live only for one loop, so a fork
// never inherits a pool and no thread outlives a call.
class Workers {
  public:
    // Receives the number of steps finished so far, and throws to stop the
    // work. It is only ever called on the thread that made the Workers.
    using Monitor = std::function<void(Index)>;

    explicit Workers(int nThreads, Monitor monitor = nullptr);

    // Calls task(0), ..., task(count - 1) and rethrows the first exception
    // once every thread has ended. A nested loop runs on its caller's thread.
    void forEach(Index count, const std::function<void(Index)>& task);

    // Calls task(start, length) over consecutive ranges that cover `count`.
    // The ranges do not depend on the number of threads.
    void forEachRange(Index count, Index length,
                      const std::function<void(Index, Index)>& task);

    // Long tasks call this often; it throws if the work has been stopped.
    void checkpoint();

    void finishStep() { ++steps_; }

  private:
    using Clock = std::chrono::steady_clock;

    void runOnThreads(Index count, const std::function<void(Index)>& task);

    int nThreads_;
    Monitor monitor_;
    std::thread::id owner_ = std::this_thread::get_id();
    Clock::time_point lastReport_ = Clock::now();
    bool inLoop_ = false;
    std::atomic<bool> stopped_{false};
    std::atomic<Index> steps_{0};
};

}  // namespace conemix

#endif
