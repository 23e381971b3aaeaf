/* What the baselines in plain C share: a fast generator (xoshiro256+), and the square lattice's table of neighbours. */
#include <stdint.h>

static inline uint64_t next_random(uint64_t *s) {
    uint64_t result = s[0] + s[3], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return result;
}

static inline void seed_random(uint64_t *s, uint64_t seed) {
    for (int n = 0; n < 4; n++) s[n] = (seed + n + 1) * 0x9E3779B97F4A7C15u;
    for (int n = 0; n < 32; n++) next_random(s);
}

static inline void list_neighbours(int (*neighbour)[4], int size) {
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            int *of = neighbour[i * size + j];
            of[0] = (i + 1) % size * size + j;
            of[1] = i * size + (j + 1) % size;
            of[2] = (i + size - 1) % size * size + j;
            of[3] = i * size + (j + size - 1) % size;
        }
}
