// What planner/search/compiled.py calls through ctypes. No exception leaves it: a lack of memory gives null or -1.
#include <new>

#include "annealer.h"
#include "bargain.h"

// Shared by all threads.
struct Model {
    Network net;
    Scales scales;
    RowGraphs graphs;
    std::vector<std::vector<int32_t>> own;

    Model(const Packed &packed, Scales scales) : net(packed), scales(scales), graphs(net.people), own(net.people) {
        for (size_t id = 0; id < net.nodes.size(); id++)
            if (net.nodes[id].owner >= 0) own[net.nodes[id].owner].push_back(id);
    }
};

// One thread's search.
struct Walker {
    State state;
    Dice dice;
    Annealer annealer;
    Bargain bargain;

    Walker(const Model &model, uint64_t seed)
        : state(model.net, model.scales), dice(seed), annealer(state, dice, model.scales),
          bargain(state, dice, model.graphs, model.scales) {}
};

template <class Work> auto guarded(Work work, decltype(work()) on_failure) try {
    return work();
} catch (const std::bad_alloc &) {
    return on_failure;
}

extern "C" {

Model *model_new(const Packed *packed, const double *scales, int64_t firm_tiers, double urgent_from) {
    return guarded([&] { return new Model(*packed, {{scales, scales + packed->tiers}, int(firm_tiers), urgent_from}); },
                   nullptr);
}

void model_free(Model *model) { delete model; }

// Threads may build the graphs of different people at once. Returns the number of arcs, or 0 if there is no graph.
int64_t model_graph(Model *model, int64_t person) {
    return guarded(
        [&]() -> int64_t {
            auto graph = std::make_unique<RowGraph>(model->net, person, model->own[person], model->scales);
            if (!graph->usable)
                graph = std::make_unique<RowGraph>(model->net, person, model->own[person], model->scales.relaxed());
            if (!graph->usable) return 0;
            model->graphs[person] = std::move(graph);
            return model->graphs[person]->arcs.items.size();
        },
        0);
}

Walker *walker_new(const Model *model, uint64_t seed) {
    return guarded([&] { return new Walker(*model, seed); }, nullptr);
}

void walker_free(Walker *walker) { delete walker; }
void walker_load(Walker *walker, const uint8_t *held) { walker->state.load(held); }
void walker_forget(Walker *walker) { walker->state.forget_best(); }
void walker_return(Walker *walker) { walker->state.return_to_best(); }

void walker_best(const Walker *walker, int64_t *cost, uint8_t *held) {
    std::copy_n(walker->state.best_cost.begin(), walker->state.net.tiers, cost);
    if (held) walker->state.save_best(held);
}

int64_t walker_anneal(Walker *walker, int64_t moves, double temperature) {
    return guarded([&] { return walker->annealer.run(moves, temperature), moves; }, -1);
}

// Takes turns until the round ends or `most_arcs` have been looked at. Returns how many were.
int64_t walker_bargain(Walker *walker, int64_t most_arcs, double stiffness, double softness) {
    return guarded(
        [&] {
            int64_t arcs = 0, round = walker->bargain.rounds;
            while (arcs < most_arcs && round == walker->bargain.rounds)
                arcs += walker->bargain.turn(stiffness, softness);
            return arcs;
        },
        -1);
}

int64_t walker_rounds(const Walker *walker) { return walker->bargain.rounds; }
int64_t walker_unsettled(const Walker *walker) { return walker->bargain.unsettled; }
}
