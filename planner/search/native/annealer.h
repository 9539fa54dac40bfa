// Simulated annealing: small random changes, of which the worse ones are kept less and less often.
#pragma once

#include "moves.h"

// Anneals one thread's roster, and adapts its choice of moves and the weights of firm terms.
class Annealer {
  public:
    Annealer(State &state, RandomGenerator &rng, const Scales &scales)
        : state(state), net(state.net), rng(rng), scales(scales), moves(state, rng) {
        for (size_t n = 0; n < wheel.size(); n++) wheel[n] = n % Moves::KINDS;
    }

    void run(int64_t count, float temperature) {
        int sweep = std::max<int>(2000, 2 * state.duty.size());
        for (int64_t n = 0; n < count; n++) {
            if (++since_sweep >= sweep) since_sweep = 0, press(), share_out();
            int kind = wheel[rng.below(wheel.size())];
            state.begin();
            bool made = moves.make(kind, rng.below(5) == 0) && !state.changed.empty();
            effort[kind] += 2 + state.changed.size();
            float change = made ? state.energy_change() / temperature : 0;
            if (!made || (change > 0 && (change > 20 || rng.fraction() >= std::exp(-change)))) {
                state.take_back();
                continue;
            }
            state.keep();
            gains[kind] += std::clamp(std::abs(change), 0.02f, 1.0f);
        }
    }

  private:
    static constexpr float RISE = 1.05, SINK = 0.995, CEILING = 30;
    State &state;
    const Network &net;
    RandomGenerator &rng;
    const Scales &scales;
    Moves moves;
    int since_sweep = 0;
    std::array<uint8_t, 64> wheel;
    std::array<double, Moves::KINDS> gains{}, effort{};
    std::vector<int32_t> raised;

    // Firm terms that stay broken grow dearer, and the others sink back.
    void press() {
        size_t kept = 0;
        for (int32_t id : raised) {
            State::Live &live = state.live[id];
            float floor = scales.firmness(net.nodes[id]);
            live.under = live.over = std::max(floor, live.over * SINK);
            if (live.over > floor) raised[kept++] = id;
        }
        raised.resize(kept);
        for (int32_t id : state.pressing) {
            State::Live &live = state.live[id];
            const Node &node = net.nodes[id];
            if (!scales.firm(node)) continue;
            if (live.over <= scales.firmness(node)) raised.push_back(id);
            live.under = live.over = std::min(scales.dearest(node, CEILING), live.over * RISE);
        }
    }

    // Each kind of move is tried more often the more it has lately achieved for its effort.
    void share_out() {
        if (effort[0] < 2e4) return;
        std::array<double, Moves::KINDS> shares;
        double total = 0;
        for (int kind = 0; kind < Moves::KINDS; kind++) {
            total += shares[kind] = std::sqrt((gains[kind] + 0.1) / (effort[kind] + 1));
            gains[kind] *= 0.8, effort[kind] *= 0.8;
        }
        size_t next = 2 * Moves::KINDS; // those before it stay, so that no kind dies out
        double reached = next, room = wheel.size() - next;
        for (int kind = 0; kind < Moves::KINDS; kind++)
            for (reached += shares[kind] / total * room; next + 0.5 < reached; next++) wheel[next] = kind;
    }
};
