// One thread's roster on the network: changes are tried, priced, and then kept or taken back.
#pragma once

#include <array>
#include <cmath>

#include "network.h"

constexpr int MOST_TIERS = 16;
using Cost = std::array<int64_t, MOST_TIERS>; // compared tier by tier

// Keeps a roster's amounts and cost up to date, and remembers the best roster so far.
class State {
  public:
    const Network &net;
    std::vector<int8_t> duty; // by place
    Cost cost{}, best_cost{};
    std::vector<int32_t> pressing; // the broken terms among those marked as urgent

    // A node as the search sees it. Its prices put all tiers on one scale, and may be raised to force a term.
    struct alignas(32) Live {
        int32_t amount, least, most;
        uint32_t tried;
        float under, over;
        int32_t group;
        bool fact, once, urgent;

        float energy(int32_t at) const {
            int32_t above = std::max(0, at - most), below = std::max(0, least - at);
            return once ? over * (above > 0) + under * (below > 0) : over * above + under * below;
        }
    };
    std::vector<Live> live;

    State(const Network &network, const Scales &scales)
        : net(network), duty(size_t(net.people) * net.days * net.lanes, NO_DUTY), live(net.nodes.size()),
          position(net.nodes.size(), -1), groups(net.members.starts.size() - 1) {
        for (size_t id = 0; id < live.size(); id++) {
            const Node &node = net.nodes[id];
            bool firm = !node.fact && scales.firm(node);
            float under = scales.under(node, scales.firmness(node)), over = scales.over(node, scales.firmness(node));
            if (node.fact) under = over = 0;
            bool urgent = firm || (node.duty >= 0 && under >= scales.urgent_from);
            live[id] = {0, node.least, node.most, 0, under, over, node.group, node.fact, node.once && !firm, urgent};
        }
        journal.resize(live.size() + 1);
        for (size_t id = 0; id < live.size(); id++) add(id, net.nodes[id].constant);
        recount();
    }

    // From a byte for each person, day and duty.
    void load(const uint8_t *held) {
        std::fill(best.begin(), best.end(), NO_DUTY);
        for (size_t place = 0; place < best.size(); place++)
            for (int option : net.options[place])
                if (held[place / net.lanes * net.duties + option]) best[place] = option;
        return_to_best();
    }

    void save_best(uint8_t *held) const {
        for (size_t place = 0; place < best.size(); place++)
            if (best[place] != NO_DUTY) held[place / net.lanes * net.duties + best[place]] = 1;
    }

    void return_to_best() {
        for (size_t place = 0; place < duty.size(); place++) {
            int row = place / net.lanes;
            begin(), set(row / net.days, row % net.days, place % net.lanes, best[place]);
        }
        recount();
    }

    void forget_best() { best = duty, best_cost = cost, unsaved.clear(); }

    void begin() {
        entries = 0, changed.clear();
        if (++attempt) return;
        for (Live &node : live) node.tried = 0; // the counter has gone round
        for (Group &group : groups) group.tried = 0;
        attempt = 1;
    }

    bool may(int person, int day, int to) const { return to == NO_DUTY || net.free[net.choice(person, day, to)]; }

    void set(int person, int day, int lane, int to) {
        int place = net.place(person, day, lane), from = duty[place];
        if (from == to) return;
        changed.push_back({place, from});
        duty[place] = to;
        // Adding first spares the facts that are on both before and after.
        if (to != NO_DUTY)
            for (Edge edge : net.of_choice[net.choice(person, day, to)]) add(edge.to, edge.weight);
        if (from != NO_DUTY)
            for (Edge edge : net.of_choice[net.choice(person, day, from)]) add(edge.to, -edge.weight);
    }

    float energy_change() {
        float change = 0;
        regrouped.clear();
        for (int n = 0; n < entries; n++) {
            const Live &node = live[journal[n].id];
            if (node.group < 0) {
                change += node.energy(node.amount) - node.energy(journal[n].amount);
            } else if (Group &group = groups[node.group]; node.amount != journal[n].amount && group.tried != attempt) {
                group.tried = attempt;
                regrouped.push_back(node.group);
                change += group_energy(node.group) - group.energy;
            }
        }
        return change;
    }

    // Only after energy_change().
    void keep() {
        for (int n = 0; n < entries; n++) {
            auto [id, before] = journal[n];
            const Live &now = live[id];
            if (now.fact || now.group >= 0 || now.amount == before) continue;
            if (std::max(now.amount, before) <= now.most && std::min(now.amount, before) >= now.least) continue;
            cost[net.nodes[id].tier] += net.nodes[id].price(now.amount) - net.nodes[id].price(before);
            note(id);
        }
        for (int32_t group : regrouped) settle(group);
        remember();
    }

    void take_back() {
        for (int n = 0; n < entries; n++) live[journal[n].id].amount = journal[n].amount;
        for (auto change = changed.rbegin(); change != changed.rend(); ++change) duty[change->place] = change->duty;
    }

    struct Changed { // a place, and the duty that it had before
        int32_t place, duty;
    };
    std::vector<Changed> changed;

  private:
    struct Entry { // a node, and the amount that it had before
        int32_t id, amount;
    };
    struct Group { // terms that are priced by their worst
        float energy;
        int64_t price;
        uint32_t tried;
    };
    std::vector<Entry> journal;
    int entries = 0;
    uint32_t attempt = 1;
    std::vector<int32_t> position, regrouped, unsaved; // unsaved: the places that may differ from `best`
    std::vector<int8_t> best;
    std::vector<Group> groups;

    void recount() {
        cost = {}, pressing.clear(), std::fill(position.begin(), position.end(), -1);
        for (size_t id = 0; id < live.size(); id++)
            if (!live[id].fact && live[id].group < 0)
                cost[net.nodes[id].tier] += net.nodes[id].price(live[id].amount), note(id);
        for (size_t group = 0; group < groups.size(); group++) groups[group] = {0, 0, 0}, settle(group);
        begin(), forget_best();
    }

    void remember() {
        if (unsaved.size() <= best.size())
            for (Changed change : changed) unsaved.push_back(change.place);
        if (!(cost < best_cost)) return;
        if (unsaved.size() > best.size()) best = duty;
        else
            for (int32_t place : unsaved) best[place] = duty[place];
        best_cost = cost, unsaved.clear();
    }

    void add(int32_t id, int32_t weight) {
        Live &node = live[id];
        int32_t before = node.amount;
        journal[entries] = {id, before};
        entries += node.tried != attempt;
        node.tried = attempt, node.amount += weight;
        if (node.fact && (before > 0) != (node.amount > 0)) pass_on(id, before > 0 ? -1 : 1);
    }

    __attribute__((noinline)) void pass_on(int32_t fact, int32_t sign) {
        for (Edge edge : net.of_fact[fact]) add(edge.to, sign * edge.weight);
    }

    void note(int32_t id) {
        const Live &node = live[id];
        bool broken = node.urgent && (node.amount < node.least || (node.amount > node.most && net.nodes[id].duty < 0));
        if (broken && position[id] < 0) {
            position[id] = pressing.size();
            pressing.push_back(id);
        } else if (!broken && position[id] >= 0) {
            position[pressing.back()] = position[id];
            pressing[position[id]] = pressing.back();
            pressing.pop_back(), position[id] = -1;
        }
    }

    // The worst term alone would leave the others without a slope, so a norm that leans on the worst stands in.
    float group_energy(int32_t group) const {
        float above = 0, below = 0, squares = 0;
        for (int32_t id : net.members[group]) {
            float energy = live[id].energy(live[id].amount);
            float &side = live[id].amount > live[id].most ? above : below;
            side = std::max(side, energy), squares += energy * energy;
        }
        return 0.7f * (above + below) + 0.3f * std::sqrt(squares);
    }

    void settle(int32_t group) {
        int64_t above = 0, below = 0;
        for (int32_t id : net.members[group]) {
            int64_t &side = live[id].amount > live[id].most ? above : below;
            side = std::max(side, net.nodes[id].price(live[id].amount));
        }
        cost[net.nodes[net.members[group][0]].tier] += above + below - groups[group].price;
        groups[group].price = above + below, groups[group].energy = group_energy(group);
    }
};
