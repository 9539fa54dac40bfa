// The terms of a problem as a network: a person's cell feeds facts and terms, and facts feed further ones.
// It is built once from the arrays of planner/search/local/packing.py, and shared by all threads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

constexpr int32_t UNBOUNDED = 1 << 29;
constexpr int8_t NO_DUTY = -1;

// A problem as Python hands it over. The layouts of these three are repeated in packing.py.
struct PackedPart {
    int64_t cells, weight, people, fact, also_begin, also_end, unless; // sets are indices of lists; -1 is none
};
struct PackedTerm { // a term, with the range of its parts
    int64_t parts_begin, parts_end, least, most, under, over, tier, once, group, first, last;
};
struct Packed { // the sizes and the arrays
    int64_t people, days, duties, first_day, last_day, lanes, tiers, owned_count;
    const int64_t *list_starts, *list_items, *lane_of, *owned; // owned: pairs of term and owner
    const PackedPart *parts;
    const PackedTerm *terms;
    const uint8_t *free, *held; // by person and cell
};

struct Edge { // adds its weight to the amount of a node
    int32_t to, weight;
};

// A fact, which is on while its amount is positive, or a term, which costs while its amount is out of bounds.
struct Node {
    int32_t constant = 0, least = -UNBOUNDED, most = UNBOUNDED;
    int64_t under = 0, over = 0;
    int32_t owner = -1, group = -1, first = 0, last = 0;
    int32_t duty = -1; // the one duty that it counts, if that is all it does
    int32_t step = 1;  // the most that one duty adds to the amount
    int8_t tier = 0;
    bool fact = false, once = false;
    bool only_gains = false; // nothing that it counts lowers it
    bool clause = false;     // it is broken only when everything that it counts comes together

    int64_t price(int32_t amount) const {
        if (amount > most) return once ? over : over * (amount - most);
        if (amount < least) return once ? under : under * (least - amount);
        return 0;
    }
};

// How the prices of all tiers are put on one scale of energy. The first tiers are firm: never, cover and must.
struct Scales {
    std::vector<double> of_tier; // for a firm tier, the energy of being one duty out
    int firm_tiers;
    double urgent_from; // a duty that is short at this energy or more draws the annealer's attention

    bool lenient = false; // for someone who cannot keep all their `must` terms: these are then dear, and not firm

    bool firm(const Node &node) const { return node.tier < (lenient ? 1 : firm_tiers); }
    float under(const Node &node, float if_firm) const { return firm(node) ? if_firm : slope(node, node.under); }
    float over(const Node &node, float if_firm) const { return firm(node) ? if_firm : slope(node, node.over); }
    float slope(const Node &node, int64_t price) const {
        return node.tier < firm_tiers ? firmness(node) : price * of_tier[node.tier];
    }
    float energy(const Node &node, int32_t amount) const {
        int32_t breach = std::max({0, amount - node.most, node.least - amount});
        return node.tier < firm_tiers ? firmness(node) * breach : node.price(amount) * of_tier[node.tier];
    }
    Scales relaxed() const { return {of_tier, firm_tiers, urgent_from, true}; }
    float firmness(const Node &node) const { return of_tier[node.tier] / node.step; }
    // The most that a firm term may be raised to: no tier outgrows those before it.
    float dearest(const Node &node, float times) const {
        return firmness(node) * times * (1 << 3 * (firm_tiers - 1 - node.tier));
    }
};

// Lists by index, in one block of memory.
template <class Item> struct Lists {
    std::vector<uint32_t> starts;
    std::vector<Item> items;

    struct Span { // one of the lists
        const Item *from, *to;
        const Item *begin() const { return from; }
        const Item *end() const { return to; }
        uint32_t size() const { return to - from; }
        const Item &operator[](uint32_t n) const { return from[n]; }
    };
    Span operator[](size_t n) const { return {items.data() + starts[n], items.data() + starts[n + 1]}; }

    void fill(size_t count, const std::vector<std::pair<int32_t, Item>> &pairs) {
        starts.assign(count + 1, 0);
        for (auto &pair : pairs) starts[pair.first + 1]++;
        for (size_t n = 0; n < count; n++) starts[n + 1] += starts[n];
        std::vector<uint32_t> next(starts);
        items.resize(pairs.size());
        for (auto &pair : pairs) items[next[pair.first]++] = pair.second;
    }
};

// Says which facts and terms each choice feeds.
// A lane is a set of duties of which a person holds at most one a day, and a place is a person's lane on a day.
class Network {
  public:
    int people, days, duties, lanes, tiers, first_day;
    std::vector<int> lane_of;
    std::vector<uint8_t> free; // by choice
    std::vector<Node> nodes;
    Lists<Edge> of_choice, of_fact;
    Lists<int32_t> members; // of each group that is priced by its worst term
    Lists<int8_t> options;  // by place
    Lists<int16_t> takers;  // by day and duty

    explicit Network(const Packed &packed)
        : people(packed.people), days(packed.last_day - packed.first_day + 1), duties(packed.duties),
          lanes(packed.lanes), tiers(packed.tiers), first_day(packed.first_day),
          lane_of(packed.lane_of, packed.lane_of + packed.duties), in(&packed) {
        list_choices();
        for (int64_t n = 0; n < packed.owned_count; n++)
            add_term(packed.terms[packed.owned[2 * n]], packed.owned[2 * n + 1]);
        of_choice.fill(free.size(), choice_edges);
        of_fact.fill(nodes.size(), fact_edges);
        members.fill(groups.size(), grouped);
        choice_edges = {}, fact_edges = {}, grouped = {}, facts = {}, groups = {}, in = nullptr;
    }

    int place(int person, int day, int lane) const { return (person * days + day) * lanes + lane; }
    int choice(int person, int day, int duty) const { return (person * days + day) * duties + duty; }

  private:
    const Packed *in;
    std::vector<std::pair<int32_t, Edge>> choice_edges, fact_edges;
    std::vector<std::pair<int32_t, int32_t>> grouped;
    std::unordered_map<int64_t, int32_t> facts, groups;

    // What a set of cells is to one person.
    struct Cells {
        std::vector<int> choices;
        int held = 0, places = 0;
    };

    Lists<int64_t>::Span list(int64_t n) const {
        return {in->list_items + in->list_starts[n], in->list_items + in->list_starts[n + 1]};
    }

    void list_choices() {
        std::vector<std::pair<int32_t, int8_t>> by_place;
        std::vector<std::pair<int32_t, int16_t>> by_cell;
        free.resize(size_t(people) * days * duties);
        for (int person = 0; person < people; person++)
            for (int day = 0; day < days; day++)
                for (int duty = 0; duty < duties; duty++)
                    if (in->free[(person * in->days + first_day + day) * duties + duty]) {
                        free[choice(person, day, duty)] = 1;
                        by_place.push_back({place(person, day, lane_of[duty]), duty});
                        by_cell.push_back({day * duties + duty, person});
                    }
        options.fill(size_t(people) * days * lanes, by_place);
        takers.fill(size_t(days) * duties, by_cell);
    }

    Cells cells_of(int person, int64_t set) const {
        Cells cells;
        int last_place = -1;
        for (int64_t cell : list(set)) {
            int64_t at = person * in->days * duties + cell;
            if (!in->free[at]) {
                cells.held += in->held[at];
                continue;
            }
            int day = cell / duties - first_day, duty = cell % duties, here = place(person, day, lane_of[duty]);
            cells.choices.push_back(choice(person, day, duty));
            cells.places += here != last_place; // too many where lanes interleave, which is safe
            last_place = here;
        }
        return cells;
    }

    int32_t new_fact(int person, int32_t constant) {
        nodes.emplace_back();
        nodes.back().fact = true, nodes.back().owner = person, nodes.back().constant = constant;
        return nodes.size() - 1;
    }

    int32_t any_of(int person, int64_t set) {
        auto [found, is_new] = facts.try_emplace(set * people + person, nodes.size());
        if (is_new) {
            Cells cells = cells_of(person, set);
            new_fact(person, cells.held);
            for (int one : cells.choices) choice_edges.push_back({one, {found->second, 1}});
        }
        return found->second;
    }

    int32_t all_of(int person, const PackedPart &part) {
        std::vector<Edge> inputs{{any_of(person, part.cells), 1}};
        for (int64_t set = part.also_begin; set < part.also_end; set++) inputs.push_back({any_of(person, set), 1});
        if (part.unless >= 0) inputs.push_back({any_of(person, part.unless), -1});
        int32_t fact = new_fact(person, part.also_begin - part.also_end);
        for (Edge input : inputs) fact_edges.push_back({input.to, {fact, input.weight}});
        return fact;
    }

    void add_term(const PackedTerm &term, int64_t owner) {
        Node node;
        std::vector<Edge> from_choices, from_facts;
        int64_t lowest = 0, highest = 0;
        for (const PackedPart *part = in->parts + term.parts_begin; part < in->parts + term.parts_end; part++) {
            int32_t weight = part->weight;
            node.step = std::max(node.step, std::abs(weight));
            for (int64_t person : part->people < 0 ? Lists<int64_t>::Span{&owner, &owner + 1} : list(part->people)) {
                int most = 1;
                if (part->also_begin < part->also_end || part->unless >= 0) {
                    from_facts.push_back({all_of(person, *part), weight});
                } else if (Cells cells = cells_of(person, part->cells);
                           part->fact && (cells.held || cells.choices.empty())) {
                    node.constant += cells.held ? weight : 0, most = 0;
                } else if (part->fact && (cells.places > 1 || is_whole_place(cells))) {
                    from_facts.push_back({any_of(person, part->cells), weight});
                } else {
                    node.constant += cells.held * weight, most = cells.places;
                    for (int one : cells.choices) from_choices.push_back({one, weight});
                }
                (weight > 0 ? highest : lowest) += int64_t(weight) * most;
            }
        }
        node.least = std::max<int64_t>(term.least, -UNBOUNDED), node.most = std::min<int64_t>(term.most, UNBOUNDED);
        if (node.constant + lowest >= node.least && node.constant + highest <= node.most) return;
        node.clause = node.constant + lowest >= node.least && node.constant + highest - node.most <= node.step;
        node.only_gains = lowest == 0;
        node.under = term.under, node.over = term.over, node.tier = term.tier, node.once = term.once,
        node.owner = owner;
        node.first = std::clamp<int>(term.first - first_day, 0, days - 1);
        node.last = std::clamp<int>(term.last - first_day, 0, days - 1);
        if (term.parts_end == term.parts_begin + 1 && list(in->parts[term.parts_begin].cells).size() == 1)
            node.duty = list(in->parts[term.parts_begin].cells)[0] % duties;
        int32_t id = nodes.size();
        if (term.group >= 0) {
            node.group = groups.try_emplace(term.group * (people + 1) + owner + 1, groups.size()).first->second;
            grouped.push_back({node.group, id});
        }
        nodes.push_back(node);
        for (Edge edge : from_choices) choice_edges.push_back({edge.to, {id, edge.weight}});
        for (Edge edge : from_facts) fact_edges.push_back({edge.to, {id, edge.weight}});
    }

    // "Works that day" is kept as a fact, so that a change from one duty to another stops there.
    bool is_whole_place(const Cells &cells) const {
        int one = cells.choices[0];
        return cells.choices.size() > 1 &&
               cells.choices.size() == options[one / duties * lanes + lane_of[one % duties]].size();
    }
};
