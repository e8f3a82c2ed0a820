from libc.stdint cimport uint64_t

cdef extern from *:
    """
    #include <cstdint>
    static inline uint64_t bit(int position) { return (uint64_t) 1 << position; }
    // Sets of bits, four words at a time: one AVX2 instruction, or two of SSE2 or NEON.
    typedef uint64_t Quad __attribute__((vector_size(32), aligned(8), may_alias));
    static inline void add_all(uint64_t* set, const uint64_t* other, int words) {
        for (int at = 0; at < words; at += 4) *(Quad*) (set + at) |= *(const Quad*) (other + at);
    }
    static inline void remove_all(uint64_t* set, const uint64_t* other, int words) {
        for (int at = 0; at < words; at += 4) *(Quad*) (set + at) &= ~*(const Quad*) (other + at);
    }
    static inline Quad* quads(uint64_t* set) { return (Quad*) set; }
    static inline bool any_bit(const Quad& quad) { return quad[0] | quad[1] | quad[2] | quad[3]; }
    // The bits that the mask selects, packed together.
    static inline uint64_t gather(uint64_t bits, uint64_t mask) {
    #ifdef __BMI2__
        return __builtin_ia32_pext_di(bits, mask);
    #else
        uint64_t packed = 0;
        for (bits &= mask; bits; bits &= bits - 1)
            packed |= bit(__builtin_popcountll(mask & ((bits & -bits) - 1)));
        return packed;
    #endif
    }
    static inline bool supports_avx2() {
    #ifdef __x86_64__
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")
            && __builtin_cpu_supports("fma");
    #else
        return false;
    #endif
    }
    """
    ctypedef uint64_t Quad  # its operators act on each word
    uint64_t bit(int position) noexcept
    Quad* quads(uint64_t* set) noexcept
    bint any_bit(Quad quad) noexcept
    void add_all(uint64_t* set, const uint64_t* other, int words) noexcept
    void remove_all(uint64_t* set, const uint64_t* other, int words) noexcept
    uint64_t gather(uint64_t bits, uint64_t mask) noexcept
    bint supports_avx2() noexcept
    int popcount "__builtin_popcountll"(uint64_t word) noexcept
    int lowest "__builtin_ctzll"(uint64_t word) noexcept


cdef inline uint64_t column(int place, uint64_t word) noexcept:
    """In a truth table, one word of the column of the variable at this place."""
    cdef uint64_t[6] patterns = [
        0xAAAAAAAAAAAAAAAAULL, 0xCCCCCCCCCCCCCCCCULL, 0xF0F0F0F0F0F0F0F0ULL,
        0xFF00FF00FF00FF00ULL, 0xFFFF0000FFFF0000ULL, 0xFFFFFFFF00000000ULL,
    ]
    return patterns[place] if place < 6 else -(word >> (place - 6) & 1)


cdef inline uint64_t some_in_each_group(uint64_t rows, int places) noexcept:
    """One bit for each group of rows that differ only in the lowest places, if any is set."""
    cdef int place
    for place in range(places):
        rows = (rows | rows >> (1 << place)) & ~column(place, 0)
    return rows
