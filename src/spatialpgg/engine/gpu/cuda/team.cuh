// The threads that play one lattice: a block, or several blocks that are on the card at the same time.

constexpr u32 WARP = 32;
constexpr u32 WHOLE_WARP = 0xFFFFFFFF;

// A block's own fast memory. Its size is set at the launch.
extern __shared__ u64 shared_memory[];

// Where the blocks of a team meet. It begins as zeros.
struct Barrier {
    u64 arrivals;     // of all blocks at all meetings so far
    u64 last_yes[2];  // the last even and odd meeting at which a block said yes
};

struct Team {
    u32 rank;  // of this thread
    u32 size;
    u32 blocks;
    Barrier *barrier;  // needed only by several blocks
    u64 meetings;

    // Wait for the whole team, and return whether any thread said yes. All then see what all have written before.
    INLINED bool any(bool yes) {
        bool in_block = __syncthreads_or(yes);
        if (blocks == 1) return in_block;
        meetings++;
        bool in_team = threadIdx.x == 0 && meet_other_blocks(in_block);
        return __syncthreads_or(in_team);
    }

    INLINED void wait() { any(false); }

    // No block can be two meetings ahead of another, so two answers are enough to keep.
    INLINED bool meet_other_blocks(bool yes) {
        volatile u64 *last_yes = &barrier->last_yes[meetings % 2];
        volatile u64 *arrivals = &barrier->arrivals;
        if (yes) *last_yes = meetings;
        __threadfence();
        atomicAdd(&barrier->arrivals, 1ull);
        while (*arrivals < meetings * blocks) __nanosleep(32);
        __threadfence();
        return *last_yes == meetings;
    }

    // Add up a number over all threads.
    INLINED void add_to(u64 *total, u64 number) {
        for (u32 distance = WARP / 2; distance > 0; distance /= 2) {
            number += __shfl_xor_sync(WHOLE_WARP, number, distance);
        }
        if (threadIdx.x % WARP == 0 && number > 0) atomicAdd(total, number);
    }
};

// Each team has so many blocks in a row.
INLINED Team team_of(u32 blocks, Barrier *barrier) {
    return {blockIdx.x % blocks * blockDim.x + threadIdx.x, blocks * blockDim.x, blocks, barrier, 0};
}

// What an attempt reports. The other bits are the game's own.
constexpr u32 CELL_OVERFLOWED = 1;
