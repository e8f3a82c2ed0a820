# Eight residues at a time, modulo an odd number below 2 ** 31, in Montgomery's form: times 2 ** 32.
from libc.stdint cimport uint32_t

cdef extern from *:
    """
    #include <cstdint>
    typedef uint32_t Octet __attribute__((vector_size(32), aligned(4), may_alias));
    static inline Octet* octets(uint32_t* rows) { return (Octet*) rows; }
    static inline Octet spread(uint32_t value) { return Octet{} + value; }
    static inline Octet least(const Octet& a, const Octet& b) { return a < b ? a : b; }
    static inline Octet pick(const uint32_t* rows, const Octet& lanes) {
    #ifdef __AVX2__
        typedef int Ints __attribute__((vector_size(32)));
        return (Octet) __builtin_ia32_permvarsi256((Ints) *(const Octet*) rows, (Ints) lanes);
    #else
        Octet picked;
        for (int lane = 0; lane < 8; lane++) picked[lane] = rows[lanes[lane]];
        return picked;
    #endif
    }
    // (a * b - q * modulus) / 2 ** 32 for the q that makes it whole. It may be negative.
    static inline Octet reduced(const Octet& a, const Octet& b, uint32_t modulus, uint32_t inverse) {
    #ifdef __AVX2__
        typedef int Ints __attribute__((vector_size(32)));
        typedef uint64_t Wide __attribute__((vector_size(32)));
        auto times = [](Wide x, Wide y) {
            return (Wide) __builtin_ia32_pmuludq256((Ints) x, (Ints) y);
        };
        Wide even = times((Wide) a, (Wide) b), odd = times((Wide) a >> 32, (Wide) b >> 32);
        even -= times(times(even, Wide{} + inverse), Wide{} + modulus);
        odd -= times(times(odd, Wide{} + inverse), Wide{} + modulus);
        return (Octet) (even >> 32 | odd);
    #else
        Octet high;
        for (int lane = 0; lane < 8; lane++) {
            uint64_t wide = (uint64_t) a[lane] * b[lane];
            high[lane] = (wide - (uint64_t) ((uint32_t) wide * inverse) * modulus) >> 32;
        }
        return high;
    #endif
    }
    """
    ctypedef uint32_t Octet  # its operators act on each lane
    Octet* octets(uint32_t* rows) noexcept
    Octet spread(uint32_t value) noexcept
    Octet least(Octet a, Octet b) noexcept
    Octet pick(const uint32_t* rows, Octet lanes) noexcept  # reads eight rows
    Octet reduced(Octet a, Octet b, uint32_t modulus, uint32_t inverse) noexcept


cdef inline Octet product(Octet a, Octet b, uint32_t modulus, uint32_t inverse) noexcept:
    cdef Octet high = reduced(a, b, modulus, inverse)
    return least(high, high + spread(modulus))


cdef inline Octet total(Octet a, Octet b, uint32_t modulus) noexcept:
    return least(a + b, a + b - spread(modulus))
