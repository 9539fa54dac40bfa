// The augmented Lagrangian: people take turns to choose their cheapest row, and the terms that they share are relaxed.
//
// It is the method of multipliers with one block for each person. A multiplier settles where supply meets demand.
// `penalty` is how much dearer each further person on a duty is: low, it lets rows change freely; high, it makes
// every turn a plain improvement.
#pragma once

#include <memory>
#include <numeric>

#include "random_generator.h"
#include "row_search.h"
#include "state.h"

using RowGraphs = std::vector<std::unique_ptr<RowGraph>>;

// Improves one thread's roster row by row, and updates the multipliers after each round.
class AugmentedLagrangian {
  public:
    int64_t rounds = 0;
    int unsettled = 1; // how many multipliers moved after the last round

    AugmentedLagrangian(State &state, RandomGenerator &rng, const RowGraphs &graphs, const Scales &scales)
        : state(state), net(state.net), rng(rng), graphs(graphs), search(net, scales), learnt(net.people),
          order(net.people), failures(net.people), joint_of(net.nodes.size(), -1) {
        std::iota(order.begin(), order.end(), 0);
        for (size_t id = 0; id < net.nodes.size(); id++) {
            const Node &node = net.nodes[id];
            if (node.owner >= 0) continue;
            float forced = scales.firm(node) ? scales.dearest(node, 3) : 0;
            float lowest = node.least > -UNBOUNDED ? -scales.under(node, forced) : 0;
            float highest = node.most < UNBOUNDED ? scales.over(node, forced) : 0;
            joint_of[id] = joint.size();
            joint.push_back({int32_t(id), lowest, highest});
        }
    }

    // The next person's turn. `grain` takes the place of the penalty for noise and for long terms.
    // Returns the arcs looked at.
    int64_t turn(float penalty, float grain) {
        for (size_t n = order.size(); next == 0 && n > 1; n--) std::swap(order[n - 1], order[rng.below(n)]);
        int person = order[next];
        const RowGraph *graph = graphs[person].get();
        if (graph) choose(person, *graph, penalty, grain);
        if (++next == order.size()) next = 0, rounds++, update_multipliers(penalty * PACE);
        return graph ? graph->arcs.items.size() + 40 * graph->layers : 1;
    }

  private:
    static constexpr int MOST_FAILURES = 3;         // to find a row that keeps every `must` term
    static constexpr float PACE = 0.4, NOISE = 0.3; // in penalties
    struct Joint {                                  // a term about several people
        int32_t id;
        float lowest, highest; // its true slopes below and above its bounds
        float multiplier = 0;
        float haste = 1; // its own factor on the penalty, which grows while its multiplier keeps moving one way
        int side = 0, streak = 0;
    };
    State &state;
    const Network &net;
    RandomGenerator &rng;
    const RowGraphs &graphs;
    RowSearch search;
    std::vector<std::vector<LongTerm>> learnt;
    std::vector<int> order, failures;
    std::vector<int32_t> joint_of;
    std::vector<Joint> joint;
    size_t next = 0;

    void choose(int person, const RowGraph &graph, float penalty, float grain) {
        auto held = state.duty.begin() + size_t(person) * graph.layers;
        RowSearch::Row row(held, held + graph.layers);
        auto price_of = [&](Edge edge) {
            const Joint &term = joint[joint_of[edge.to]];
            return edge.weight * slope(term, state.live[edge.to].amount + edge.weight / 2.0f, penalty * term.haste);
        };
        auto noise = [&] { return NOISE * grain * (rng.fraction() - 0.5f); };
        state.begin();
        for (int layer = 0; layer < graph.layers; layer++)
            state.set(person, layer / net.lanes, layer % net.lanes, NO_DUTY);
        search.set_lenient(graph.lenient || failures[person] >= MOST_FAILURES);
        failures[person] += !search.improve(row, graph, learnt[person], price_of, noise, grain);
        for (int layer = 0; layer < graph.layers; layer++)
            state.set(person, layer / net.lanes, layer % net.lanes, row[layer]);
        state.energy_change(), state.keep();
    }

    float slope(const Joint &term, float amount, float penalty) const {
        const Node &node = net.nodes[term.id];
        float below = term.multiplier + penalty * (amount - node.least) / node.step;
        float above = term.multiplier + penalty * (amount - node.most) / node.step;
        return below < 0 ? std::max(below, term.lowest) : above > 0 ? std::min(above, term.highest) : 0;
    }

    void update_multipliers(float pace) {
        unsettled = 0;
        for (Joint &term : joint) {
            float multiplier = slope(term, state.live[term.id].amount, pace * term.haste);
            int side = (multiplier > term.multiplier) - (multiplier < term.multiplier);
            term.streak = side && side == term.side ? term.streak + 1 : 0;
            term.haste = std::clamp<float>(term.haste * (term.streak >= 3 ? 1.2f : side ? 1 : 0.9f), 1, 1e3);
            term.multiplier = multiplier, term.side = side, unsettled += side != 0;
        }
    }
};
