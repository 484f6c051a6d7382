// SPDX-License-Identifier: GPL-2.0
// The part of platform.h that sleeps, for an ordinary process.
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/platform.h"
#include "core/base/units.hpp"

struct alignas(smm::cache_line_size) smm_mutex : std::mutex {
    // Of those who found it taken. While the two differ, somebody waits.
    std::atomic<unsigned> waits_begun;
    std::atomic<unsigned> waits_ended;
};

struct smm_queue {
    std::mutex mutex;
    std::condition_variable changed;
};

struct smm_thread : std::jthread {
    using std::jthread::jthread;
};

smm_mutex* smm_mutex_create()
{
    return new (std::nothrow) smm_mutex;
}

void smm_mutex_destroy(smm_mutex* mutex)
{
    delete mutex;
}

void smm_mutex_lock(smm_mutex* mutex)
{
    if (mutex->try_lock())
        return;
    ++mutex->waits_begun;
    mutex->lock();
    ++mutex->waits_ended;
}

void smm_mutex_unlock(smm_mutex* mutex)
{
    mutex->unlock();
}

// A plain unlock and lock would have it back before the waiter had woken.
void smm_mutex_yield(smm_mutex* mutex)
{
    const unsigned ended = mutex->waits_ended;
    if (mutex->waits_begun == ended)
        return;
    mutex->unlock();
    while (mutex->waits_ended == ended)
        std::this_thread::yield();
    smm_mutex_lock(mutex);
}

smm_queue* smm_queue_create()
{
    return new (std::nothrow) smm_queue;
}

void smm_queue_destroy(smm_queue* queue)
{
    delete queue;
}

void smm_queue_wait(smm_queue* queue, bool (*ready)(void*), void* context)
{
    std::unique_lock lock(queue->mutex);
    queue->changed.wait(lock, [&] { return ready(context); });
}

void smm_queue_wake(smm_queue* queue)
{
    const std::lock_guard lock(queue->mutex);
    queue->changed.notify_all();
}

smm_thread* smm_thread_start(void (*run)(void*), void* context, const char*)
{
    try {
        return new smm_thread(run, context);
    } catch (const std::exception&) {
        return nullptr;
    }
}

void smm_thread_join(smm_thread* thread)
{
    delete thread;
}

bool smm_host_pause()
{
    std::this_thread::sleep_for(std::chrono::milliseconds(SMM_PAUSE_MS));
    return smm_host_yield();
}

const void* smm_host_task()
{
    static thread_local const char identity = 0;
    return &identity;
}
