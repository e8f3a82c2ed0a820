# The states of forward checking. One is two sets: the values that are left, and then the guards of
# the groups that are still open. `domains/network.py` explains the guards.
from libc.stdint cimport uint64_t

from dualcount_core.words cimport Quad, any_bit, bit, lowest, quads, remove_all
from dualcount_core.domains.network cimport Network

cdef struct Effect:
    int latest  # the guard of the group that was assigned last
    long long assignments


cdef inline uint64_t domain(Network network, const uint64_t* state, int position) noexcept:
    """What is left of the group that has this value or guard."""
    return state[position >> 6] & network.positions[position].group_values


cdef inline void copy_state(Network network, uint64_t* target, uint64_t* source) noexcept:
    cdef int quad
    for quad in range(network.words >> 1):
        quads(target)[quad] = quads(source)[quad]


cdef inline void assign(Network network, uint64_t* state, int position) noexcept:
    cdef int word = position >> 6
    remove_all(state, network.conflicts.data() + position * network.words, network.words)
    state[word] &= ~network.positions[position].group_values | bit(position & 63)
    state[network.words + word] &= ~bit(network.positions[position].guard & 63)


cdef inline Quad less_one(Network network, Quad values, int quad) noexcept:
    """Each group without its lowest value."""
    cdef Quad guarded = values | quads(network.guards.data())[quad]
    return values & (guarded - quads(network.firsts.data())[quad])


cdef inline Quad carries(Network network, Quad values, int quad) noexcept:
    """Has the guard of each group with a value, and stray bits between the guards."""
    return values + quads(network.values.data())[quad]


cdef inline int propagate(Network network, uint64_t* state, uint64_t* forced, Effect* effect) noexcept:
    """Assign each open group that has one value. `forced` is scratch.

    Returns the guard of a group that has no value left, or -1.
    """
    cdef int words = network.words
    cdef int quad, word
    cdef uint64_t guards, values
    cdef Quad left, empty, single
    while True:
        empty = single = quads(state)[0] ^ quads(state)[0]
        for quad in range(words >> 2):
            left = quads(state)[quad]
            empty |= quads(network.guards.data())[quad] & ~carries(network, left, quad)
            left = carries(network, less_one(network, left, quad), quad)
            left = quads(state + words)[quad] & ~left
            quads(forced)[quad] = left
            single |= left
        if any_bit(empty):
            for word in range(words):
                guards = network.guards[word] & ~(state[word] + network.values[word])
                if guards:
                    return 64 * word + lowest(guards)
        if not any_bit(single):
            return -1
        for word in range(words):
            guards = forced[word]
            while guards:
                effect.assignments += 1
                effect.latest = 64 * word + lowest(guards)
                guards &= guards - 1
                values = domain(network, state, effect.latest)
                if values:
                    assign(network, state, 64 * word + lowest(values))
