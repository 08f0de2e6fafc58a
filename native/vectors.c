// The operations of a kernel, on vectors of LANES doubles. Each gives the bits that WebAssembly gives.
// Intrinsics are avoided, since their header takes longer to compile than most kernels.
#define INLINE static inline __attribute__((always_inline))
#define EXPORT __attribute__((visibility("default")))
#define RARELY(condition) __builtin_expect((condition) != 0, 0)

typedef long long Index;
// A truth value is a lane with all its bits set, or none.
typedef double Real __attribute__((vector_size(8 * LANES)));
typedef long long Signed __attribute__((vector_size(8 * LANES)));
typedef unsigned long long Unsigned __attribute__((vector_size(8 * LANES)));
typedef Real Unaligned __attribute__((aligned(8), may_alias));
// An entry of a table of positions.
typedef long long Position __attribute__((may_alias));
// A bit for each lane.
typedef unsigned Lanes;

#define ALL_LANES ((1u << LANES) - 1)
#define EACH_LANE for (int lane = 0; lane < LANES; lane++)

#if LANES == 2
#define BY_LANE(f) {f(0), f(1)}
#elif LANES == 4
#define BY_LANE(f) {f(0), f(1), f(2), f(3)}
#else
#define BY_LANE(f) {f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)}
#endif

INLINE Real splat(double value) {
#define SAME(lane) value
  return (Real)BY_LANE(SAME);
}

INLINE Real op_and(Real a, Real b) { return (Real)((Signed)a & (Signed)b); }
INLINE Real op_or(Real a, Real b) { return (Real)((Signed)a | (Signed)b); }
INLINE Real op_not(Real a) { return (Real)~(Signed)a; }
INLINE Real op_abs(Real a) { return op_and(a, op_not(splat(-0.0))); }
INLINE Real op_less(Real a, Real b) { return (Real)(a < b); }
INLINE Real op_lessEqual(Real a, Real b) { return (Real)(a <= b); }
INLINE Real op_equal(Real a, Real b) { return (Real)(a == b); }
INLINE Real op_finite(Real a) { return op_less(op_abs(a), splat(__builtin_inf())); }

INLINE Real op_select(Real when, Real a, Real b) {
#if LANES == 4 && defined __AVX__
  return __builtin_ia32_blendvpd256(b, a, when);
#else
  return op_or(op_and(when, a), op_and(op_not(when), b));
#endif
}

// Adding this to a small whole number leaves that number in the lowest bits.
#define LOW_BITS 0x1p52
INLINE Real op_ldexp(Real a, Real power) { return (Real)((Unsigned)(power + (LOW_BITS + 1023)) << 52) * a; }
INLINE Real op_exponent(Real a) {
  return op_or((Real)((Unsigned)op_abs(a) >> 52), splat(LOW_BITS)) - (LOW_BITS + 1022);
}

#if (LANES == 8 && defined __AVX512F__) || (LANES == 4 && defined __AVX__)
#define X86(instruction, ...) ({ Real result; __asm__(instruction : "=v"(result) : __VA_ARGS__); result; })
INLINE Real op_min(Real a, Real b) { return X86("vminpd %1, %2, %0", "v"(a), "v"(b)); }
INLINE Real op_max(Real a, Real b) { return X86("vmaxpd %1, %2, %0", "v"(a), "v"(b)); }
INLINE Real op_sqrt(Real a) { return X86("vsqrtpd %1, %0", "v"(a)); }
#if LANES == 8
INLINE Real op_floor(Real a) { return X86("vrndscalepd $9, %1, %0", "v"(a)); }
INLINE Lanes lanes_of(Real when) { return __builtin_ia32_cmpq512_mask((Signed)when, (Signed){0}, 4, 0xff); }
#else
INLINE Real op_floor(Real a) { return __builtin_ia32_roundpd256(a, 9); }
INLINE Lanes lanes_of(Real when) { return __builtin_ia32_movmskpd256(when); }
#endif
#else
INLINE Real op_min(Real a, Real b) { return op_select(op_less(b, a), b, a); }
INLINE Real op_max(Real a, Real b) { return op_select(op_less(a, b), b, a); }
#ifdef __aarch64__
#define NEON(instruction, a) ({ Real result; __asm__(instruction " %0.2d, %1.2d" : "=w"(result) : "w"(a)); result; })
INLINE Real op_sqrt(Real a) { return NEON("fsqrt", a); }
INLINE Real op_floor(Real a) { return NEON("frintm", a); }
#else
#define ROOT(lane) __builtin_sqrt(a[lane])
#define FLOOR(lane) __builtin_floor(a[lane])
INLINE Real op_sqrt(Real a) { return (Real)BY_LANE(ROOT); }
INLINE Real op_floor(Real a) { return (Real)BY_LANE(FLOOR); }
#endif
INLINE Lanes lanes_of(Real when) {
  Lanes lanes = 0;
  EACH_LANE lanes |= (Lanes)(((Signed)when)[lane] & 1) << lane;
  return lanes;
}
#endif

// Lanes lie `step` apart. Those from the `count`th on repeat the last before them.
#define USED(lane) ((lane) < count ? (lane) : count - 1)
#define OFFSET(lane) (step * USED(lane))

INLINE Real load(const double *first, Index step, int count) {
#define ENTRY(lane) first[OFFSET(lane)]
  if (step == 1 && count == LANES) return *(const Unaligned *)first;
  return (Real)BY_LANE(ENTRY);
}

INLINE Real ramp(Index first, Index step, int count) {
#define STEP(lane) (double)OFFSET(lane)
  return (double)first + (Real)BY_LANE(STEP);
}

INLINE void store(double *first, Index step, int count, Real value) {
#define PUT(lane) (lane) < count ? first[step * (lane)] = value[lane] : 0
  if (step == 1 && count == LANES) *(Unaligned *)first = value;
  else (void)(Real)BY_LANE(PUT);
}

static __attribute__((noinline)) void store_lanes(double *first, Index step, Lanes lanes, const Real *value) {
  EACH_LANE if (lanes >> lane & 1) first[step * lane] = (*value)[lane];
}

// The same through a table, whose positions are added to the lanes' own.
INLINE Real gather(const double *first, Index step, const double *table, Index table_step, int count) {
#define LISTED(lane) first[OFFSET(lane) + ((const Position *)table)[table_step * USED(lane)]]
  return (Real)BY_LANE(LISTED);
}

static __attribute__((noinline)) void scatter(double *first, Index step, const double *table, Index table_step, Lanes lanes, const Real *value) {
  EACH_LANE if (lanes >> lane & 1) first[step * lane + ((const Position *)table)[table_step * lane]] = (*value)[lane];
}

// Into the second cache, since the first is full of a kernel's own values.
INLINE void prefetch(const double *address) { __builtin_prefetch(address, 0, 2); }

// Moves a window of `count` histories on by one point, and after `most` points, back to the start of its array.
INLINE Real *slide(Real *window, Real *start, int count, int most) {
  if (RARELY(++window == start + most)) window = __builtin_memmove(start, window, count * sizeof(Real));
  // A compiler that can follow the window takes the histories back into registers, and then spills them.
  __asm__("" : "+r"(window));
  return window;
}
