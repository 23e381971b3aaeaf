// Large lattices, which stay in the card's main memory. Each thread holds one attempt, and claims the tile in which its
// centre lies. It plays the attempt once no earlier one waits in a tile nearby, and then takes the next that is free.

// A tile is so wide that all within REACH of a place lies in two tiles along each axis. The last takes what is left.
constexpr u32 TILE_SIDE = 2 * REACH;
constexpr u32 TILES_ALONG = SIZE < TILE_SIDE ? 1 : SIZE / TILE_SIDE;
constexpr u32 TILES = (AXES == 3 ? TILES_ALONG : 1) * TILES_ALONG * TILES_ALONG;

// A task's scratch. It begins as zeros.
struct Claims {
    alignas(128) Barrier barrier;
    alignas(128) u32 handed_out;  // attempts of this round
    // The highest claim on each tile: that of the latest step, and in it of the earliest attempt. The two tables take
    // turns, so that a thread can make its next claim while others still read.
    alignas(128) u64 highest[2][TILES];
};
static_assert(sizeof(Claims) == CLAIMS_BYTES, "claims.py differs");

// In shared memory. A block asks for the attempts of all its threads at once.
struct Handout {
    u32 takers;
    u32 first_index;
};

INLINED u32 tile_along(u32 coordinate) { return min(coordinate / TILE_SIDE, TILES_ALONG - 1); }

INLINED u32 tile_of(Place place) {
    return (tile_along(place.z) * TILES_ALONG + tile_along(place.y)) * TILES_ALONG + tile_along(place.x);
}

INLINED u64 highest_claim_near(Place centre, const volatile u64 *table) {
    u64 highest = 0;
#pragma unroll
    for (int corner = 0; corner < 1 << AXES; corner++) {
        Step step = {corner & 4 ? REACH : -REACH, corner & 2 ? REACH : -REACH, corner & 1 ? REACH : -REACH};
        u64 claim = table[tile_of(moved(centre, step))];
        highest = max(highest, claim);
    }
    return highest;
}

struct ByClaims {
    Claims *claims;
    u64 seed;
    u32 step;

    INLINED u32 play_round(Team &team, Lattice lattice, const Prices &prices, u64 round) {
        u32 reports = 0;
        u32 index = 0;
        bool is_waiting = false;
        Attempt attempt = {};
        while (true) {
            bool takes_one = !is_waiting && index < SITES;
            u32 free_index = next_free_index(takes_one);
            if (takes_one) {
                index = free_index;
                is_waiting = index < SITES;
                attempt = draw(seed, round, index);
            }

            step++;
            u64 *table = claims->highest[step % 2];
            u64 claim = u64(step) << 32 | ~index;
            Place centre = centre_of(attempt);
            if (is_waiting) atomicMax(&table[tile_of(centre)], claim);
            if (!team.any(is_waiting)) break;

            if (is_waiting && highest_claim_near(centre, table) == claim) {
                reports |= play(lattice, attempt, prices);
                is_waiting = false;
            }
        }
        if (team.rank == 0) claims->handed_out = 0;
        return reports;
    }

    // All threads of the block must call this. Beyond the round's last attempt the indices go on.
    INLINED u32 next_free_index(bool takes_one) {
        Handout &handout = *(Handout *)shared_memory;
        u32 rank = takes_one ? atomicAdd(&handout.takers, 1u) : 0;
        __syncthreads();
        if (threadIdx.x == 0) {
            handout.first_index = atomicAdd(&claims->handed_out, handout.takers);
            handout.takers = 0;
        }
        __syncthreads();
        return handout.first_index + rank;
    }
};

// So many blocks for each task.
extern "C" __global__ void __launch_bounds__(MOST_THREADS) play_claims(Task *tasks, u64 blocks) {
    Task &task = tasks[blockIdx.x / u32(blocks)];
    Claims *claims = (Claims *)task.scratch;
    Team team = team_of(u32(blocks), &claims->barrier);
    ByClaims method = {claims, task.seed, 0};
    if (threadIdx.x == 0) *(Handout *)shared_memory = {0, 0};
    __syncthreads();
    play_rounds(team, task, lattice_at(task.lattice), method);
}
