#include "core/common/workers.h"

#include <algorithm>
#include <exception>
#include <future>
#include <mutex>
#include <utility>

namespace conemix {
namespace {

constexpr std::chrono::milliseconds kReportInterval{50};

// Unwinds the other threads' tasks once one has failed.
struct Stopped : std::exception {};

}  // namespace

Workers::Workers(int nThreads, Monitor monitor)
    : nThreads_(nThreads), monitor_(std::move(monitor)) {}

void Workers::checkpoint() {
    if (stopped_) throw Stopped();
    if (!monitor_ || std::this_thread::get_id() != owner_) return;
    const Clock::time_point now = Clock::now();
    if (now - lastReport_ < kReportInterval) return;
    lastReport_ = now;
    monitor_(steps_);
}

void Workers::forEach(Index count, const std::function<void(Index)>& task) {
    if (nThreads_ > 1 && count > 1 && !inLoop_) {
        runOnThreads(count, task);
        return;
    }
    for (Index i = 0; i < count; ++i) {
        checkpoint();
        task(i);
    }
}

void Workers::forEachRange(Index count, Index length,
                           const std::function<void(Index, Index)>& task) {
    forEach((count + length - 1) / length, [&](Index range) {
        const Index start = range * length;
        task(start, std::min(length, count - start));
    });
}

void Workers::runOnThreads(Index count,
                           const std::function<void(Index)>& task) {
    std::exception_ptr failure;
    std::once_flag firstFailure;
    const auto guarded = [&](const auto& action) {
        try {
            action();
        } catch (...) {
            std::call_once(firstFailure,
                           [&] { failure = std::current_exception(); });
            stopped_ = true;
        }
    };
    std::atomic<Index> next{0};
    const auto drain = [&] {
        for (Index i = next++; i < count; i = next++) {
            checkpoint();
            task(i);
        }
    };

    inLoop_ = true;
    std::vector<std::future<void>> helpers;
    guarded([&] {
        for (Index t = 1; t < std::min<Index>(nThreads_, count); ++t) {
            helpers.push_back(
                std::async(std::launch::async, [&] { guarded(drain); }));
        }
        drain();
    });
    for (const std::future<void>& helper : helpers) {
        while (helper.wait_for(kReportInterval) != std::future_status::ready) {
            guarded([&] { checkpoint(); });
        }
    }
    inLoop_ = false;
    if (failure) std::rethrow_exception(failure);
}

}  // namespace conemix
