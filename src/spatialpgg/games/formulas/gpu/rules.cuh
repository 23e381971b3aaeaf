// A game of formulas under the Fermi rule on a GPU. It follows reference.py. A cell holds its strategy.
//
// No formula is compiled. What a player earns from a group depends only on its strategy and on how many of the others
// play each, so it is looked up in a table that tables.py has filled with the reference's own arithmetic.

typedef PAYOFF_TYPE Payoff;

struct Prices {
    Payoff noise;
    Payoff mutation;
    const Payoff *earned;      // over (strategy, composition of the others)
    const Payoff *magnitudes;  // likewise, if it IS_PRECISE: what that would be if no terms cancelled
};

INLINED Prices read_prices(const void *memory) {
    const Payoff *numbers = (const Payoff *)memory;
    return {numbers[0], numbers[1], numbers + 2, numbers + 2 + STRATEGIES * COMPOSITIONS};
}

// ---- Sites and groups

struct Site {
    Place place;
    int basis;
};

// The group around each site of the unit cell: that site, and then its neighbours.
struct Member {
    Step step;
    int basis;
};
__device__ constexpr Member GROUPS[BASIS][GROUP_SIZE] = GROUP_MEMBERS;
constexpr int NEIGHBOUR_COUNT = GROUP_SIZE - 1;

INLINED Site site_of(u32 number) { return {place_of(number), int(number % BASIS)}; }

INLINED int strategy_at(Lattice lattice, Site site) {
    return lattice.cells[number_of(site.place) * BASIS + site.basis];
}

// Sums over constants, of which one term counts, let the compiler build the table into the code.
INLINED Site neighbour_of(Site site, int which) {
    Member found = {};
#pragma unroll
    for (int basis = 0; basis < BASIS; basis++) {
#pragma unroll
        for (int n = 0; n < NEIGHBOUR_COUNT; n++) {
            Member member = GROUPS[basis][1 + n];
            int is_it = basis == site.basis && n == which;
            found.step.z += is_it * member.step.z;
            found.step.y += is_it * member.step.y;
            found.step.x += is_it * member.step.x;
            found.basis += is_it * member.basis;
        }
    }
    return {moved(site.place, found.step), found.basis};
}

// ---- Payoffs

// Digit k of a tally, in base 16, counts the players whose strategy is above k. This is the tally of one player.
INLINED u32 tally_of(int strategy) { return 0x1111111u >> (28 - 4 * strategy); }

// Number the compositions of a group without gaps, as `composition_numbers` in tables.py does.
INLINED u32 composition_of(u32 tally) {
    u32 number = 0;
#pragma unroll
    for (int digit = 0; digit < STRATEGIES - 1; digit++) {
        u32 above = tally >> 4 * digit & 15;
        u32 product = 1;
        u32 factorial = 1;
#pragma unroll
        for (int factor = 0; factor < STRATEGIES - 1 - digit; factor++) {
            product *= above + factor;
            factorial *= factor + 1;
        }
        number += product / factorial;
    }
    return number;
}

// Return the tally of the others in one of a player's groups. The player has the given basis.
INLINED u32 tally_in_group(Lattice lattice, Place place, int basis, Member centre) {
    u32 tally = 0;
#pragma unroll
    for (int n = 0; n < GROUP_SIZE; n++) {
        Member member = GROUPS[centre.basis][n];
        Step step = {centre.step.z + member.step.z, centre.step.y + member.step.y, centre.step.x + member.step.x};
        bool is_the_player = step.z == 0 && step.y == 0 && step.x == 0 && member.basis == basis;
        if (!is_the_player) tally += tally_of(strategy_at(lattice, {moved(place, step), member.basis}));
    }
    return tally;
}

struct Sums {
    Payoff payoff, magnitude;
};

// Add up a player's groups, in the reference's order.
INLINED Sums sums_of(Lattice lattice, Site player, int strategy, const Prices &prices) {
    Sums sums = {0, 0};
#pragma unroll
    for (int basis = 0; basis < BASIS; basis++) {
        if (basis != player.basis) continue;
#pragma unroll
        for (int group = 0; group < GROUPS_OF_A_PLAYER; group++) {
            u32 tally = tally_in_group(lattice, player.place, basis, GROUPS[basis][group]);
            u32 entry = strategy * COMPOSITIONS + composition_of(tally);
            sums.payoff += prices.earned[entry];
            if (IS_PRECISE) sums.magnitude += prices.magnitudes[entry];
        }
    }
    return sums;
}

INLINED Payoff lead_of(Sums player, Sums other) {
    Payoff difference = player.payoff - other.payoff;
    Payoff size = difference < 0 ? -difference : difference;
    bool is_tie = IS_PRECISE && size <= (player.magnitude + other.magnitude) * Payoff(TIE);
    return is_tie ? 0 : difference;
}

// ---- An attempt, as in model/attempts.py

struct alignas(8) Attempt {
    u32 packed;  // the learner, and in four bits each which neighbour is its model, and what it would mutate to
    float logistic_noise;
#if MUTATES
    float mutation_luck;  // uniform
#endif

    INLINED u32 learner() const { return packed >> 8; }
    INLINED int neighbour() const { return packed >> 4 & 15; }
    INLINED Cell mutant() const { return Cell(packed & 15); }
};
static_assert(SITES <= 1 << 24, "a learner's number does not fit");

// Where all learn at once, an attempt's index is its learner.
INLINED Attempt draw(u64 seed, u64 round, u32 index) {
    Words words = attempt_words(seed, round, index);
    u64 scaled = u64(words.a) * SITES + below(words.b, SITES);
    u32 learner = AT_ONCE ? index : u32(scaled >> 32);
    u32 way = u32(scaled);
    Attempt attempt;
    attempt.packed = learner << 8 | below(way, NEIGHBOUR_COUNT) << 4 | below(way * NEIGHBOUR_COUNT, STRATEGIES);
    attempt.logistic_noise = logit(words.d);
#if MUTATES
    attempt.mutation_luck = (float(words.c) + 0.5f) * float(1. / (1ull << 32));
#endif
    return attempt;
}

INLINED Place centre_of(Attempt attempt) { return place_of(attempt.learner()); }

INLINED bool mutates(Attempt attempt, const Prices &prices) {
#if MUTATES
    return attempt.mutation_luck <= prices.mutation;
#else
    return false;
#endif
}

INLINED bool may_change(Lattice lattice, Attempt attempt, const Prices &prices) {
    Site model = neighbour_of(site_of(attempt.learner()), attempt.neighbour());
    return mutates(attempt, prices) || lattice.cells[attempt.learner()] != strategy_at(lattice, model);
}

// Return the learner's next strategy.
INLINED Cell next_cell(Lattice lattice, Attempt attempt, const Prices &prices) {
    if (mutates(attempt, prices)) return attempt.mutant();
    Site learner = site_of(attempt.learner());
    Site model = neighbour_of(learner, attempt.neighbour());
    int own = lattice.cells[attempt.learner()];
    int other = strategy_at(lattice, model);
    if (own == other) return Cell(own);
    Payoff lead = lead_of(sums_of(lattice, learner, own, prices), sums_of(lattice, model, other, prices));
    return Cell(lead < prices.noise * attempt.logistic_noise ? other : own);
}

INLINED u32 play(Lattice lattice, Attempt attempt, const Prices &prices) {
    Cell next = next_cell(lattice, attempt, prices);
    if (next != lattice.cells[attempt.learner()]) lattice.cells[attempt.learner()] = next;
    return 0;
}

INLINED void finish_round(Team &, Lattice, u64, u32) {}

// ---- What is measured, as in engine/population.py

constexpr int KINDS = STRATEGIES;

INLINED int kind_of(int cell) { return cell; }

INLINED int column_kind_of(int cell) { return cell; }

INLINED void note_absence(i64 &since, bool is_absent, u64 round) {
    if (!is_absent) {
        since = NEVER;
    } else if (since == NEVER) {
        since = i64(round);
    }
}

// Return whether nothing can change any more.
INLINED bool note_extinctions(i64 *extinct, u32 present, u64 round, const Prices &prices) {
    for (int strategy = 0; strategy < STRATEGIES; strategy++) {
        note_absence(extinct[strategy], !(present >> strategy & 1), round);
    }
    bool is_absorbed = __popc(present) == 1 && prices.mutation == 0;
    note_absence(extinct[STRATEGIES], is_absorbed, round);
    return is_absorbed;
}

// The players of each strategy, and then the ends of bonds that join different ones.
INLINED void count_site(Lattice lattice, u32 number, u64 *counts) {
    int own = lattice.cells[number];
#pragma unroll
    for (int strategy = 0; strategy < STRATEGIES; strategy++) counts[strategy] += own == strategy;
    u32 unlike = 0;
#pragma unroll
    for (int n = 0; n < NEIGHBOUR_COUNT; n++) unlike += strategy_at(lattice, neighbour_of(site_of(number), n)) != own;
    counts[STRATEGIES] += unlike;
}
