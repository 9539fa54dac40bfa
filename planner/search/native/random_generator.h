// Quick random numbers that are the same on every platform.
#pragma once

#include <cstdint>

// A linear congruential generator with a scrambled output.
class RandomGenerator {
  public:
    explicit RandomGenerator(uint64_t seed) : state(seed * 0x9E3779B97F4A7C15ull + 1) {}
    uint32_t next() {
        state = state * 6364136223846793005ull + 1442695040888963407ull;
        return (state ^ state >> 29) >> 32;
    }
    int below(uint32_t count) { return uint64_t(next()) * count >> 32; }
    float fraction() { return (next() + 0.5f) / 4294967296.0f; }

  private:
    uint64_t state;
};
