// The C interface that ../local/compiled.py calls. No exception leaves it: a lack of memory gives null or -1.
#include <new>

#include "annealer.h"
#include "lagrangian.h"

// The problem and its row graphs, which all threads share.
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

// One search, with a roster of its own.
struct Worker {
    State state;
    RandomGenerator rng;
    Annealer annealer;
    AugmentedLagrangian lagrangian;

    Worker(const Model &model, uint64_t seed, int threads)
        : state(model.net, model.scales), rng(seed), annealer(state, rng, model.scales),
          lagrangian(state, rng, model.graphs, model.scales, threads) {}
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

Worker *worker_new(const Model *model, uint64_t seed, int64_t threads) {
    return guarded([&] { return new Worker(*model, seed, threads); }, nullptr);
}

void worker_free(Worker *worker) { delete worker; }
void worker_load(Worker *worker, const uint8_t *held) { worker->state.load(held); }
void worker_forget(Worker *worker) { worker->state.forget_best(); }
void worker_return(Worker *worker) { worker->state.return_to_best(); }

void worker_best(const Worker *worker, int64_t *cost, uint8_t *held) {
    std::copy_n(worker->state.best_cost.begin(), worker->state.net.tiers, cost);
    if (held) worker->state.save_best(held);
}

int64_t worker_anneal(Worker *worker, int64_t moves, double temperature) {
    return guarded([&] { return worker->annealer.run(moves, temperature), moves; }, -1);
}

int64_t worker_take_turns(Worker *worker, int64_t most_arcs, double penalty, double grain, double pace) {
    AugmentedLagrangian::Pressure pressure{float(penalty), float(grain), float(pace)};
    return guarded([&] { return worker->lagrangian.take_turns(most_arcs, pressure); }, -1);
}

void worker_confine(Worker *worker, int64_t first_day, int64_t end_day, int64_t people) {
    worker->lagrangian.confine(first_day, end_day, people);
}

int64_t worker_settle_multipliers(Worker *worker) {
    return guarded([&] { return worker->lagrangian.settle_multipliers(), 0; }, -1);
}

int64_t worker_keep_multipliers(Worker *worker) {
    return guarded([&] { return worker->lagrangian.keep_multipliers(), 0; }, -1);
}

int64_t worker_restore_multipliers(Worker *worker) {
    return guarded([&] { return worker->lagrangian.restore_multipliers(), 0; }, -1);
}

int64_t worker_rounds(const Worker *worker) { return worker->lagrangian.rounds; }
int64_t worker_unsettled(const Worker *worker) { return worker->lagrangian.unsettled; }
}
