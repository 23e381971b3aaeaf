/* The model as one would write it in C, with care but without tricks: payoffs group by group, a neighbour table,
 * a fast generator (xoshiro256+), and no work where two neighbours are equal. Default reading only.
 * `advance_reward` plays the shipped game `reward` in the same manner.
 *
 * Build with -O3 -march=native. A site holds -1 for a defector, and else the cooperator's activity. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "plain_c.h"

typedef struct {
    int size, adaptive;
    double r, alpha, delta, noise;
    int8_t *site; /* a byte is the fastest choice, and enough for the benchmarks */
    int (*neighbour)[4];
    uint64_t random[4], round, attempt; /* whole rounds played, and attempts made since */
} Game;

static inline double payoff(const Game *game, int player) {
    int own = game->site[player];
    double total = 0;
    for (int g = 0; g < 5; g++) {
        int centre = g < 4 ? game->neighbour[player][g] : player, cooperators = 0, activity = 0;
        for (int m = 0; m < 5; m++) {
            int member = game->site[m < 4 ? game->neighbour[centre][m] : centre];
            cooperators += member >= 0;
            activity += member > 0 ? member : 0;
        }
        total += game->r * 0.2 * cooperators;
        if (own < 0)
            total -= activity * game->delta * 0.25;
        else
            total -= 1 + (5 - cooperators) * own * game->alpha * game->delta * 0.25;
    }
    return total;
}

/* The 12 sites that share a group with y: each neighbour, the site beyond it, and the site round the corner. */
static inline void raise_witnesses(const Game *game, int y) {
    for (int way = 0; way < 4; way++) {
        int near = game->neighbour[y][way];
        int witness[3] = {near, game->neighbour[near][way], game->neighbour[near][(way + 1) % 4]};
        for (int w = 0; w < 3; w++) game->site[witness[w]] += game->site[witness[w]] >= 0;
    }
}

/* The caller owns both arrays, so that they get the same huge pages as those of the engines. */
Game *new_game(int8_t *site, int (*neighbour)[4], int size, int adaptive, double r, double alpha, double delta,
               double noise, uint64_t seed, uint64_t round) {
    Game *game = malloc(sizeof *game);
    *game = (Game){size, adaptive, r, alpha, delta, noise, site, neighbour, {0}, round, 0};
    list_neighbours(neighbour, size);
    seed_random(game->random, seed);
    return game;
}

void free_game(Game *game) { free(game); }

void advance(Game *shared, uint64_t attempts) {
    Game game = *shared; /* a local copy stays in registers, although bytes may alias anything */
    int8_t *site = game.site;
    uint64_t sites = (uint64_t)game.size * game.size;
    while (attempts) {
        uint64_t count = attempts < sites - game.attempt ? attempts : sites - game.attempt;
        for (uint64_t n = 0; n < count; n++) {
            uint64_t word = next_random(game.random);
            int x = (word >> 28) * sites >> 36, y = game.neighbour[x][word >> 26 & 3];
            if (site[x] == site[y]) continue;
            double chance = 1 / (1 + exp((payoff(&game, y) - payoff(&game, x)) / game.noise));
            if ((next_random(game.random) >> 11) * 0x1p-53 >= chance) continue;
            site[y] = game.adaptive && site[y] < 0 ? 0 : site[x];
            if (game.adaptive && site[x] < 0) raise_witnesses(&game, y);
        }
        attempts -= count;
        game.attempt = (game.attempt + count) % sites;
        if (game.attempt == 0 && ++game.round % 2 == 0 && game.adaptive)
            for (uint64_t n = 0; n < sites; n++) site[n] -= site[n] > 0;
    }
    *shared = game;
}

/* A site holds 0, 1 or 2 for D, C or R. The benefit and the cost stand in `alpha` and `delta`. */
static inline double reward_payoff(const Game *game, int player) {
    int own = game->site[player];
    double total = 0;
    for (int g = 0; g < 5; g++) {
        int centre = g < 4 ? game->neighbour[player][g] : player, contributors = 0, rewarders = 0;
        for (int m = 0; m < 5; m++) {
            int member = game->site[m < 4 ? game->neighbour[centre][m] : centre];
            contributors += member > 0;
            rewarders += member == 2;
        }
        total += game->r * 0.2 * contributors;
        if (own > 0) total += game->alpha * 0.25 * (rewarders - (own == 2)) - 1;
        if (own == 2) total -= game->delta * 0.25 * (contributors - 1);
    }
    return total;
}

/* Changing strategy costs `tau`. */
void advance_reward(Game *shared, uint64_t attempts, double tau) {
    Game game = *shared;
    int8_t *site = game.site;
    uint64_t sites = (uint64_t)game.size * game.size;
    while (attempts--) {
        uint64_t word = next_random(game.random);
        int x = (word >> 28) * sites >> 36, y = game.neighbour[x][word >> 26 & 3];
        if (site[x] == site[y]) continue;
        double chance = 1 / (1 + exp((reward_payoff(&game, y) - reward_payoff(&game, x) + tau) / game.noise));
        if ((next_random(game.random) >> 11) * 0x1p-53 < chance) site[y] = site[x];
    }
    *shared = game;
}
