// One person's possible rows as the paths through a layered graph, with a layer for each place.
//
// A vertex is what the person's short terms (runs, successions, a week's hours) need to remember at that point, so
// every path keeps the firm ones and pays for the others. Long terms (a period's hours) and terms about several
// people are not in the graph: each arc says what it adds to them. Terms that are priced by their worst are
// summed like any others here, which leads to nearly the same rows.
#pragma once

#include <map>
#include <string>
#include <tuple>

#include "network.h"

// Builds and holds one person's graph.
class RowGraph {
  public:
    struct Arc {             // the choices at a vertex that the short terms cannot tell apart
        uint16_t to, bundle; // both within their layer
        float energy;
    };
    struct Effect { // what an arc adds to the terms outside the graph
        int8_t duty;
        uint32_t joint_begin, long_begin, end; // in `adds`: joint terms by node, then long terms by their index
    };

    int layers;
    std::vector<uint32_t> first_vertex, first_bundle; // by layer
    std::vector<uint32_t> first_effect;               // by bundle
    Lists<Arc> arcs;                                  // by vertex
    std::vector<Effect> effects;
    std::vector<Edge> adds;
    struct Long {                // a term too long for the graph
        int32_t id, first, last; // its node, and the layers that feed it
    };
    std::vector<Long> long_terms;
    bool usable = false, lenient;

    uint32_t effects_from(int layer) const { return first_effect[first_bundle[layer]]; }

    // `own` lists the person's facts and terms.
    RowGraph(const Network &net, int person, const std::vector<int32_t> &own, const Scales &scales)
        : layers(net.days * net.lanes), lenient(scales.lenient), net(net), person(person), scales(scales) {
        for (int short_days : {8, 3})
            if ((usable = survey(own, short_days) && build())) break;
        items = {}, index = {};
    }

  private:
    static constexpr size_t MOST_VERTICES = 1500, MOST_LONG_TERMS = 400;
    static constexpr int16_t SETTLED = INT16_MIN; // no later place can break the term
    const Network &net;
    int person;
    Scales scales;

    struct Item { // a fact or term of the person's, while the graph is built
        int32_t id, first = INT32_MAX, last = -1, as_long = -1, slot = -1;
        std::map<int, std::pair<int, int>> gains; // by layer: the least and most that it can add there
        int least_left = 0, most_left = 0;
    };
    std::vector<Item> items;
    std::unordered_map<int32_t, int32_t> index;

    int choice(int layer, int duty) const { return net.choice(person, layer / net.lanes, duty); }
    auto options(int layer) const { return net.options[person * layers + layer]; }
    Item *item_of(int32_t id) {
        auto found = index.find(id);
        return found == index.end() ? nullptr : &items[found->second];
    }

    // When each fact and term is fed, and whether it is short enough for the graph.
    bool survey(const std::vector<int32_t> &own, int short_days) {
        items.clear(), index.clear(), long_terms.clear();
        for (int32_t id : own) index[id] = items.size(), items.push_back({id});
        auto feed = [&](Item &item, int layer, int weight, bool exclusive) {
            auto &[least, most] = item.gains[layer];
            least = exclusive ? std::min(least, weight) : least + std::min(0, weight);
            most = exclusive ? std::max(most, weight) : most + std::max(0, weight);
            item.first = std::min(item.first, layer), item.last = std::max(item.last, layer);
        };
        std::map<int32_t, int> sums;
        for (int layer = 0; layer < layers; layer++)
            for (int duty : options(layer)) {
                sums.clear();
                for (Edge edge : net.of_choice[choice(layer, duty)]) sums[edge.to] += edge.weight;
                for (auto [id, weight] : sums)
                    if (Item *item = item_of(id)) feed(*item, layer, weight, true);
            }
        for (Item &fact : items) { // in the order of the network, where a fact comes before what it feeds
            if (!net.nodes[fact.id].fact) continue;
            if (fact.last < 0) fact.first = fact.last = 0;
            for (Edge edge : net.of_fact[fact.id])
                if (Item *item = item_of(edge.to)) feed(*item, fact.last, edge.weight, false);
        }
        for (Item &item : items) {
            const Node &node = net.nodes[item.id];
            for (auto [layer, gain] : item.gains) item.least_left += gain.first, item.most_left += gain.second;
            int days = (item.last - item.first) / net.lanes + 1;
            bool small = std::abs(node.constant) + item.most_left - item.least_left < INT16_MAX;
            if (!node.fact && item.last >= 0 && (!small || days > (node.clause ? 4 * short_days : short_days)))
                item.as_long = long_terms.size(), long_terms.push_back({item.id, item.first, item.last});
        }
        return long_terms.size() <= MOST_LONG_TERMS;
    }

    bool build() {
        first_vertex = {0, 1}, first_bundle = first_effect = {0}, arcs.starts = {0}, arcs.items.clear(),
        effects.clear(), adds.clear();
        std::vector<std::vector<Item *>> opening(layers);
        for (Item &item : items)
            if (item.as_long < 0 && item.last >= 0) opening[item.first].push_back(&item);
        std::vector<Item *> open;
        std::vector<std::u16string> vertices(1);
        for (int layer = 0; layer < layers; layer++) {
            open.insert(open.end(), opening[layer].begin(), opening[layer].end());
            if (!build_layer(layer, open, vertices)) return false;
            open.erase(std::remove_if(open.begin(), open.end(), [&](Item *item) { return item->last == layer; }),
                       open.end());
            first_vertex.push_back(first_vertex.back() + vertices.size());
            first_bundle.push_back(first_effect.size() - 1);
        }
        arcs.starts.push_back(arcs.items.size());
        arcs.items.shrink_to_fit();
        return true;
    }

    // Where the edges of a choice or of a closing fact lead: into the vertex, or into the arc's effect.
    struct Outlets {
        std::vector<Edge> inner, joint, lasting;
    };

    Outlets outlets(Lists<Edge>::Span edges) {
        Outlets found;
        for (Edge edge : edges) {
            Item *item = item_of(edge.to);
            if (!item) found.joint.push_back(edge);
            else if (item->as_long >= 0) found.lasting.push_back({item->as_long, edge.weight});
            else found.inner.push_back({item->slot, edge.weight});
        }
        return found;
    }

    Effect effect_of(int duty, const std::vector<const Outlets *> &sources) {
        Effect effect{int8_t(duty), uint32_t(adds.size()), 0, 0};
        for (auto *source : sources) adds.insert(adds.end(), source->joint.begin(), source->joint.end());
        effect.long_begin = adds.size();
        for (auto *source : sources) adds.insert(adds.end(), source->lasting.begin(), source->lasting.end());
        effect.end = adds.size();
        return effect;
    }

    // Effects that lead the same way from every vertex, such as two early shifts, make one bundle and share their arcs.
    using Way = std::tuple<uint16_t, uint16_t, float>; // from, to and energy
    void add_arcs(size_t vertices, const std::vector<Effect> &found, const std::vector<std::vector<Way>> &ways) {
        std::map<std::vector<Way>, std::vector<Effect>> bundles;
        for (size_t e = 0; e < found.size(); e++) bundles[ways[e]].push_back(found[e]);
        std::vector<std::vector<Arc>> leaving(vertices);
        uint16_t number = 0;
        for (auto &[shared, members] : bundles) {
            for (auto [from, to, energy] : shared) leaving[from].push_back({to, number, energy});
            effects.insert(effects.end(), members.begin(), members.end());
            first_effect.push_back(effects.size()), number++;
        }
        for (auto &own : leaving) {
            arcs.items.insert(arcs.items.end(), own.begin(), own.end());
            arcs.starts.push_back(arcs.items.size());
        }
    }

    bool build_layer(int layer, const std::vector<Item *> &open, std::vector<std::u16string> &vertices) {
        std::vector<std::pair<Item *, Outlets>> closing;
        for (size_t slot = 0; slot < open.size(); slot++) {
            Item *item = open[slot];
            item->slot = slot;
            if (auto gain = item->gains.find(layer); gain != item->gains.end())
                item->least_left -= gain->second.first, item->most_left -= gain->second.second;
            if (net.nodes[item->id].fact && item->last == layer) closing.push_back({item, {}});
        }
        std::sort(closing.begin(), closing.end(), [](auto &a, auto &b) { return a.first->id < b.first->id; });
        for (auto &[fact, found] : closing) found = outlets(net.of_fact[fact->id]);
        std::vector<std::pair<int, Outlets>> choices{{NO_DUTY, {}}};
        for (int duty : options(layer)) choices.push_back({duty, outlets(net.of_choice[choice(layer, duty)])});

        std::unordered_map<std::u16string, uint16_t> reached;
        std::map<std::vector<const Outlets *>, uint16_t> known_effects;
        std::vector<std::vector<Way>> ways; // by effect
        std::vector<Effect> found_effects;
        std::vector<std::u16string> next;
        std::vector<int16_t> amounts(open.size());
        std::vector<const Outlets *> sources;
        std::u16string key;
        auto pour = [&](const Outlets &from) {
            for (Edge edge : from.inner) amounts[edge.to] += amounts[edge.to] == SETTLED ? 0 : edge.weight;
        };
        for (size_t number = 0; number < vertices.size(); number++) {
            const std::u16string &vertex = vertices[number];
            for (auto &[duty, from] : choices) {
                for (size_t slot = 0; slot < open.size(); slot++)
                    amounts[slot] = slot < vertex.size() ? int16_t(vertex[slot]) : net.nodes[open[slot]->id].constant;
                pour(from), sources = {&from};
                for (auto &[fact, found] : closing)
                    if (amounts[fact->slot] > 0) {
                        pour(found);
                        if (!found.joint.empty() || !found.lasting.empty()) sources.push_back(&found);
                    }
                float energy = 0;
                if (!remember(layer, open, amounts, key, energy)) continue;
                auto [to, new_vertex] = reached.try_emplace(key, next.size());
                if (new_vertex) next.push_back(key);
                auto [effect, new_effect] = known_effects.try_emplace(sources, known_effects.size());
                if (new_effect) found_effects.push_back(effect_of(duty, sources)), ways.emplace_back();
                if (next.size() > MOST_VERTICES || known_effects.size() > UINT16_MAX) return false;
                ways[effect->second].emplace_back(number, to->second, energy);
            }
        }
        add_arcs(vertices.size(), found_effects, ways);
        vertices = std::move(next);
        return !vertices.empty();
    }

    // The next vertex, and the energy of the terms that end here. False if a firm term can no longer be kept.
    bool remember(int layer, const std::vector<Item *> &open, const std::vector<int16_t> &amounts, std::u16string &key,
                  float &energy) const {
        key.clear();
        for (const Item *item : open) {
            const Node &node = net.nodes[item->id];
            int amount = amounts[item->slot], low = amount + item->least_left, high = amount + item->most_left;
            if (node.fact) amount = low > 0 ? 1 - item->least_left : high <= 0 ? -item->most_left : amount;
            else if (amount == SETTLED || (low >= node.least && high <= node.most)) amount = SETTLED;
            else if (scales.firm(node) && (low > node.most || high < node.least)) return false;
            else if (item->last == layer) energy += scales.energy(node, amount);
            if (item->last > layer) key.push_back(char16_t(amount));
        }
        return true;
    }
};
