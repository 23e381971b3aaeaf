// As much of CUDA as the kernels use, on one core of a CPU. Each thread is a coroutine that runs from barrier to
// barrier, in a shuffled order, and the blocks of a cooperative launch take turns at random.
//
// So it shows wrong logic and arithmetic, most missing barriers, and barriers that not all threads reach. It cannot
// show how a card orders its memory, or any speed.
#undef _FORTIFY_SOURCE  // which forbids a jump to another stack
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

namespace stand_in {

constexpr unsigned WARP_SIZE = 32, MOST_AT_ONCE = 512, STACK_BYTES = 1 << 16, GUARD_BYTES = 64;
constexpr unsigned char GARBAGE = 0xA5;
enum Fault { NONE, STUCK, DIVERGENT_BARRIER, BEYOND_SHARED_MEMORY };

typedef unsigned long long Word;
typedef void (*Kernel)(Word, Word);

// Where a warp or a block waits. A fast thread may post its next value while a slow one still reads, so there are two.
struct Meeting {
    unsigned arrivals, number;
    int line;
    Word posted[2][MOST_AT_ONCE];
};

struct Block {
    Meeting whole, warps[MOST_AT_ONCE / WARP_SIZE];
    unsigned index, running;
    unsigned char *shared;
};

struct Thread {
    jmp_buf paused;
    bool exists, is_running;
};

struct Index {
    unsigned x;
};

static Index threadIdx, blockIdx, blockDim;
static Thread threads[MOST_AT_ONCE], *thread;
static Block *block;
static jmp_buf dispatcher;
static Kernel kernel;
static const Word *arguments;
static Fault fault;
static unsigned idle_turns;

__attribute__((noinline)) static void pause() {
    if (!_setjmp(thread->paused)) _longjmp(dispatcher, 1);
}

// Return the values of all members, once each has posted its own.
static const Word *meet(Meeting &meeting, unsigned member, unsigned members, Word value, int line) {
    unsigned number = meeting.number;
    if (meeting.arrivals > 0 && meeting.line != line) fault = DIVERGENT_BARRIER;
    meeting.line = line;
    meeting.posted[number % 2][member] = value;
    idle_turns = 0;
    if (++meeting.arrivals == members) {
        meeting.arrivals = 0;
        meeting.number++;
    }
    do pause();
    while (meeting.number == number);
    return meeting.posted[number % 2];
}

static const Word *meet_warp(Word value, int line) {
    return meet(block->warps[threadIdx.x / WARP_SIZE], threadIdx.x % WARP_SIZE, WARP_SIZE, value, line);
}

static void serve_launches() {
    while (true) {
        kernel(arguments[0], arguments[1]);
        thread->is_running = false;
        block->running--;
        idle_turns = 0;
        pause();
    }
}

__attribute__((noinline)) static void resume() {
    if (_setjmp(dispatcher)) return;
    if (thread->exists) _longjmp(thread->paused, 1);
    thread->exists = true;
    ucontext_t context;
    getcontext(&context);
    context.uc_stack.ss_sp = malloc(STACK_BYTES);
    context.uc_stack.ss_size = STACK_BYTES;
    makecontext(&context, serve_launches, 0);
    setcontext(&context);
}

static unsigned random_below(unsigned count) {
    static Word state = 1;
    state = state * 6364136223846793005ull + 1442695040888963407ull;
    return (state >> 32) * count >> 32;
}

static void give_turn(Thread *own_threads) {
    unsigned order[MOST_AT_ONCE];
    for (unsigned n = 0; n < blockDim.x; n++) {
        unsigned other = random_below(n + 1);
        order[n] = n;
        order[n] = order[other];
        order[other] = n;
    }
    blockIdx.x = block->index;
    for (unsigned n = 0; n < blockDim.x; n++) {
        threadIdx.x = order[n];
        thread = &own_threads[order[n]];
        if (thread->is_running) resume();
    }
}

static void run_together(unsigned first, unsigned count, unsigned shared_bytes) {
    Block *blocks = (Block *)calloc(count, sizeof(Block));
    for (unsigned n = 0; n < count; n++) {
        blocks[n].index = first + n;
        blocks[n].running = blockDim.x;
        blocks[n].shared = (unsigned char *)malloc(shared_bytes + GUARD_BYTES);
        memset(blocks[n].shared, GARBAGE, shared_bytes + GUARD_BYTES);
    }
    for (unsigned n = 0; n < count * blockDim.x; n++) threads[n].is_running = true;

    for (unsigned left = count; left > 0 && !fault;) {
        unsigned chosen = random_below(count);
        block = &blocks[chosen];
        if (block->running == 0) continue;
        give_turn(&threads[chosen * blockDim.x]);
        left -= block->running == 0;
        if (++idle_turns > 10000) fault = STUCK;
    }

    for (unsigned n = 0; n < count; n++) {
        for (unsigned beyond = 0; beyond < GUARD_BYTES; beyond++) {
            if (blocks[n].shared[shared_bytes + beyond] != GARBAGE) fault = BEYOND_SHARED_MEMORY;
        }
        free(blocks[n].shared);
    }
    free(blocks);
}

extern "C" int launch(Kernel launched, unsigned blocks, unsigned block_size, unsigned shared_bytes, bool is_cooperative,
                      const Word *given) {
    kernel = launched;
    arguments = given;
    blockDim.x = block_size;
    unsigned at_once = is_cooperative ? blocks : 1;
    for (unsigned first = 0; first < blocks && !fault; first += at_once) run_together(first, at_once, shared_bytes);
    return fault;
}

}  // namespace stand_in

using stand_in::blockDim, stand_in::blockIdx, stand_in::threadIdx;

#define __CUDA_ARCH__ 900
#define __device__
#define __global__
#define __forceinline__ inline
#define __launch_bounds__(threads)

// The kernels' declaration of the array thus becomes that of this function.
#define __shared__
#define shared_memory (*shared_memory_of_block())
stand_in::Word (*shared_memory_of_block())[] { return (stand_in::Word(*)[])stand_in::block->shared; }

template <class T> T min(T a, T b) { return b < a ? b : a; }
template <class T> T max(T a, T b) { return b > a ? b : a; }

static int __popc(unsigned bits) { return __builtin_popcount(bits); }
static int __float_as_int(float x) { return __builtin_bit_cast(int, x); }
static float __int_as_float(int x) { return __builtin_bit_cast(float, x); }

template <class T> T exchange(T *at, T value) {
    T old = *at;
    *at = value;
    return old;
}
template <class T> T atomicAdd(T *at, T value) { return exchange(at, *at + value); }
template <class T> T atomicMax(T *at, T value) { return exchange(at, max(*at, value)); }
template <class T> T atomicOr(T *at, T value) { return exchange(at, *at | value); }

static void __threadfence() { stand_in::pause(); }
static void __nanosleep(unsigned) { stand_in::pause(); }

static int __syncthreads_or(int yes, int line = __builtin_LINE()) {
    const stand_in::Word *posted = stand_in::meet(stand_in::block->whole, threadIdx.x, blockDim.x, yes != 0, line);
    int any = 0;
    for (unsigned n = 0; n < blockDim.x; n++) any |= posted[n];
    return any;
}

static void __syncthreads(int line = __builtin_LINE()) {
    stand_in::meet(stand_in::block->whole, threadIdx.x, blockDim.x, 0, line);
}

static void __syncwarp(int line = __builtin_LINE()) { stand_in::meet_warp(0, line); }

template <class T> T __shfl_sync(unsigned, T value, unsigned lane, int line = __builtin_LINE()) {
    return T(stand_in::meet_warp(value, line)[lane]);
}

template <class T> T __shfl_xor_sync(unsigned mask, T value, unsigned distance, int line = __builtin_LINE()) {
    return __shfl_sync(mask, value, threadIdx.x % stand_in::WARP_SIZE ^ distance, line);
}

static unsigned __reduce_max_sync(unsigned, unsigned value, int line = __builtin_LINE()) {
    const stand_in::Word *posted = stand_in::meet_warp(value, line);
    for (unsigned lane = 0; lane < stand_in::WARP_SIZE; lane++) value = max(value, unsigned(posted[lane]));
    return value;
}

static unsigned __match_any_sync(unsigned, unsigned value, int line = __builtin_LINE()) {
    const stand_in::Word *posted = stand_in::meet_warp(value, line);
    unsigned peers = 0;
    for (unsigned lane = 0; lane < stand_in::WARP_SIZE; lane++) peers |= unsigned(posted[lane] == value) << lane;
    return peers;
}
