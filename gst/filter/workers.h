// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <glib-object.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bayerpacked {

// The n-threads property, and how many threads a value of it stands for.
GParamSpec* threads_spec();
size_t threads_for(unsigned setting);

// Threads that wait for the bands of a frame. If the system refuses a thread, the others and the
// caller share its band, so a frame takes longer but comes out the same.
//
// Not a GstTaskPool: a task whose thread cannot be created stays in the pool's queue, and
// gst_task_pool_cleanup() then waits for it for ever. Pushing a task also allocates.
class Workers {
 public:
  explicit Workers(size_t bands);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  // Calls job(band) for every band, the first on this thread, and waits. The job must not throw,
  // and no band may wait for another.
  template <typename Job>
  void run(const Job& job) {
    run([](const void* self, size_t band) { (*static_cast<const Job*>(self))(band); }, &job);
  }

  // The same for a job that may throw. Once all bands have ended, it throws what one of them did.
  void run_and_rethrow(const std::function<void(size_t band)>& job);

 private:
  using Call = void (*)(const void* job, size_t band);

  void run(Call call, const void* job);
  void serve();
  void run_unclaimed_band(std::unique_lock<std::mutex>& lock);

  size_t extra_bands_;  // all but the first
  std::vector<std::thread> threads_;

  std::mutex mutex_;  // guards all below
  std::condition_variable wake_;
  std::condition_variable done_;
  Call call_ = nullptr;
  const void* job_ = nullptr;
  size_t unclaimed_ = 0;
  size_t unfinished_ = 0;
  bool stopping_ = false;
};

}  // namespace bayerpacked
