// The random numbers of model/randomness.py, with the same bits. NVRTC has no standard headers, so types come first.

typedef unsigned char u8;
typedef unsigned int u32;
typedef unsigned long long u64;
typedef long long i64;

#define INLINED __device__ __forceinline__

struct Words {
    u32 a, b, c, d;
};

// Philox4x32-10, for the attempt with this index in a round.
INLINED Words attempt_words(u64 seed, u64 round, u32 index) {
    Words words = {index, u32(round), u32(round >> 32), FOR_ATTEMPTS};
    u32 first_key = u32(seed);
    u32 second_key = u32(seed >> 32);
#pragma unroll
    for (int step = 0; step < 10; step++) {
        u64 left = 0xD2511F53ull * words.a;
        u64 right = 0xCD9E8D57ull * words.c;
        words = {u32(right >> 32) ^ words.b ^ first_key, u32(right), u32(left >> 32) ^ words.d ^ second_key, u32(left)};
        first_key += 0x9E3779B9;
        second_key += 0xBB67AE85;
    }
    return words;
}

// One of 0 ... count - 1.
INLINED u32 below(u32 word, u32 count) { return u32(u64(word) * count >> 32); }

INLINED float ln(float x) {
    int bits = __float_as_int(x);
    int exponent = (bits - 0x3F3504F3) >> 23;
    float mantissa = __int_as_float(bits - exponent * (1 << 23));
    float s = (mantissa - 1) / (mantissa + 1);
    float ss = s * s;
    float series = 2 + ss * (float(2. / 3) + ss * (float(2. / 5) + ss * (float(2. / 7) + ss * float(2. / 9))));
    return float(exponent) * float(0.6931471805599453) + s * series;
}

// ln((1 - u) / u) for the uniform u that a word stands for.
INLINED float logit(u32 word) {
    int steps = int(word >> 1);
    return ln((float(0x7FFFFFFF - steps) + 0.5f) / (float(steps) + 0.5f));
}
