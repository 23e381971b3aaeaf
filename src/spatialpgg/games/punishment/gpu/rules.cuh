// The paper's game on a GPU. It follows reference.py and census.py. A cell holds -1 for a defector, and else the
// punishing activity of a cooperator.

constexpr int DEFECTOR = -1;
constexpr u32 DEFECTOR_SPREAD = 2;  // a report, like CELL_OVERFLOWED

struct Prices {
    float share, contribution, cost, fine, noise;
};

INLINED Prices read_prices(const void *numbers) { return *(const Prices *)numbers; }

// ---- An attempt, in which y may imitate its neighbour x

// An attempt is read far more often than it is drawn, so it is packed into 8 bytes wherever the lattice allows.
typedef PACKED_TYPE Packed;
constexpr int COORDINATE_BITS = (8 * sizeof(Packed) - 2) / 2;
constexpr u32 IS_BACKWARDS = 1, IS_SIDEWAYS = 2;  // the two bits of the direction from x to y

struct alignas(8) Attempt {
    Packed packed;  // the row of y, its column, and the direction
    float logistic_noise;

    INLINED u32 row() const { return u32(packed >> (COORDINATE_BITS + 2)); }
    INLINED u32 column() const { return u32(packed >> 2) % (1u << COORDINATE_BITS); }
};

INLINED Attempt draw(u64 seed, u64 round, u32 index) {
    Words words = attempt_words(seed, round, index);
    u32 direction = words.c >> 30;
    u32 distance = distance_of(direction & IS_BACKWARDS ? -1 : 1);
    Packed row = ahead(below(words.a, SIZE), direction & IS_SIDEWAYS ? 0 : distance);
    Packed column = ahead(below(words.b, SIZE), direction & IS_SIDEWAYS ? distance : 0);
    return {row << (COORDINATE_BITS + 2) | column << 2 | direction, logit(words.d)};
}

INLINED Place centre_of(Attempt attempt) { return {0, attempt.row(), attempt.column()}; }

// The sites of an attempt, turned so that y is at (0, 0) and x at (-1, 0). Then the two share their reads.
constexpr int AT_X = -1, AT_Y = 0;
constexpr int RADIUS = 2;  // of a player's groups

struct Frame {
    u32 along[2 * RADIUS + 2];  // what each coordinate adds to the number of a site
    u32 across[2 * RADIUS + 1];

    INLINED u32 site(int forward, int aside) const { return along[forward - AT_X + RADIUS] + across[aside + RADIUS]; }
};

INLINED Frame frame_of(Attempt attempt) {
    bool is_sideways = attempt.packed & IS_SIDEWAYS;
    bool is_backwards = attempt.packed & IS_BACKWARDS;
    u32 along = is_sideways ? attempt.column() : attempt.row();
    u32 across = is_sideways ? attempt.row() : attempt.column();
    u32 along_stride = is_sideways ? 1 : SIZE;
    u32 across_stride = is_sideways ? SIZE : 1;

    Frame frame;
#pragma unroll
    for (int forward = AT_X - RADIUS; forward <= AT_Y + RADIUS; forward++) {
        u32 distance = is_backwards ? distance_of(-forward) : distance_of(forward);
        frame.along[forward - AT_X + RADIUS] = ahead(along, distance) * along_stride;
    }
#pragma unroll
    for (int aside = -RADIUS; aside <= RADIUS; aside++) {
        frame.across[aside + RADIUS] = shifted(across, aside) * across_stride;
    }
    return frame;
}

// The 12 sites that share a group with a player.
enum Ring { EDGE, CORNER, TIP };
struct Partner {
    int forward, aside;
    Ring ring;
};
constexpr int PARTNER_COUNT = 12;
__device__ constexpr Partner PARTNERS[PARTNER_COUNT] = {
    {-1, 0, EDGE},    {1, 0, EDGE},    {0, -1, EDGE},   {0, 1, EDGE},
    {-1, -1, CORNER}, {-1, 1, CORNER}, {1, -1, CORNER}, {1, 1, CORNER},
    {-2, 0, TIP},     {2, 0, TIP},     {0, -2, TIP},    {0, 2, TIP},
};

INLINED int shared_groups(Ring ring) { return ring == TIP ? 1 : 2; }

// The integers in equations 1 and 2, summed over a player's five groups.
struct Account {
    int shares, contributions, costs, fines;
};

INLINED Account account_of(Lattice lattice, const Frame &frame, int at, int own_cell) {
    int sum = 0;
    int defectors = 0;
#pragma unroll
    for (int n = 0; n < PARTNER_COUNT; n++) {
        Partner partner = PARTNERS[n];
        int cell = lattice.cells[frame.site(at + partner.forward, partner.aside)];
        sum += shared_groups(partner.ring) * cell;
        defectors -= shared_groups(partner.ring) * (cell >> 31);  // the shift gives -1 for a defector, and else 0
    }
    int activity = sum - DEFECTOR * defectors;
    if (own_cell == DEFECTOR) return {20 - defectors, 0, 0, activity};
    return {25 - defectors, 5, defectors * own_cell, 0};
}

INLINED bool imitates(Account of_x, Account of_y, const Prices &prices, float logistic_noise) {
    float shares = float(of_y.shares - of_x.shares);
    float contributions = float(of_y.contributions - of_x.contributions);
    float costs = float(of_y.costs - of_x.costs);
    float fines = float(of_y.fines - of_x.fines);
    float gain = shares * prices.share - contributions * prices.contribution;
    float loss = costs * prices.cost + fines * prices.fine;
    return gain - loss < prices.noise * logistic_noise;
}

// What a defeat adds to the activity of a witness. At L = 3 each tip is also an edge, and at L = 4 opposite tips are
// one site, so these share more groups with the defeated.
INLINED int gain_of(Ring ring) {
    if (WITNESSES == ONCE) return 1;
    if (WITNESSES == NEIGHBOURS) return ring == EDGE;
    if (SIZE == 3 && ring != CORNER) return shared_groups(EDGE) + shared_groups(TIP);
    if (SIZE == 4 && ring == TIP) return 2 * shared_groups(TIP);
    return shared_groups(ring);
}

// All witnesses are read before any is written, so a site that is listed twice gains only once.
INLINED u32 raise_witnesses(Lattice lattice, const Frame &frame) {
    int cells[PARTNER_COUNT];
#pragma unroll
    for (int n = 0; n < PARTNER_COUNT; n++) {
        cells[n] = lattice.cells[frame.site(PARTNERS[n].forward, PARTNERS[n].aside)];
    }

    int highest = 0;
#pragma unroll
    for (int n = 0; n < PARTNER_COUNT; n++) {
        int gain = gain_of(PARTNERS[n].ring);
        u32 site = frame.site(PARTNERS[n].forward, PARTNERS[n].aside);
        highest = max(highest, cells[n] + gain);
        if (gain > 0 && cells[n] != DEFECTOR) {
            lattice.cells[site] = Cell(cells[n] + gain);
            if (DECAY == UNLESS_RAISED) lattice.marks[site] = 1;
        }
    }
    return highest > HIGHEST_CELL ? CELL_OVERFLOWED : 0;
}

INLINED bool may_change(Lattice lattice, Attempt attempt, const Prices &) {
    Frame frame = frame_of(attempt);
    return lattice.cells[frame.site(AT_X, 0)] != lattice.cells[frame.site(AT_Y, 0)];
}

INLINED u32 play(Lattice lattice, Attempt attempt, const Prices &prices) {
    Frame frame = frame_of(attempt);
    u32 site_of_y = frame.site(AT_Y, 0);
    int x = lattice.cells[frame.site(AT_X, 0)];
    int y = lattice.cells[site_of_y];
    if (x == y) return 0;

    Account of_x = account_of(lattice, frame, AT_X, x);
    Account of_y = account_of(lattice, frame, AT_Y, y);
    if (!imitates(of_x, of_y, prices, attempt.logistic_noise)) return 0;

    u32 reports = 0;
    if (ADAPTIVE && x == DEFECTOR) reports = DEFECTOR_SPREAD | raise_witnesses(lattice, frame);
    bool is_convert = ADAPTIVE && y == DEFECTOR;
    lattice.cells[site_of_y] = Cell(is_convert ? 0 : x);
    return reports;
}

// ---- The end of a round

// Return whether a defector has spread since the last decay. The lattice's one mark remembers that.
INLINED bool has_defector_spread(Team &team, Lattice lattice, u32 reports, bool decays_now) {
    bool is_remembered = team.rank == 0 && lattice.marks[0];
    bool has_spread = team.any(is_remembered || (reports & DEFECTOR_SPREAD));
    if (team.rank == 0) lattice.marks[0] = has_spread && !decays_now;
    return has_spread;
}

INLINED void finish_round(Team &team, Lattice lattice, u64 round, u32 reports) {
    if (!ADAPTIVE) return;
    bool decays_now = DECAY == EVERY_ROUND || round % 2 == 0;
    if (DECAY == UNLESS_SPREAD && has_defector_spread(team, lattice, reports, decays_now)) return;
    if (!decays_now) return;
    for (u32 site = team.rank; site < SITES; site += team.size) {
        bool is_spared = DECAY == UNLESS_RAISED && lattice.marks[site];
        if (is_spared) {
            lattice.marks[site] = 0;
        } else if (lattice.cells[site] > 0) {
            lattice.cells[site]--;
        }
    }
}

// ---- What is measured

enum { DEFECTORS, PLAIN, PUNISHERS, KINDS };

INLINED int kind_of(int cell) { return cell > 0 ? PUNISHERS : cell == 0 ? PLAIN : DEFECTORS; }

// Return whether nothing can change any more. That waits for an even round, whose decay has cleared the marks.
INLINED bool note_extinctions(i64 *extinct, u32 present, u64 round, const Prices &) {
    bool has_defectors = present >> DEFECTORS & 1;
    bool has_plain = present >> PLAIN & 1;
    bool has_punishers = present >> PUNISHERS & 1;
    u32 can_appear = 0;
    if (ADAPTIVE && has_punishers) can_appear |= 1u << PLAIN;
    if (ADAPTIVE && has_defectors && has_plain) can_appear |= 1u << PUNISHERS;

    int gone = 0;
    for (int kind = 0; kind < KINDS; kind++) {
        bool is_absent = !((present | can_appear) >> kind & 1);
        if (is_absent && extinct[kind] == NEVER) extinct[kind] = i64(round);
        gone += extinct[kind] != NEVER;
    }
    return gone >= 2 && round % 2 == 0;
}

// As in `LatticeCounts`. The columns of cooperators and of defectors follow.
enum { COOPERATOR_COUNT, PUNISHER_COUNT, ACTIVITY, SANCTIONS, BONDS };

INLINED void count_site(Lattice lattice, u32 site, u64 *counts) {
    Place place = place_of(site);
    int cell = lattice.cells[site];
    int defectors_in_group = cell == DEFECTOR;
    int activity_in_group = max(cell, 0);
#pragma unroll
    for (int n = 0; n < PARTNER_COUNT; n++) {
        if (PARTNERS[n].ring != EDGE) continue;
        int neighbour = lattice.cells[number_of(moved(place, {0, PARTNERS[n].forward, PARTNERS[n].aside}))];
        defectors_in_group += neighbour == DEFECTOR;
        activity_in_group += max(neighbour, 0);
    }
    counts[COOPERATOR_COUNT] += cell != DEFECTOR;
    counts[PUNISHER_COUNT] += cell > 0;
    counts[ACTIVITY] += u32(max(cell, 0));
    counts[SANCTIONS] += u32(activity_in_group * defectors_in_group);
    counts[BONDS] += u32(cell == DEFECTOR ? 0 : defectors_in_group);
}

INLINED int column_kind_of(int cell) { return cell == DEFECTOR; }
