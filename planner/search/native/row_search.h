// Finds the cheapest row of one person, at given prices for the terms that they share with others.
//
// Long terms are first relaxed with multipliers, which leaves a plain shortest path. A beam search then walks the graph
// with their true amounts, and judges each partial row by the way in which that shortest path would finish it.
#pragma once

#include <cmath>

#include "row_graph.h"

// What one thread has learnt of a person's long term. Only watched terms, those that bind, are followed by the beam.
struct LongTerm {
    float multiplier = 0, pace = 0;
    int side = 0, idle = 0;
    bool watched = false;
};

// Searches row graphs for one thread, and keeps its buffers from one search to the next.
class RowSearch {
  public:
    using Row = std::vector<int8_t>; // by layer

    RowSearch(const Network &net, const Scales &scales) : net(net), scales(scales) {}

    void set_lenient(bool lenient) { scales.lenient = lenient; }

    // Replaces `row` if it finds a cheaper one, and says whether `row` then keeps the firm terms.
    // `price_of(edge)` is the energy of adding to a joint term, `noise()`
    // breaks ties, and `grain` is a small difference in energy.
    template <class Price, class Noise>
    bool improve(Row &row, const RowGraph &of, std::vector<LongTerm> &learnt, Price price_of, Noise noise,
                 float grain) {
        int passes = learnt.size() < of.long_terms.size() ? FIRST_PASSES : PASSES;
        learnt.resize(of.long_terms.size());
        graph = &of, terms = &learnt, this->grain = grain;
        base.resize(graph->effects.size());
        for (size_t e = 0; e < base.size(); e++) {
            const RowGraph::Effect &effect = graph->effects[e];
            base[e] = effect.duty == NO_DUTY ? 0 : noise();
            for (uint32_t n = effect.joint_begin; n < effect.long_begin; n++) base[e] += price_of(graph->adds[n]);
        }
        for (int pass = 1; pass < passes; pass++)
            if (watched.clear(), shortest_paths()) update_multipliers();
        float to_beat = energy_of(row);
        int width = WIDTH;
        for (int attempt = 0; attempt < (to_beat < FAR ? 3 : 7); attempt++) {
            list_watched();
            if (!shortest_paths()) break;
            bool found = beam(width, 1 << attempt);
            float energy = found ? energy_of(path) : FAR;
            bool complete = found && !watch_broken();
            update_multipliers();
            if (energy < to_beat) row = path, to_beat = energy;
            if (complete) break;
            width *= found ? 1 : 2;
        }
        return to_beat < FAR;
    }

  private:
    static constexpr int FIRST_PASSES = 25, PASSES = 2, WIDTH = 10;
    static constexpr float FAR = 1e18f;
    static constexpr float STEERING_DAYS = 20; // with so many days left, being a duty off course costs a term's `worth`
    const Network &net;
    Scales scales;
    const RowGraph *graph;
    std::vector<LongTerm> *terms;
    float grain;
    Row path;
    std::vector<float> base, priced, to_end; // by effect, by effect, by vertex
    std::vector<uint32_t> best_arc;
    std::vector<int32_t> totals;       // by long term
    std::vector<int32_t> gains, ahead; // by effect or vertex, then by slot

    // A watched term. Those whose layers do not meet share a slot.
    struct Watch {
        int32_t term, slot, first, last, least, most, start;
        float multiplier, under, over, worth, bend;
        bool stops; // once above `most` it is lost

        // What it will cost, beyond its multiplier, that the term is heading for this amount.
        float doubt(int32_t amount) const {
            int32_t aim = multiplier > 0 ? most : multiplier < 0 ? least : std::clamp(amount, least, most);
            float if_left = amount > most ? over * (amount - most) : amount < least ? under * (least - amount) : 0;
            return std::min(std::max(0.0f, if_left - multiplier * (amount - aim)), bend * std::abs(amount - aim));
        }
    };
    std::vector<Watch> watched, open;
    size_t slots = 0;

    struct Label { // a partial row in the beam
        float energy, rank;
        int32_t parent;
        uint16_t vertex, effect;
        uint64_t key;
    };
    std::vector<Label> labels, offers;
    std::vector<int32_t> used, next_used, table;

    const Node &node_of(int term) const { return net.nodes[graph->long_terms[term].id]; }

    void list_watched() {
        watched.clear();
        for (size_t term = 0; term < terms->size(); term++) {
            if (!(*terms)[term].watched) continue;
            const Node &node = node_of(term);
            float multiplier = (*terms)[term].multiplier, worth = grain / node.step + 0.2f * std::abs(multiplier);
            auto [id, first, last] = graph->long_terms[term];
            watched.push_back({int32_t(term), 0, first, last, node.least, node.most, node.constant, multiplier,
                               scales.under(node, FAR), scales.over(node, FAR), worth, 0,
                               scales.firm(node) && node.only_gains});
        }
        std::stable_sort(watched.begin(), watched.end(), [](auto &a, auto &b) { return a.first < b.first; });
        std::vector<int> busy_until, slot_of(terms->size(), -1);
        for (Watch &watch : watched) {
            auto slot =
                std::find_if(busy_until.begin(), busy_until.end(), [&](int last) { return last < watch.first - 1; });
            slot_of[watch.term] = watch.slot = slot - busy_until.begin();
            slot == busy_until.end() ? busy_until.push_back(watch.last) : void(*slot = watch.last);
        }
        slots = busy_until.size();
        gains.assign(base.size() * slots, 0);
        for (size_t e = 0; e < base.size(); e++)
            for (uint32_t n = graph->effects[e].long_begin; n < graph->effects[e].end; n++)
                if (int slot = slot_of[graph->adds[n].to]; slot >= 0) gains[e * slots + slot] += graph->adds[n].weight;
    }

    void list_open(int layer) {
        open.clear();
        for (const Watch &watch : watched)
            if (watch.first <= layer && layer <= watch.last) open.push_back(watch);
    }

    // From every vertex to the end, with what that way adds to each open watched term.
    bool shortest_paths() {
        priced = base;
        for (size_t e = 0; e < base.size(); e++)
            for (uint32_t n = graph->effects[e].long_begin; n < graph->effects[e].end; n++)
                priced[e] += (*terms)[graph->adds[n].to].multiplier * graph->adds[n].weight;
        size_t vertices = graph->first_vertex.back();
        to_end.resize(vertices), best_arc.resize(vertices), to_end.back() = 0;
        if (!watched.empty()) ahead.assign(vertices * slots, 0);
        for (int layer = graph->layers - 1; layer >= 0; layer--) {
            uint32_t next = graph->first_vertex[layer + 1], effects = graph->first_effect[layer];
            list_open(layer);
            for (uint32_t vertex = graph->first_vertex[layer]; vertex < next; vertex++) {
                float best = FAR;
                const RowGraph::Arc *chosen = nullptr;
                for (const RowGraph::Arc &arc : graph->arcs[vertex]) {
                    float energy = arc.energy + priced[effects + arc.effect] + to_end[next + arc.to];
                    chosen = energy < best ? &arc : chosen, best = std::min(best, energy);
                }
                to_end[vertex] = best;
                if (!chosen) continue;
                best_arc[vertex] = chosen - graph->arcs.items.data();
                for (const Watch &watch : open)
                    ahead[vertex * slots + watch.slot] = gains[(effects + chosen->effect) * slots + watch.slot] +
                                                         ahead[(next + chosen->to) * slots + watch.slot];
            }
        }
        return to_end[0] < FAR;
    }

    // Follows the arcs that `choose(layer, vertex)` gives. Leaves the long terms' amounts in `totals`.
    template <class Choose> float walk(Choose choose) {
        totals.resize(terms->size());
        for (size_t term = 0; term < totals.size(); term++) totals[term] = node_of(term).constant;
        float energy = 0;
        for (int layer = 0, vertex = 0; layer < graph->layers; layer++) {
            const RowGraph::Arc *arc = choose(layer, graph->first_vertex[layer] + vertex);
            if (!arc) return FAR;
            uint32_t effect = graph->first_effect[layer] + arc->effect;
            for (uint32_t n = graph->effects[effect].long_begin; n < graph->effects[effect].end; n++)
                totals[graph->adds[n].to] += graph->adds[n].weight;
            energy += arc->energy + base[effect], vertex = arc->to;
        }
        for (size_t term = 0; term < totals.size(); term++)
            if (const Node &node = node_of(term); node.price(totals[term]))
                energy += scales.firm(node) ? FAR : scales.energy(node, totals[term]);
        return energy;
    }

    float energy_of(const Row &row) {
        return walk([&](int layer, uint32_t vertex) -> const RowGraph::Arc * {
            for (const RowGraph::Arc &arc : graph->arcs[vertex])
                if (graph->effects[graph->first_effect[layer] + arc.effect].duty == row[layer]) return &arc;
            return nullptr;
        });
    }

    // Moves each long term's multiplier towards the one at which the shortest path meets its bound.
    void update_multipliers() {
        walk([&](int, uint32_t vertex) { return &graph->arcs.items[best_arc[vertex]]; });
        for (size_t n = 0; n < totals.size(); n++) {
            LongTerm &term = (*terms)[n];
            const Node &node = node_of(n);
            bool above = totals[n] > node.most, below = totals[n] < node.least;
            int side = above || (term.multiplier < 0 && totals[n] > node.least)  ? 1
                       : below || (term.multiplier > 0 && totals[n] < node.most) ? -1
                                                                                 : 0;
            float least_pace = 0.07f * grain / node.step, dearest = 1e5f * least_pace;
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
            if (LongTerm &term = (*terms)[n]; !term.watched && node_of(n).price(totals[n]))
                term.watched = broken = true, term.idle = 0;
        return broken;
    }

    bool beam(int width, float boldness) {
        used.assign(slots, 0), labels = {{0, 0, -1, 0, 0, 0}};
        size_t begin = 0;
        for (int layer = 0; layer < graph->layers; layer++) {
            list_open(layer);
            for (Watch &watch : open) {
                // The fewer days are left, the dearer it is to steer a term back.
                float days_left = float(watch.last - layer) / net.lanes;
                watch.bend = days_left ? boldness * STEERING_DAYS * watch.worth / (days_left + 1) : FAR;
                for (size_t n = 0; watch.first == layer && n < labels.size() - begin; n++)
                    used[n * slots + watch.slot] = watch.start;
            }
            extend(layer, begin, width);
            if (offers.empty()) return false;
            next_used.resize(offers.size() * slots);
            for (size_t o = 0; o < offers.size(); o++)
                for (size_t n = 0; n < slots; n++)
                    next_used[o * slots + n] = used[(offers[o].parent - begin) * slots + n] +
                                               gains[(graph->first_effect[layer] + offers[o].effect) * slots + n];
            used.swap(next_used), begin = labels.size();
            labels.insert(labels.end(), offers.begin(), offers.end());
        }
        const Label *label = &*std::min_element(labels.begin() + begin, labels.end(), by_rank);
        path.resize(graph->layers);
        for (int layer = graph->layers - 1; layer >= 0; layer--, label = &labels[label->parent])
            path[layer] = graph->effects[graph->first_effect[layer] + label->effect].duty;
        return true;
    }

    static constexpr auto by_rank = [](const Label &a, const Label &b) { return a.rank < b.rank; };

    // Leaves in `offers` the best of the labels that follow, no two with the same vertex and amounts.
    void extend(int layer, size_t begin, size_t width) {
        size_t size = 16;
        while (size < 4 * width) size *= 2;
        uint32_t here = graph->first_vertex[layer], next = graph->first_vertex[layer + 1],
                 effects = graph->first_effect[layer];
        float worst = FAR / 2;
        auto entry = [&](uint64_t key) -> int32_t & {
            size_t at = (key * 0x9E3779B97F4A7C15ull >> 40) & (size - 1);
            while (table[at] >= 0 && offers[table[at]].key != key) at = (at + 1) & (size - 1);
            return table[at];
        };
        auto trim = [&] {
            std::nth_element(offers.begin(), offers.begin() + width - 1, offers.end(), by_rank);
            offers.resize(width), worst = offers.back().rank;
        };
        offers.clear(), table.assign(size, -1);
        for (size_t parent = begin; parent < labels.size(); parent++) {
            const int32_t *so_far = used.data() + (parent - begin) * slots;
            for (const RowGraph::Arc &arc : graph->arcs[here + labels[parent].vertex]) {
                float energy = labels[parent].energy + arc.energy + priced[effects + arc.effect],
                      rank = energy + to_end[next + arc.to];
                const int32_t *gain = gains.data() + (effects + arc.effect) * slots,
                              *rest = ahead.data() + (next + arc.to) * slots;
                uint64_t key = arc.to;
                for (auto watch = open.begin(); watch != open.end() && rank < worst; ++watch) {
                    int32_t amount = so_far[watch->slot] + gain[watch->slot];
                    float doubt = watch->stops && amount > watch->most ? FAR : watch->doubt(amount + rest[watch->slot]);
                    rank += doubt;
                    if (watch->last == layer) energy += doubt;
                    else key = key * 1000003 + amount;
                }
                if (rank >= worst) continue;
                Label offer{energy, rank, int32_t(parent), arc.to, arc.effect, key};
                if (int32_t &at = entry(key); at < 0) at = offers.size(), offers.push_back(offer);
                else if (rank < offers[at].rank) offers[at] = offer;
                if (offers.size() < 2 * width) continue;
                trim(), table.assign(size, -1);
                for (size_t o = 0; o < offers.size(); o++) entry(offers[o].key) = o;
            }
        }
        if (offers.size() > width) trim();
    }
};
