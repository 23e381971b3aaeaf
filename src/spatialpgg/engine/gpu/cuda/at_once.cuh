// The synchronous update: every site learns once, from the lattice of the round before. No attempt waits for another.
// The game's file also gives `next_cell`, and its `draw` takes a site for the index.

// A task's scratch. It begins as zeros.
struct Upcoming {
    alignas(128) Barrier barrier;
    alignas(128) Cell cells[SITES];
};
static_assert(sizeof(Upcoming) == UPCOMING_BYTES, "at_once.py differs");

struct AtOnce {
    Cell *upcoming;
    u64 seed;

    INLINED u32 play_round(Team &team, Lattice lattice, const Prices &prices, u64 round) {
        for (u32 site = team.rank; site < SITES; site += team.size) {
            upcoming[site] = next_cell(lattice, draw(seed, round, site), prices);
        }
        team.wait();
        for (u32 site = team.rank; site < SITES; site += team.size) lattice.cells[site] = upcoming[site];
        return 0;
    }
};

// So many blocks for each task.
extern "C" __global__ void __launch_bounds__(MOST_THREADS) play_at_once(Task *tasks, u64 blocks) {
    Task &task = tasks[blockIdx.x / u32(blocks)];
    Upcoming *upcoming = (Upcoming *)task.scratch;
    Team team = team_of(u32(blocks), &upcoming->barrier);
    AtOnce method = {upcoming->cells, task.seed};
    play_rounds(team, task, lattice_at(task.lattice), method);
}
