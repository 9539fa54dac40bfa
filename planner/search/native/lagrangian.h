// The augmented Lagrangian: people take turns to choose their cheapest row, and the terms that they share are relaxed.
//
// It is the method of multipliers with one block for each person. A multiplier settles where supply meets demand.
// `penalty` is how much dearer each further person on a duty is: low, it lets rows change freely; high, it makes
// every turn a plain improvement.
#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <numeric>
#include <shared_mutex>

#include "random_generator.h"
#include "row_search.h"
#include "state.h"

using RowGraphs = std::vector<std::unique_ptr<RowGraph>>;

// Improves one roster row by row, and updates the multipliers after each round. Several threads may share the turns.
class AugmentedLagrangian {
  public:
    int64_t rounds = 0;
    int unsettled = 1; // how many multipliers moved after the last round

    struct Pressure { // under which a round is played
        float penalty;
        float grain; // takes the place of the penalty for noise and for long terms
        float pace;  // of the multipliers, in penalties
    };

    AugmentedLagrangian(State &state, RandomGenerator &rng, const RowGraphs &graphs, const Scales &scales, int threads)
        : state(state), net(state.net), rng(rng), graphs(graphs), failures(net.people), joint_of(net.nodes.size(), -1) {
        now.own.resize(net.people);
        for (size_t id = 0; id < net.nodes.size(); id++) {
            const Node &node = net.nodes[id];
            if (node.owner >= 0) continue;
            float forced = scales.firm(node) ? scales.dearest(node, 3) : 0;
            float lowest = node.least > -UNBOUNDED ? -scales.under(node, forced) : 0;
            float highest = node.most < UNBOUNDED ? scales.over(node, forced) : 0;
            joint_of[id] = now.joint.size();
            now.joint.push_back({int32_t(id), node.least, node.most, 1.0f / node.step, lowest, highest});
        }
        while (threads--)
            hands.push_back({{net, scales}, RandomGenerator(rng.next()), std::vector<int>(now.joint.size())});
        kept = settled = now, confine(0, net.days, net.people);
    }

    // From now on only so many people, drawn by lot, take turns, and only these days of their rows may change.
    void confine(int first_day, int end_day, int people) {
        order.resize(net.people), std::iota(order.begin(), order.end(), 0);
        shuffle(), order.resize(people);
        first = first_day, end = end_day, next = 0;
    }

    // As they have lately been on average, which is nearer to the true prices than any one round's.
    void settle_multipliers() {
        for (Joint &term : now.joint) term.multiplier = term.average, term.haste = 1, term.side = term.streak = 0;
        settled = now, averaged = 0;
    }
    void keep_multipliers() { kept = settled; }
    void restore_multipliers() { now = kept, averaged = 0; }

    // Until the round ends or `most_arcs` have been looked at by each thread. Returns how many the first has.
    int64_t take_turns(int64_t most_arcs, Pressure pressure) {
        auto work = [&](Hand *hand) {
            int64_t arcs = 0;
            for (size_t turn; arcs < most_arcs && (turn = next++) < order.size();)
                arcs += graphs[order[turn]] ? choose(*hand, order[turn], pressure) : 1;
            return arcs;
        };
        std::vector<std::future<int64_t>> others;
        for (size_t n = 1; n < hands.size(); n++)
            others.push_back(std::async(std::launch::async | std::launch::deferred, work, &hands[n]));
        int64_t arcs = work(&hands[0]);
        for (auto &other : others) other.get();
        if (next >= order.size()) next = 0, rounds++, shuffle(), update_multipliers(pressure.penalty * pressure.pace);
        return arcs;
    }

  private:
    static constexpr int MOST_FAILURES = 3; // to find a row that keeps every `must` term
    static constexpr int FIRST_PASSES = 25; // for the multipliers of long terms, before the first turn
    static constexpr float NOISE = 0.15;    // in grains
    struct Joint {                          // a term about several people
        int32_t id, least, most;
        float per_step;
        float lowest, highest; // its true slopes below and above its bounds
        float multiplier = 0, average = 0;
        float haste = 1; // its own factor on the penalty, which grows while its multiplier keeps moving one way
        int side = 0, streak = 0;

        float slope(float amount, float penalty) const {
            float below = multiplier + penalty * haste * (amount - least) * per_step;
            float above = multiplier + penalty * haste * (amount - most) * per_step;
            return std::clamp(below, lowest, 0.0f) + std::clamp(above, 0.0f, highest);
        }
    };
    struct Multipliers {
        std::vector<Joint> joint;
        std::vector<std::vector<LongTerm>> own; // by person
    };
    struct Hand { // what one thread works with
        RowSearch search;
        RandomGenerator rng;
        std::vector<int> own; // by joint term, what the person whose turn it is adds to it
    };
    State &state;
    std::shared_mutex state_lock;
    const Network &net;
    RandomGenerator &rng;
    const RowGraphs &graphs;
    std::vector<Hand> hands;
    Multipliers now, settled, kept;
    std::vector<int> order, failures;
    std::vector<int32_t> joint_of;
    std::atomic<size_t> next;
    int64_t averaged = 0;
    int first, end; // the days that may change

    void shuffle() {
        for (size_t n = order.size(); n > 1; n--) std::swap(order[n - 1], order[rng.below(n)]);
    }

    // Returns the arcs looked at.
    int64_t choose(Hand &hand, int person, Pressure pressure) {
        const RowGraph &graph = *graphs[person];
        RowPaths &paths = hand.search.paths;
        auto held = state.duty.begin() + size_t(person) * graph.layers;
        RowSearch::Row row(held, held + graph.layers);
        int from = first * net.lanes, to = end * net.lanes;
        int passes = now.own[person].size() < graph.long_terms.size() ? FIRST_PASSES : 0;
        paths.scales.lenient = graph.lenient || failures[person] >= MOST_FAILURES;
        if (!paths.start(row, graph, now.own[person], from, to)) {
            if (to - from < graph.layers) return graph.layers;
            put(person, RowSearch::Row(graph.layers, NO_DUTY));
        }
        price(hand, pressure);
        failures[person] += !hand.search.improve(row, pressure.grain, passes);
        put(person, row);
        int64_t arcs = graph.arcs.starts[graph.first_vertex[to]] - graph.arcs.starts[graph.first_vertex[from]];
        return arcs + 8 * (graph.effects_from(to) - graph.effects_from(from)) + 40 * (to - from) + 10 * graph.layers;
    }

    // What each effect would add to the energy of the joint terms, if the person had nothing else.
    void price(Hand &hand, Pressure pressure) {
        RowPaths &paths = hand.search.paths;
        const RowGraph &graph = *paths.graph;
        auto count_own = [&](int sign) {
            for (uint32_t e : paths.held)
                for (uint32_t n = graph.effects[e].joint_begin; n < graph.effects[e].long_begin; n++)
                    hand.own[joint_of[graph.adds[n].to]] += sign * graph.adds[n].weight;
        };
        count_own(1);
        std::shared_lock reading(state_lock);
        for (size_t e = graph.effects_from(paths.from); e < graph.effects_from(paths.to); e++) {
            const RowGraph::Effect &effect = graph.effects[e];
            float energy = effect.duty == NO_DUTY ? 0 : NOISE * pressure.grain * (hand.rng.fraction() - 0.5f);
            for (uint32_t n = effect.joint_begin; n < effect.long_begin; n++) {
                auto [id, weight] = graph.adds[n];
                float amount = state.live[id].amount - hand.own[joint_of[id]] + weight / 2.0f;
                energy += weight * now.joint[joint_of[id]].slope(amount, pressure.penalty);
            }
            paths.base[e] = energy;
        }
        count_own(-1);
    }

    void put(int person, const RowSearch::Row &row) {
        std::unique_lock writing(state_lock);
        state.begin();
        for (int layer = first * net.lanes; layer < end * net.lanes; layer++)
            state.set(person, layer / net.lanes, layer % net.lanes, row[layer]);
        state.energy_change(), state.keep();
    }

    void update_multipliers(float pace) {
        float weight = std::min(1.0f, 6.0f / ++averaged);
        unsettled = 0;
        for (Joint &term : now.joint) {
            if (net.nodes[term.id].last < first - 1 || net.nodes[term.id].first >= end) continue;
            float multiplier = term.slope(state.live[term.id].amount, pace);
            int side = (multiplier > term.multiplier) - (multiplier < term.multiplier);
            term.streak = side && side == term.side ? term.streak + 1 : 0;
            term.haste = std::clamp<float>(term.haste * (term.streak >= 3 ? 1.2f : side ? 1 : 0.9f), 1, 1e3);
            term.multiplier = multiplier, term.side = side, unsettled += side != 0;
            term.average += weight * (multiplier - term.average);
        }
    }
};
