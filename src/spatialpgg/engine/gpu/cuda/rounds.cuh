// One lattice from round to round, with its extinctions and its census, whatever method plays the attempts.
//
// The game's file comes before this one, and gives:
//     Prices, read_prices                the numbers of one point
//     Attempt, draw, centre_of           an attempt's random numbers, and the place around which it reads and writes
//     may_change, play, finish_round     the rules
//     KINDS, kind_of, note_extinctions   who has died out
//     count_site, column_kind_of         the census

enum Outcome { GOES_ON, HAS_FROZEN, HAS_OVERFLOWED };
constexpr int FIELDS = SITE_FIELDS + COLUMN_KINDS;
constexpr u32 ROWS = DEPTH * SIZE;
constexpr u32 ROWS_IN_STRIP = 64;  // of a column, that one thread looks at

// What one launch does with one lattice. `TASK` in task.py has the same fields.
struct Task {
    u8 *lattice;
    const void *prices;
    u64 seed;
    u64 begun;  // the round after which it begins
    u64 until;
    const u8 *is_counted;  // for each round from `begun` to `until`: whether it wants a census
    u64 *counts;           // zeros, over (census, field)
    u32 *columns;          // zeros, one for each x
    u8 *scratch;           // of the method
    i64 outcome;           // this and the next two are the answer
    i64 censuses;
    i64 extinct[MOST_EXTINCTIONS];
};
static_assert(sizeof(Task) == TASK_BYTES, "task.py differs");

// Return a bit for each kind of player on the lattice.
INLINED u32 kinds_present(Team &team, Lattice lattice) {
    u32 seen = 0;
    for (u32 site = team.rank; site < SITES; site += team.size) seen |= 1u << kind_of(lattice.cells[site]);
    u32 present = 0;
    for (int kind = 0; kind < KINDS; kind++) {
        if (team.any(seen >> kind & 1)) present |= 1u << kind;
    }
    return present;
}

INLINED void count_sites(Team &team, Lattice lattice, u64 *totals) {
    u64 counts[SITE_FIELDS] = {};
    for (u32 site = team.rank; site < SITES; site += team.size) count_site(lattice, site, counts);
#pragma unroll
    for (int field = 0; field < SITE_FIELDS; field++) team.add_to(&totals[field], counts[field]);
}

// Set a bit in `columns[x]` for each kind that occurs at that x.
INLINED void survey_columns(Team &team, Lattice lattice, u32 *columns) {
    constexpr u32 STRIPS = (ROWS + ROWS_IN_STRIP - 1) / ROWS_IN_STRIP;
    for (u32 piece = team.rank; piece < STRIPS * SIZE; piece += team.size) {
        u32 x = piece % SIZE;
        u32 first_row = piece / SIZE * ROWS_IN_STRIP;
        u32 end_row = min(first_row + ROWS_IN_STRIP, ROWS);
        u32 seen = 0;
        for (u32 row = first_row; row < end_row; row++) {
            const Cell *cells = &lattice.cells[(row * SIZE + x) * BASIS];
            for (int basis = 0; basis < BASIS; basis++) seen |= 1u << column_kind_of(cells[basis]);
        }
        atomicOr(&columns[x], seen);
    }
}

// Count the columns that each kind fills alone, and leave zeros for the next survey.
INLINED void count_pure_columns(Team &team, volatile u32 *columns, u64 *totals) {
    u32 pure[COLUMN_KINDS] = {};
    for (u32 x = team.rank; x < SIZE; x += team.size) {
        u32 seen = columns[x];
        columns[x] = 0;
#pragma unroll
        for (int kind = 0; kind < COLUMN_KINDS; kind++) pure[kind] += seen == 1u << kind;
    }
#pragma unroll
    for (int kind = 0; kind < COLUMN_KINDS; kind++) team.add_to(&totals[kind], pure[kind]);
}

INLINED void take_census(Team &team, Lattice lattice, u32 *columns, u64 *totals) {
    count_sites(team, lattice, totals);
    survey_columns(team, lattice, columns);
    team.wait();
    count_pure_columns(team, columns, totals + SITE_FIELDS);
}

// A lattice that freezes gets a last census, and is then left alone. `method.play_round` returns what this thread's
// attempts have reported.
template <class Method>
INLINED void play_rounds(Team &team, Task &task, Lattice lattice, Method &method) {
    const Prices prices = read_prices(task.prices);
    Outcome outcome = GOES_ON;
    int censuses = 0;
    for (u64 round = task.begun;; round++) {
        u32 present = kinds_present(team, lattice);
        bool is_frozen = team.rank == 0 && note_extinctions(task.extinct, present, round, prices);
        if (team.any(is_frozen)) outcome = HAS_FROZEN;
        if (outcome == HAS_FROZEN || task.is_counted[round - task.begun]) {
            take_census(team, lattice, task.columns, task.counts + censuses * FIELDS);
            censuses++;
        }
        if (outcome == HAS_FROZEN || round == task.until) break;

        u32 reports = method.play_round(team, lattice, prices, round + 1);
        if (team.any(reports & CELL_OVERFLOWED)) {
            outcome = HAS_OVERFLOWED;
            break;
        }
        finish_round(team, lattice, round + 1, reports);
        team.wait();
    }
    if (team.rank == 0) {
        task.outcome = outcome;
        task.censuses = censuses;
    }
}
