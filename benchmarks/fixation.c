/* Runs from a single cooperator on the square lattice, as one would write them in C: a neighbour table, a fast
 * generator (xoshiro256+), no work where the outcome is clear, and a stop at the very attempt that decides a run.
 *
 * Build with -O3 -march=native. A site holds 1 for a cooperator, and 0 for a defector. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "plain_c.h"

typedef struct {
    int sites;
    double gain, noise; /* the gain is r in the public goods game, and b in the donation game */
    int8_t *site;
    int (*neighbour)[4];
    uint64_t random[4];
} Game;

static inline double uniform(Game *game) { return (next_random(game->random) >> 11) * 0x1p-53; }

static inline int cooperators_beside(const Game *game, int player) {
    int count = 0;
    for (int way = 0; way < 4; way++) count += game->site[game->neighbour[player][way]];
    return count;
}

static inline double public_goods(const Game *game, int player) {
    int contributions = game->site[player] + cooperators_beside(game, player);
    for (int way = 0; way < 4; way++) {
        int centre = game->neighbour[player][way];
        contributions += game->site[centre] + cooperators_beside(game, centre);
    }
    return game->gain * 0.2 * contributions - 5 * game->site[player];
}

static inline double donations(const Game *game, int player) {
    return game->gain * cooperators_beside(game, player) - 4 * game->site[player];
}

/* Each rule returns the learner's next strategy. */
static inline int fermi(Game *game, int learner, int way) {
    int model = game->neighbour[learner][way];
    if (game->site[model] == game->site[learner]) return game->site[learner];
    double chance = 1 / (1 + exp((public_goods(game, learner) - public_goods(game, model)) / game->noise));
    return game->site[uniform(game) < chance ? model : learner];
}

static inline int death_birth(Game *game, int learner) {
    int cooperators = cooperators_beside(game, learner);
    if (cooperators % 4 == 0) return cooperators / 4;
    double fitness[2] = {0, 0};
    for (int way = 0; way < 4; way++) {
        int rival = game->neighbour[learner][way];
        fitness[game->site[rival]] += exp(donations(game, rival) / game->noise);
    }
    return uniform(game) * (fitness[0] + fitness[1]) < fitness[1];
}

/* Return in how many of the runs the cooperators took over. */
long count_fixations(int size, int by_death_birth, double gain, double noise, long runs) {
    int sites = size * size;
    Game game = {sites, gain, noise, malloc(sites), malloc(sites * sizeof(int[4])), {0}};
    list_neighbours(game.neighbour, size);
    seed_random(game.random, 0);

    long fixations = 0;
    for (long run = 0; run < runs; run++) {
        memset(game.site, 0, sites);
        game.site[(next_random(game.random) >> 32) * sites >> 32] = 1;
        int cooperators = 1;
        while (cooperators > 0 && cooperators < sites) {
            uint64_t word = next_random(game.random);
            int learner = (word >> 32) * sites >> 32;
            int next = by_death_birth ? death_birth(&game, learner) : fermi(&game, learner, word >> 30 & 3);
            cooperators += next - game.site[learner];
            game.site[learner] = next;
        }
        fixations += cooperators == sites;
    }
    free(game.site);
    free(game.neighbour);
    return fixations;
}
