// People take turns to choose their cheapest row, while the prices of the terms that they share follow demand.
//
// It is the method of multipliers with one block for each person. A term's price settles where supply meets demand.
// `stiffness` is how much dearer each further person on a duty is: low, it lets rows change freely; high, it makes
// every turn a plain improvement.
#pragma once

#include <memory>
#include <numeric>

#include "dice.h"
#include "row_search.h"
#include "state.h"

using RowGraphs = std::vector<std::unique_ptr<RowGraph>>;

class Bargain {
  public:
    int64_t rounds = 0;
    int unsettled = 1; // how many prices moved after the last round

    Bargain(State &state, Dice &dice, const RowGraphs &graphs, const Scales &scales)
        : state(state), net(state.net), dice(dice), graphs(graphs), search(net, scales), learnt(net.people),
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

    // The next person's turn. `softness` takes the place of the stiffness for noise and for long terms.
    // Returns the arcs looked at.
    int64_t turn(float stiffness, float softness) {
        for (size_t n = order.size(); next == 0 && n > 1; n--) std::swap(order[n - 1], order[dice.below(n)]);
        int person = order[next];
        const RowGraph *graph = graphs[person].get();
        if (graph) choose(person, *graph, stiffness, softness);
        if (++next == order.size()) next = 0, rounds++, reprice(stiffness * PACE);
        return graph ? graph->arcs.items.size() + 40 * graph->layers : 1;
    }

  private:
    static constexpr int MOST_FAILURES = 3;         // to find a row that keeps every `must` term
    static constexpr float PACE = 0.4, NOISE = 0.3; // in stiffnesses
    struct Joint {
        int32_t id;
        float lowest, highest; // its true slopes below and above its bounds
        float price = 0;
        float haste = 1; // its own factor on the stiffness, which grows while its price keeps moving one way
        int side = 0, streak = 0;
    };
    State &state;
    const Network &net;
    Dice &dice;
    const RowGraphs &graphs;
    RowSearch search;
    std::vector<std::vector<LongTerm>> learnt;
    std::vector<int> order, failures;
    std::vector<int32_t> joint_of;
    std::vector<Joint> joint;
    size_t next = 0;

    void choose(int person, const RowGraph &graph, float stiffness, float softness) {
        auto held = state.duty.begin() + size_t(person) * graph.layers;
        RowSearch::Row row(held, held + graph.layers);
        auto price_of = [&](Edge edge) {
            const Joint &term = joint[joint_of[edge.to]];
            return edge.weight * slope(term, state.live[edge.to].amount + edge.weight / 2.0f, stiffness * term.haste);
        };
        auto noise = [&] { return NOISE * softness * (dice.fraction() - 0.5f); };
        state.begin();
        for (int layer = 0; layer < graph.layers; layer++)
            state.set(person, layer / net.lanes, layer % net.lanes, NO_DUTY);
        search.set_lenient(graph.lenient || failures[person] >= MOST_FAILURES);
        failures[person] += !search.improve(row, graph, learnt[person], price_of, noise, softness);
        for (int layer = 0; layer < graph.layers; layer++)
            state.set(person, layer / net.lanes, layer % net.lanes, row[layer]);
        state.energy_change(), state.keep();
    }

    float slope(const Joint &term, float amount, float stiffness) const {
        const Node &node = net.nodes[term.id];
        float below = term.price + stiffness * (amount - node.least) / node.step;
        float above = term.price + stiffness * (amount - node.most) / node.step;
        return below < 0 ? std::max(below, term.lowest) : above > 0 ? std::min(above, term.highest) : 0;
    }

    void reprice(float pace) {
        unsettled = 0;
        for (Joint &term : joint) {
            float price = slope(term, state.live[term.id].amount, pace * term.haste);
            int side = (price > term.price) - (price < term.price);
            term.streak = side && side == term.side ? term.streak + 1 : 0;
            term.haste = std::clamp<float>(term.haste * (term.streak >= 3 ? 1.2f : side ? 1 : 0.9f), 1, 1e3);
            term.price = price, term.side = side, unsettled += side != 0;
        }
    }
};
