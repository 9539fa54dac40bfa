// Shortest paths through a stretch of one person's graph, with the long terms relaxed by multipliers.
#pragma once

#include <cmath>

#include "row_graph.h"

constexpr float FAR = 1e18f;

// What has been learnt of a person's long term. Only watched terms, those that bind, are followed by the beam.
struct LongTerm {
    float multiplier = 0, pace = 0;
    int side = 0, idle = 0;
    bool watched = false;
};

// Prices the paths of one graph at a time, and keeps its buffers from one to the next.
class RowPaths {
  public:
    using Row = std::vector<int8_t>; // by layer
    struct Step {                    // an arc, and one of its effects
        const RowGraph::Arc *arc;
        uint32_t effect;
    };

    const Network &net;
    Scales scales;
    const RowGraph *graph = nullptr;
    std::vector<LongTerm> *terms = nullptr;
    int from = 0, to = 0;            // the layers that may change
    int entry = 0, exit = 0;         // the row's vertices at their ends
    std::vector<int32_t> outside;    // by long term, what the other layers add to it
    std::vector<uint32_t> held;      // the effects of the row as it is, in those layers
    std::vector<float> base, priced; // by effect: without the multipliers, and with them
    std::vector<float> to_end;       // by vertex
    std::vector<float> least;        // by bundle, its cheapest effect's price

    RowPaths(const Network &net, const Scales &scales) : net(net), scales(scales) {}

    // Finds what the layers that stay have settled. False if the row breaks a firm term, and so is no path.
    bool start(const Row &row, const RowGraph &of, std::vector<LongTerm> &learnt, int first, int end) {
        graph = &of, terms = &learnt, from = first, to = end, entry = exit = 0, held.clear();
        learnt.resize(of.long_terms.size()), outside.resize(learnt.size());
        base.resize(of.effects.size()), priced.resize(base.size());
        for (size_t term = 0; term < outside.size(); term++) outside[term] = node_of(term).constant;
        for (int layer = 0, vertex = 0; layer < of.layers; layer++) {
            auto [arc, effect] = step_of(row, layer, of.first_vertex[layer] + vertex);
            if (!arc) return held.clear(), false;
            if (layer < from || layer >= to) add_to_long_terms(effect, outside);
            else held.push_back(effect);
            vertex = arc->to;
            if (layer + 1 == from) entry = vertex;
            if (layer + 1 == to) exit = vertex;
        }
        return true;
    }

    const Node &node_of(int term) const { return net.nodes[graph->long_terms[term].id]; }
    bool in_reach(int term) const { return graph->long_terms[term].first < to && graph->long_terms[term].last >= from; }

    // From every vertex to the exit. False if there is none from the entry.
    bool find_shortest() {
        price_effects();
        size_t last = graph->first_vertex[to];
        to_end.resize(graph->first_vertex.back());
        std::fill(&to_end[last], to_end.data() + graph->first_vertex[to + 1], FAR), to_end[last + exit] = 0;
        for (int layer = to - 1; layer >= from; layer--) {
            uint32_t next = graph->first_vertex[layer + 1], bundles = graph->first_bundle[layer];
            const float *prices = least.data() + bundles, *after = to_end.data() + next;
            for (uint32_t vertex = graph->first_vertex[layer]; vertex < next; vertex++) {
                float best = FAR;
                for (const RowGraph::Arc &arc : graph->arcs[vertex])
                    best = std::min(best, arc.energy + prices[arc.bundle] + after[arc.to]);
                to_end[vertex] = best;
            }
        }
        return to_end[graph->first_vertex[from] + entry] < FAR;
    }

    // The first of the shortest way from a vertex that has one.
    Step first_step(int layer, uint32_t vertex) const {
        uint32_t next = graph->first_vertex[layer + 1], bundles = graph->first_bundle[layer];
        auto energy = [&](RowGraph::Arc arc) {
            return arc.energy + least[bundles + arc.bundle] + to_end[next + arc.to];
        };
        auto arcs = graph->arcs[vertex];
        auto *best = std::min_element(arcs.begin(), arcs.end(), [&](auto a, auto b) { return energy(a) < energy(b); });
        return {best, least_effect[bundles + best->bundle]};
    }

    // Its true energy, or FAR if it breaks a firm term.
    float energy_of(const Row &row) {
        return walk([&](int layer, uint32_t vertex) { return step_of(row, layer, vertex); });
    }

    // Moves each long term's multiplier towards the one at which the shortest path meets its bound.
    void update_multipliers(float grain) {
        walk([&](int layer, uint32_t vertex) { return first_step(layer, vertex); });
        for (size_t n = 0; n < totals.size(); n++) {
            if (!in_reach(n)) continue;
            LongTerm &term = (*terms)[n];
            const Node &node = node_of(n);
            bool above = totals[n] > node.most, below = totals[n] < node.least;
            int side = above || (term.multiplier < 0 && totals[n] > node.least)  ? 1
                       : below || (term.multiplier > 0 && totals[n] < node.most) ? -1
                                                                                 : 0;
            // The more days a term has, the more duties the same step moves.
            int layers = std::min(to, graph->long_terms[n].last + 1) - std::max(from, graph->long_terms[n].first);
            float least_pace = 0.3f * grain / node.step * std::min(1.0f, 84.0f * net.lanes / layers);
            float dearest = 7e3f * grain / node.step;
            term.pace = std::clamp(term.pace * (side && side == term.side ? 1.6f : 0.5f), least_pace, dearest / 10);
            float lowest = below || term.multiplier < 0 ? -scales.under(node, dearest) : 0;
            float highest = above || term.multiplier > 0 ? scales.over(node, dearest) : 0;
            term.multiplier =
                std::clamp(term.multiplier + side * term.pace, std::min(lowest, highest), std::max(lowest, highest));
            term.side = side, term.idle = term.multiplier || side ? 0 : term.idle + 1;
            term.watched = term.idle == 0 || (term.watched && term.idle < 30);
        }
    }

    // Whether the row last walked costs something in a term that was not watched. If so, it is from now on.
    bool watch_broken() {
        bool broken = false;
        for (size_t n = 0; n < totals.size(); n++)
            if (LongTerm &term = (*terms)[n]; !term.watched && in_reach(n) && node_of(n).price(totals[n]))
                term.watched = broken = true, term.idle = 0;
        return broken;
    }

  private:
    std::vector<uint32_t> least_effect; // by bundle
    std::vector<int32_t> totals;        // by long term, of the row last walked

    void price_effects() {
        least.resize(graph->first_bundle.back()), least_effect.resize(least.size());
        for (uint32_t bundle = graph->first_bundle[from]; bundle < graph->first_bundle[to]; bundle++) {
            least[bundle] = FAR;
            for (uint32_t e = graph->first_effect[bundle]; e < graph->first_effect[bundle + 1]; e++) {
                float price = base[e];
                for (uint32_t n = graph->effects[e].long_begin; n < graph->effects[e].end; n++)
                    price += (*terms)[graph->adds[n].to].multiplier * graph->adds[n].weight;
                if ((priced[e] = price) < least[bundle]) least[bundle] = price, least_effect[bundle] = e;
            }
        }
    }

    Step step_of(const Row &row, int layer, uint32_t vertex) const {
        const uint32_t *first = graph->first_effect.data() + graph->first_bundle[layer];
        for (const RowGraph::Arc &arc : graph->arcs[vertex])
            for (uint32_t effect = first[arc.bundle]; effect < first[arc.bundle + 1]; effect++)
                if (graph->effects[effect].duty == row[layer]) return {&arc, effect};
        return {};
    }

    void add_to_long_terms(uint32_t effect, std::vector<int32_t> &amounts) const {
        for (uint32_t n = graph->effects[effect].long_begin; n < graph->effects[effect].end; n++)
            amounts[graph->adds[n].to] += graph->adds[n].weight;
    }

    // Follows the steps that `choose(layer, vertex)` gives. Leaves the long terms' amounts in `totals`.
    template <class Choose> float walk(Choose choose) {
        totals = outside;
        float energy = 0;
        for (int layer = from, vertex = entry; layer < to; layer++) {
            auto [arc, effect] = choose(layer, graph->first_vertex[layer] + vertex);
            if (!arc) return FAR;
            add_to_long_terms(effect, totals);
            energy += arc->energy + base[effect], vertex = arc->to;
        }
        for (size_t term = 0; term < totals.size(); term++)
            if (const Node &node = node_of(term); in_reach(term) && node.price(totals[term]))
                energy += scales.firm(node) ? FAR : scales.energy(node, totals[term]);
        return energy;
    }
};
