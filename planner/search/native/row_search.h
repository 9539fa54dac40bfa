// Finds the cheapest row of one person, at given prices for the terms that they share with others.
//
// Long terms are first relaxed with multipliers, which leaves a plain shortest path. A beam search then walks the graph
// with their true amounts, and judges each partial row by the way in which that shortest path would finish it.
#pragma once

#include "row_paths.h"

// Searches row graphs for one thread, and keeps its buffers from one search to the next.
class RowSearch {
  public:
    using Row = RowPaths::Row;
    RowPaths paths; // the caller starts it, and gives the effects their base prices

    RowSearch(const Network &net, const Scales &scales) : paths(net, scales), net(net) {}

    // Replaces `row` if it finds a cheaper one, and says whether `row` then keeps the firm terms.
    // `grain` is a small difference in energy. The multipliers get so many `passes` of their own first.
    bool improve(Row &row, float grain, int passes) {
        while (passes-- > 0)
            if (paths.find_shortest()) paths.update_multipliers(grain);
        float to_beat = paths.energy_of(row);
        int width = WIDTH;
        path = row;
        for (int attempt = 0; attempt < (to_beat < FAR ? 3 : 7) && paths.find_shortest(); attempt++) {
            list_watched(grain);
            // No row is cheaper than the multipliers make it out to be, so most need not be looked at.
            cutoff = to_beat;
            for (const Watch &watch : watched)
                cutoff += watch.multiplier * ((watch.multiplier > 0 ? watch.most : watch.least) - watch.start);
            bool found = beam(width, 1 << attempt);
            float energy = found ? paths.energy_of(path) : FAR;
            bool complete = found ? !paths.watch_broken() : to_beat < FAR;
            paths.update_multipliers(grain);
            if (energy < to_beat) row = path, to_beat = energy;
            if (complete) break;
            width *= found ? 1 : 2;
        }
        return to_beat < FAR;
    }

  private:
    static constexpr int WIDTH = 10, NARROW = 2;
    static constexpr int NARROW_DAYS = 56;     // while every watched term has more days left, the beam is NARROW
    static constexpr float STEERING_DAYS = 10; // with so many days left, being a duty off course costs a term's `worth`
    const Network &net;
    float cutoff = FAR;
    Row path;
    std::vector<int32_t> gains, ahead; // by effect or vertex, then by slot
    std::vector<int32_t> is_open;      // by layer, then by slot
    std::vector<uint8_t> has_ahead;    // by vertex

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
        uint32_t vertex, effect;
        uint64_t key;
    };
    std::vector<Label> labels, offers;
    std::vector<int32_t> used, next_used, table;

    void list_watched(float grain) {
        const Scales &scales = paths.scales;
        watched.clear();
        for (size_t term = 0; term < paths.terms->size(); term++) {
            if (!(*paths.terms)[term].watched || !paths.in_reach(term)) continue;
            const Node &node = paths.node_of(term);
            float multiplier = (*paths.terms)[term].multiplier, worth = grain / node.step + 0.2f * std::abs(multiplier);
            auto [id, first, last] = paths.graph->long_terms[term];
            watched.push_back({int32_t(term), 0, std::max(first, paths.from), std::min(last, paths.to - 1), node.least,
                               node.most, paths.outside[term], multiplier, scales.under(node, FAR),
                               scales.over(node, FAR), worth, 0, scales.firm(node) && node.only_gains});
        }
        std::stable_sort(watched.begin(), watched.end(), [](auto &a, auto &b) { return a.first < b.first; });
        std::vector<int> busy_until, slot_of(paths.terms->size(), -1);
        for (Watch &watch : watched) {
            auto slot =
                std::find_if(busy_until.begin(), busy_until.end(), [&](int last) { return last < watch.first - 1; });
            slot_of[watch.term] = watch.slot = slot - busy_until.begin();
            slot == busy_until.end() ? busy_until.push_back(watch.last) : void(*slot = watch.last);
        }
        slots = busy_until.size();
        list_gains(slot_of);
    }

    void list_gains(const std::vector<int> &slot_of) {
        const RowGraph &graph = *paths.graph;
        size_t first = graph.effects_from(paths.from), end = graph.effects_from(paths.to);
        gains.resize(graph.effects.size() * slots), ahead.resize(paths.to_end.size() * slots);
        std::fill(gains.begin() + first * slots, gains.begin() + end * slots, 0);
        for (size_t e = first; e < end; e++)
            for (uint32_t n = graph.effects[e].long_begin; n < graph.effects[e].end; n++)
                if (int slot = slot_of[graph.adds[n].to]; slot >= 0) gains[e * slots + slot] += graph.adds[n].weight;
        is_open.assign(graph.layers * slots, 0), has_ahead.assign(paths.to_end.size(), false);
        for (const Watch &watch : watched)
            for (int layer = watch.first; layer <= watch.last; layer++) is_open[layer * slots + watch.slot] = 1;
    }

    // What the shortest way from a vertex adds to each watched term that is open there. The beam asks for few.
    const int32_t *ahead_of(int layer, uint32_t vertex) {
        int32_t *own = ahead.data() + vertex * slots;
        if (has_ahead[vertex]) return own;
        has_ahead[vertex] = true;
        if (layer == paths.to) return std::fill_n(own, slots, 0), own;
        auto [arc, effect] = paths.first_step(layer, vertex);
        const int32_t *later = ahead_of(layer + 1, paths.graph->first_vertex[layer + 1] + arc->to);
        for (size_t n = 0; n < slots; n++) own[n] = is_open[layer * slots + n] * (gains[effect * slots + n] + later[n]);
        return own;
    }

    bool beam(int width, float boldness) {
        used.assign(slots, 0), labels = {{0, 0, -1, uint32_t(paths.entry), 0, 0}};
        size_t begin = 0;
        for (int layer = paths.from; layer < paths.to; layer++) {
            bool is_early = width == WIDTH;
            open.clear();
            for (Watch watch : watched) {
                if (layer < watch.first || layer > watch.last) continue;
                // The fewer days are left, the dearer it is to steer a term back.
                float days_left = float(watch.last - layer) / net.lanes;
                watch.bend = days_left ? boldness * STEERING_DAYS * watch.worth / (days_left + 1) : FAR;
                for (size_t n = 0; watch.first == layer && n < labels.size() - begin; n++)
                    used[n * slots + watch.slot] = watch.start;
                open.push_back(watch), is_early &= days_left > NARROW_DAYS;
            }
            extend(layer, begin, is_early ? NARROW : width);
            if (offers.empty()) return false;
            next_used.resize(offers.size() * slots);
            for (size_t o = 0; o < offers.size(); o++)
                for (size_t n = 0; n < slots; n++)
                    next_used[o * slots + n] =
                        used[(offers[o].parent - begin) * slots + n] + gains[offers[o].effect * slots + n];
            used.swap(next_used), begin = labels.size();
            labels.insert(labels.end(), offers.begin(), offers.end());
        }
        const Label *label = &labels[begin];
        for (int layer = paths.to - 1; layer >= paths.from; layer--, label = &labels[label->parent])
            path[layer] = paths.graph->effects[label->effect].duty;
        return true;
    }

    static constexpr auto by_rank = [](const Label &a, const Label &b) { return a.rank < b.rank; };

    // Leaves in `offers` the best of the labels that follow, the very best first.
    void extend(int layer, size_t begin, size_t width) {
        const RowGraph &graph = *paths.graph;
        uint32_t here = graph.first_vertex[layer], next = graph.first_vertex[layer + 1];
        size_t size = 16;
        while (size < 4 * width) size *= 2;
        float worst = FAR / 2;
        offers.clear(), table.assign(size, -1);
        for (size_t parent = begin; parent < labels.size(); parent++)
            for (const RowGraph::Arc &arc : graph.arcs[here + labels[parent].vertex]) {
                uint32_t bundle = graph.first_bundle[layer] + arc.bundle;
                float before = labels[parent].energy + arc.energy, after = paths.to_end[next + arc.to];
                if (before + paths.least[bundle] + after >= std::min(worst, cutoff)) continue;
                const int32_t *so_far = used.data() + (parent - begin) * slots,
                              *rest = ahead_of(layer + 1, next + arc.to);
                for (uint32_t effect = graph.first_effect[bundle]; effect < graph.first_effect[bundle + 1]; effect++) {
                    float energy = before + paths.priced[effect];
                    Label offer{energy, energy + after, int32_t(parent), arc.to, effect, arc.to};
                    if (offer.rank >= cutoff) continue;
                    for (auto watch = open.begin(); watch != open.end() && offer.rank < worst; ++watch) {
                        int32_t amount = so_far[watch->slot] + gains[effect * slots + watch->slot];
                        bool is_lost = watch->stops && amount > watch->most;
                        float doubt = is_lost ? FAR : watch->doubt(amount + rest[watch->slot]);
                        offer.rank += doubt;
                        if (watch->last == layer) offer.energy += doubt;
                        else offer.key = offer.key * 1000003 + amount;
                    }
                    if (offer.rank < worst) worst = std::min(worst, add(offer, width));
                }
            }
        if (offers.size() > width) trim(width);
        if (!offers.empty()) std::iter_swap(offers.begin(), std::min_element(offers.begin(), offers.end(), by_rank));
    }

    // No two offers have the same vertex and amounts. Returns the rank from which on none is wanted.
    float add(const Label &offer, size_t width) {
        if (int32_t &at = place_of(offer.key); at < 0) at = offers.size(), offers.push_back(offer);
        else if (offer.rank < offers[at].rank) offers[at] = offer;
        if (offers.size() < 2 * width) return FAR;
        trim(width), std::fill(table.begin(), table.end(), -1);
        for (size_t o = 0; o < offers.size(); o++) place_of(offers[o].key) = o;
        return offers.back().rank;
    }

    int32_t &place_of(uint64_t key) {
        size_t mask = table.size() - 1, at = (key * 0x9E3779B97F4A7C15ull >> 40) & mask;
        while (table[at] >= 0 && offers[table[at]].key != key) at = (at + 1) & mask;
        return table[at];
    }

    void trim(size_t width) {
        std::nth_element(offers.begin(), offers.begin() + width - 1, offers.end(), by_rank);
        offers.resize(width);
    }
};
