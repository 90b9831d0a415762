// SPDX-License-Identifier: LGPL-2.1-or-later
#include "filter/workers.h"

#include <exception>

#include "raw/log.h"

#include "glue/property.h"

namespace bayerpacked {

GParamSpec* threads_spec() {
  return g_param_spec_uint(
      "n-threads", "Threads",
      "Maximum number of threads to share a frame's rows (0 = one for each CPU)", 0, G_MAXUINT, 1,
      kWhilePlaying);
}

size_t threads_for(unsigned setting) {
  constexpr unsigned kMaxThreads = 32;
  return std::min(setting != 0 ? setting : g_get_num_processors(), kMaxThreads);
}

Workers::Workers(size_t bands) : extra_bands_(bands > 1 ? bands - 1 : 0) {
  try {
    while (threads_.size() < extra_bands_)
      threads_.emplace_back([this] { serve(); });
  } catch (const std::exception& error) {
    BAYERPACKED_LOG(render, info, "going on with ", threads_.size() + 1, " of ", bands,
                    " threads, since no more can be created: ", error.what());
  }
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_)
    thread.join();
}

void Workers::run(Call call, const void* job) {
  if (extra_bands_ == 0) {
    call(job, 0);
    return;
  }
  std::unique_lock lock(mutex_);
  call_ = call;
  job_ = job;
  unclaimed_ = unfinished_ = extra_bands_;
  lock.unlock();
  wake_.notify_all();
  call(job, 0);
  lock.lock();
  const bool lacks_threads = threads_.size() < extra_bands_;
  while (lacks_threads && unclaimed_ > 0)
    run_unclaimed_band(lock);
  done_.wait(lock, [this] { return unfinished_ == 0; });
}

void Workers::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return stopping_ || unclaimed_ > 0; });
    if (stopping_)
      return;
    run_unclaimed_band(lock);
  }
}

void Workers::run_unclaimed_band(std::unique_lock<std::mutex>& lock) {
  const size_t band = unclaimed_--;
  lock.unlock();
  call_(job_, band);
  lock.lock();
  if (--unfinished_ == 0)
    done_.notify_one();
}

void Workers::run_and_rethrow(const std::function<void(size_t band)>& job) {
  std::vector<std::exception_ptr> faults(extra_bands_ + 1);
  run([&](size_t band) {
    try {
      job(band);
    } catch (...) {
      faults[band] = std::current_exception();
    }
  });
  for (const std::exception_ptr& fault : faults) {
    if (fault)
      std::rethrow_exception(fault);
  }
}

}  // namespace bayerpacked
