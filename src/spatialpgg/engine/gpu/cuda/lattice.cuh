// Where the sites of a periodic lattice lie. They are numbered as in an array over (z, y, x, basis).

typedef CELL_TYPE Cell;

constexpr u32 DEPTH = AXES == 3 ? SIZE : 1;
constexpr u32 PLACES = DEPTH * SIZE * SIZE;
constexpr u32 SITES = PLACES * BASIS;

// A unit cell, which has BASIS sites. On the square lattice it is a single one.
struct Place {
    u32 z, y, x;
};

struct Step {
    int z, y, x;
};

struct Lattice {
    Cell *cells;
    u8 *marks;  // that the rules remember
};

INLINED Lattice lattice_at(u8 *memory) { return {(Cell *)memory, memory + u64(SITES) * sizeof(Cell)}; }

// Move on along an axis by at most SIZE. Of the two candidates, the one off the lattice is the larger unsigned number.
INLINED u32 ahead(u32 coordinate, u32 distance) { return min(coordinate + distance, coordinate + distance - SIZE); }

// The distance ahead that leads where this step does.
INLINED u32 distance_of(int step) { return step < 0 ? step + SIZE : step; }

INLINED u32 shifted(u32 coordinate, int step) { return step == 0 ? coordinate : ahead(coordinate, distance_of(step)); }

INLINED Place moved(Place place, Step step) {
    return {AXES == 3 ? shifted(place.z, step.z) : 0, shifted(place.y, step.y), shifted(place.x, step.x)};
}

INLINED u32 number_of(Place place) { return (place.z * SIZE + place.y) * SIZE + place.x; }

INLINED Place place_of(u32 site) {
    u32 number = site / BASIS;
    u32 row = number / SIZE;
    if (AXES == 3) return {row / SIZE, row % SIZE, number % SIZE};
    return {0, row, number % SIZE};
}
