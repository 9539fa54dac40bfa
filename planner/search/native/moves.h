// The changes that the annealer tries. Each returns false, possibly after some changes, if it cannot be made.
#pragma once

#include "random_generator.h"
#include "state.h"

// Makes one random change of a given kind to a roster.
class Moves {
  public:
    static constexpr int KINDS = 8;

    Moves(State &state, RandomGenerator &rng) : state(state), net(state.net), rng(rng) {}

    bool make(int kind, bool focused) {
        if (!pick(focused)) return false;
        switch (kind) {
        case 0: return assign(1);
        case 1: return assign(2 + rng.below(3));
        case 2: return trade_block();
        case 3: return trade_twice();
        case 4: return move_block();
        case 5: return give_and_drop();
        case 6: return slide();
        default: return rotate();
        }
    }

  private:
    State &state;
    const Network &net;
    RandomGenerator &rng;
    int person, day, lane, wanted; // where the move is made, and the duty that is short there, if any

    int at(int who, int when) const { return state.duty[net.place(who, when, lane)]; }

    bool put(int who, int when, int duty) {
        if (!state.may(who, when, duty)) return false;
        state.set(who, when, lane, duty);
        return true;
    }

    bool pick(bool focused) {
        person = rng.below(net.people), day = rng.below(net.days), wanted = NO_DUTY;
        lane = net.lanes > 1 ? net.lane_of[rng.below(net.duties)] * (rng.next() & 1) : 0;
        if (!focused || state.pressing.empty()) return true;
        const Node &node = net.nodes[state.pressing[rng.below(state.pressing.size())]];
        day = node.first + rng.below(node.last - node.first + 1);
        if (node.duty >= 0) wanted = node.duty, lane = net.lane_of[wanted];
        if (node.owner >= 0) person = node.owner;
        return node.owner >= 0 || node.duty < 0 || (person = taker(day, wanted)) >= 0;
    }

    int taker(int when, int duty) {
        auto takers = net.takers[when * net.duties + duty];
        return takers.size() ? takers[rng.below(takers.size())] : -1;
    }

    // Someone who could take what the person has on the day.
    int partner() { return at(person, day) == NO_DUTY ? rng.below(net.people) : taker(day, at(person, day)); }

    // A duty for the person: often that of the day before or after, since like duties go together.
    int some_duty(int when) {
        auto options = net.options[net.place(person, when, lane)];
        int next = when + (rng.next() & 1 ? 1 : -1);
        if (rng.below(3) == 0 && next >= 0 && next < net.days && at(person, next) != NO_DUTY) return at(person, next);
        return options.size() ? options[rng.below(options.size())] : NO_DUTY;
    }

    int block_length() { return std::min(net.days, 1 + rng.below(1 + rng.below(rng.below(8) ? 8 : 28))); }
    int block_start(int within, int length) { return std::clamp(within - rng.below(length), 0, net.days - length); }

    // Mostly near, since rules tie near days together, and often on the same weekday.
    int other_day() {
        int reach = rng.below(3) ? (rng.next() & 1 ? 7 : 28) : net.days;
        int first = std::max(0, day - reach), last = std::min(net.days - 1, day + reach);
        int other = first + rng.below(last - first + 1);
        if (rng.below(3) == 0) other -= (other - day) % 7;
        return other;
    }

    bool assign(int length) {
        length = std::min(length, net.days);
        bool clear = wanted == NO_DUTY && at(person, day) != NO_DUTY && rng.below(3) == 0;
        int duty = wanted != NO_DUTY ? wanted : clear ? NO_DUTY : some_duty(day), first = block_start(day, length);
        for (int when = first; when < first + length; when++)
            if (!put(person, when, duty)) return false;
        return true;
    }

    bool can_trade(int other, int first, int length) const {
        for (int when = first; when < first + length; when++)
            if (!state.may(person, when, at(other, when)) || !state.may(other, when, at(person, when))) return false;
        return true;
    }

    bool trade(int other, int first, int length) {
        if (other < 0 || other == person || !can_trade(other, first, length)) return false;
        for (int when = first; when < first + length; when++) {
            int mine = at(person, when);
            state.set(person, when, lane, at(other, when));
            state.set(other, when, lane, mine);
        }
        return true;
    }

    bool trade_block() {
        int length = block_length();
        return trade(partner(), block_start(day, length), length);
    }

    int surplus(int other, int first, int length) const {
        int more = 0;
        for (int when = first; when < first + length; when++)
            more += (at(person, when) != NO_DUTY) - (at(other, when) != NO_DUTY);
        return more;
    }

    // Two trades that leave both people with as many duties as before.
    bool trade_twice() {
        int other = partner(), length = 1 + rng.below(1 + rng.below(std::min(5, net.days))),
            first = block_start(day, length);
        int more = other < 0 ? 0 : surplus(other, first, length);
        if (!more || !can_trade(other, first, length)) return false;
        for (int tries = 0; tries < 12; tries++) {
            int second_length = std::min(net.days, std::abs(more) + rng.below(1 + rng.below(4)));
            int second = block_start(other_day(), second_length);
            if (second < first + length && first < second + second_length) continue;
            if (surplus(other, second, second_length) == -more && trade(other, second, second_length))
                return trade(other, first, length);
        }
        return false;
    }

    // Two stretches of the person's own days change places.
    bool move_block() {
        int length = 1 + rng.below(1 + rng.below(std::min(7, net.days))), first = block_start(day, length);
        int second = first + other_day() - day;
        if (second < 0 || second + length > net.days || std::abs(first - second) < length) return false;
        for (int n = 0; n < length; n++) {
            int here = at(person, first + n), there = at(person, second + n);
            if (!put(person, first + n, there) || !put(person, second + n, here)) return false;
        }
        return true;
    }

    // The person takes on a duty or two, and gives up as many at the end of a run elsewhere.
    bool give_and_drop() {
        int length = 1 + (rng.below(4) == 0), duty = wanted != NO_DUTY ? wanted : some_duty(day);
        if (length > net.days || at(person, day) != NO_DUTY) return false;
        int first = block_start(day, length), gained = 0;
        for (int when = first; when < first + length; when++) {
            gained += at(person, when) == NO_DUTY;
            if (!put(person, when, duty)) return false;
        }
        for (int tries = 0; gained && tries < 16; tries++) {
            int when = other_day(), way = rng.next() & 1 ? 1 : -1;
            if (at(person, when) == NO_DUTY) continue;
            while (when + way >= 0 && when + way < net.days && at(person, when + way) != NO_DUTY) when += way;
            for (; gained && when >= 0 && when < net.days && at(person, when) != NO_DUTY; when -= way, gained--) {
                put(person, when, NO_DUTY);
                if (rng.below(3) == 0) {
                    gained--;
                    break;
                }
            }
        }
        return !gained;
    }

    // A stretch of the person's days moves by one day.
    bool slide() {
        int length = std::min(net.days, 2 + rng.below(1 + rng.below(12))), first = block_start(day, length);
        int way = rng.next() & 1 ? 1 : -1, when = way > 0 ? first : first + length - 1, carried = at(person, when);
        for (int n = 1; n < length; n++, when += way)
            if (!put(person, when, at(person, when + way))) return false;
        return put(person, when, carried);
    }

    // Three people pass a stretch round.
    bool rotate() {
        int length = 1 + rng.below(1 + rng.below(std::min(7, net.days))), first = block_start(day, length);
        return trade(partner(), first, length) && trade(partner(), first, length);
    }
};
