// Many small lattices. Two attempts commute unless their centres are near each other, and the centres follow from the
// seed alone. So a round's attempts are sorted into levels, once for all lattices with that seed: an attempt's level is
// one more than that of any earlier attempt nearby. A block then keeps one lattice in its shared memory, and plays all
// attempts of a level at once.

// A level must fit a byte. So the last one takes all attempts that are left, and they are played one after another.
constexpr u32 LEVELS = LAST_LEVEL + 1;
constexpr int RANK_BITS = 24;

// The places within reach of the origin, which comes first.
__device__ const Place NEARBY[] = NEARBY_PLACES;
constexpr u32 NEARBY_COUNT = sizeof(NEARBY) / sizeof(Place);
constexpr u32 LOOKS = (NEARBY_COUNT + WARP - 1) / WARP;  // that each thread of a warp takes, for all to be seen

// One round of one seed.
struct SeedRound {
    u64 seed, round;
};

struct alignas(16) Schedule {
    Attempt sorted[SITES];
    u32 rankings[SITES];  // for each attempt as drawn: its level, and below that its rank in the level
    u32 begins[LEVELS];   // where each level begins in `sorted`
};
static_assert(sizeof(Schedule) == SCHEDULE_BYTES, "levels.py differs");

// In shared memory.
struct LevelTables {
    u32 sizes[LEVELS + 1];    // the last is for threads that have no attempt
    u8 lowest_level[PLACES];  // that the latest attempt at each place leaves to those nearby
};
static_assert(sizeof(LevelTables) <= TABLE_BYTES, "levels.py differs");

INLINED u32 highest_in_warp(u32 number) {
#if __CUDA_ARCH__ >= 800
    return __reduce_max_sync(WHOLE_WARP, number);
#else
    for (u32 distance = WARP / 2; distance > 0; distance /= 2) {
        number = max(number, __shfl_xor_sync(WHOLE_WARP, number, distance));
    }
    return number;
#endif
}

// Return the number of the place that lies from `centre` as `offset` does from the origin.
INLINED u32 number_near(Place centre, Place offset) {
    u32 z = AXES == 3 ? ahead(centre.z, offset.z) : 0;
    return number_of({z, ahead(centre.y, offset.y), ahead(centre.x, offset.x)});
}

// Return the level of this thread's attempt. The warp takes its 32 attempts in order, and shares the look around each.
INLINED u32 level_of_own_attempt(Place own_centre, const Place *own_offsets, u8 *lowest_level) {
    u32 looked_at[WARP][LOOKS];  // worked out first, since the next loop must wait at every turn
#pragma unroll
    for (u32 turn = 0; turn < WARP; turn++) {
        Place centre;
        centre.z = AXES == 3 ? __shfl_sync(WHOLE_WARP, own_centre.z, turn) : 0;
        centre.y = __shfl_sync(WHOLE_WARP, own_centre.y, turn);
        centre.x = __shfl_sync(WHOLE_WARP, own_centre.x, turn);
#pragma unroll
        for (u32 look = 0; look < LOOKS; look++) looked_at[turn][look] = number_near(centre, own_offsets[look]);
    }

    u32 own_level = 0;
#pragma unroll
    for (u32 turn = 0; turn < WARP; turn++) {
        u32 level = 0;
#pragma unroll
        for (u32 look = 0; look < LOOKS; look++) level = max(level, u32(lowest_level[looked_at[turn][look]]));
        level = highest_in_warp(level);
        bool looked_at_centre = threadIdx.x == 0;
        if (looked_at_centre) lowest_level[looked_at[turn][0]] = min(level + 1, u32(LAST_LEVEL));
        if (threadIdx.x == turn) own_level = level;
        __syncwarp();
    }
    return own_level;
}

// Return how many earlier attempts have the level of this thread's attempt, and count the warp's attempts in.
INLINED u32 rank_in_level(u32 level, u32 *sizes) {
    u32 peers = __match_any_sync(WHOLE_WARP, level);
    u32 earlier_threads = (1u << threadIdx.x) - 1;
    u32 rank = sizes[level] + __popc(peers & earlier_threads);
    __syncwarp();
    bool is_last_peer = peers >> threadIdx.x == 1;
    if (is_last_peer) sizes[level] = rank + 1;
    __syncwarp();
    return rank;
}

// A block of one warp for each schedule.
extern "C" __global__ void __launch_bounds__(WARP) find_levels(const SeedRound *wanted, Schedule *schedules) {
    const SeedRound own = wanted[blockIdx.x];
    Schedule &schedule = schedules[blockIdx.x];
    LevelTables &tables = *(LevelTables *)shared_memory;
    for (u32 word = threadIdx.x; word < TABLE_BYTES / sizeof(u32); word += WARP) ((u32 *)shared_memory)[word] = 0;
    __syncwarp();

    Place own_offsets[LOOKS];  // spare threads repeat the last
#pragma unroll
    for (u32 look = 0; look < LOOKS; look++) {
        own_offsets[look] = NEARBY[min(look * WARP + threadIdx.x, NEARBY_COUNT - 1)];
    }

    for (u32 first = 0; first < SITES; first += WARP) {
        u32 index = first + threadIdx.x;
        Place centre = centre_of(draw(own.seed, own.round, index));
        u32 level = level_of_own_attempt(centre, own_offsets, tables.lowest_level);
        u32 rank = rank_in_level(index < SITES ? level : LEVELS, tables.sizes);
        if (index < SITES) schedule.rankings[index] = level << RANK_BITS | rank;
    }

    if (threadIdx.x == 0) {
        u32 begin = 0;
        for (u32 level = 0; level < LEVELS; level++) {
            schedule.begins[level] = begin;
            begin += tables.sizes[level];
        }
    }
}

// A block for each schedule.
extern "C" __global__ void __launch_bounds__(MOST_THREADS) sort_attempts(const SeedRound *wanted, Schedule *schedules) {
    const SeedRound own = wanted[blockIdx.x];
    Schedule &schedule = schedules[blockIdx.x];
    for (u32 index = threadIdx.x; index < SITES; index += blockDim.x) {
        u32 ranking = schedule.rankings[index];
        u32 level = ranking >> RANK_BITS;
        u32 rank = ranking % (1u << RANK_BITS);
        schedule.sorted[schedule.begins[level] + rank] = draw(own.seed, own.round, index);
    }
}

// In shared memory, after the lattice. Most attempts meet two equal players, and a warp takes as long as its slowest
// thread. So the others are gathered first, and then keep a few whole warps busy.
struct Shortlist {
    u32 lengths[2];  // used in turns, so that one can be cleared while the other is read
    Attempt attempts[SHORTLIST_ROOM];
};
static_assert(LATTICE_BYTES + sizeof(Shortlist) == PLAYING_BYTES, "levels.py differs");

struct ByLevels {
    const Schedule *schedule;  // of the next round; those of the rounds after it follow
    Shortlist *shortlist;
    u32 turn;
    u32 begin;         // of the attempts that are left in this round
    Attempt upcoming;  // this thread's next one. Memory is slow, so it is asked for early.

    INLINED u32 play_round(Team &team, Lattice lattice, const Prices &prices, u64 round) {
        u32 reports = 0;
        move_to(0);
        for (u32 level = 0; level < LAST_LEVEL && begin < SITES; level++) {
            reports |= gather(schedule->begins[level + 1], lattice, prices);
            __syncthreads();
            reports |= play_gathered(lattice, prices);
            __syncthreads();
        }
        if (threadIdx.x == 0) {
            for (u32 left = begin; left < SITES; left++) reports |= play(lattice, schedule->sorted[left], prices);
        }
        schedule++;
        return reports;
    }

    INLINED void move_to(u32 first) {
        begin = first;
        upcoming = schedule->sorted[min(first + threadIdx.x, SITES - 1)];
    }

    // Sift the attempts of a level.
    INLINED u32 gather(u32 end, Lattice lattice, const Prices &prices) {
        u32 reports = 0;
        while (begin < end) {
            Attempt attempt = upcoming;
            bool has_attempt = begin + threadIdx.x < end;
            move_to(min(begin + blockDim.x, end));
            if (has_attempt && may_change(lattice, attempt, prices)) reports |= list_or_play(attempt, lattice, prices);
        }
        return reports;
    }

    // An attempt that finds the list full is played at once.
    INLINED u32 list_or_play(Attempt attempt, Lattice lattice, const Prices &prices) {
        u32 entry = atomicAdd(&shortlist->lengths[turn], 1u);
        if (entry >= SHORTLIST_ROOM) return play(lattice, attempt, prices);
        shortlist->attempts[entry] = attempt;
        return 0;
    }

    INLINED u32 play_gathered(Lattice lattice, const Prices &prices) {
        u32 length = min(shortlist->lengths[turn], u32(SHORTLIST_ROOM));
        turn = 1 - turn;
        if (threadIdx.x == 0) shortlist->lengths[turn] = 0;
        u32 reports = 0;
        for (u32 entry = threadIdx.x; entry < length; entry += blockDim.x) {
            reports |= play(lattice, shortlist->attempts[entry], prices);
        }
        return reports;
    }
};

INLINED void copy_lattice(u64 *to, const u64 *from) {
    for (u32 word = threadIdx.x; word < LATTICE_BYTES / sizeof(u64); word += blockDim.x) to[word] = from[word];
}

// A block for each task, whose scratch is the schedule of its first round.
extern "C" __global__ void __launch_bounds__(MOST_THREADS) play_levels(Task *tasks) {
    Task &task = tasks[blockIdx.x];
    Team team = team_of(1, nullptr);
    Shortlist *shortlist = (Shortlist *)((u8 *)shared_memory + LATTICE_BYTES);
    ByLevels method = {(const Schedule *)task.scratch, shortlist};
    if (threadIdx.x == 0) shortlist->lengths[0] = 0;
    copy_lattice(shared_memory, (const u64 *)task.lattice);
    team.wait();
    play_rounds(team, task, lattice_at((u8 *)shared_memory), method);
    team.wait();
    copy_lattice((u64 *)task.lattice, shared_memory);
}
