// Lanes on AVX2.
#ifndef HD_CULL_LANES_AVX2_H
#define HD_CULL_LANES_AVX2_H

#include <immintrin.h>

typedef __m256 lanes;
typedef __m256i int_lanes;
typedef __m256 mask;

// clang-format off
LANES_INLINE lanes splat(float a)                 { return _mm256_set1_ps(a); }
LANES_INLINE lanes load(const float *from)        { return _mm256_loadu_ps(from); }
LANES_INLINE lanes load_u16(const uint16_t *from) { return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from))); }
LANES_INLINE void store(float *to, lanes a)       { _mm256_storeu_ps(to, a); }

LANES_INLINE lanes add(lanes a, lanes b)      { return _mm256_add_ps(a, b); }
LANES_INLINE lanes sub(lanes a, lanes b)      { return _mm256_sub_ps(a, b); }
LANES_INLINE lanes mul(lanes a, lanes b)      { return _mm256_mul_ps(a, b); }
LANES_INLINE lanes divide(lanes a, lanes b)   { return _mm256_div_ps(a, b); }
LANES_INLINE lanes square_root(lanes a)       { return _mm256_sqrt_ps(a); }
LANES_INLINE lanes least(lanes a, lanes b)    { return _mm256_min_ps(a, b); }
LANES_INLINE lanes greatest(lanes a, lanes b) { return _mm256_max_ps(a, b); }

LANES_INLINE mask below(lanes a, lanes b)   { return _mm256_cmp_ps(a, b, _CMP_LT_OQ); }
LANES_INLINE mask at_most(lanes a, lanes b) { return _mm256_cmp_ps(a, b, _CMP_LE_OQ); }
LANES_INLINE mask both(mask a, mask b)      { return _mm256_and_ps(a, b); }
LANES_INLINE mask either(mask a, mask b)    { return _mm256_or_ps(a, b); }
LANES_INLINE uint32_t bits_of(mask a)       { return (uint32_t)_mm256_movemask_ps(a); }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { return _mm256_blendv_ps(no, yes, test); }

LANES_INLINE int_lanes splat_int(uint32_t a)                { return _mm256_set1_epi32((int)a); }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { return _mm256_loadu_si256((const void *)from); }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { _mm256_storeu_si256((void *)to, a); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { return _mm256_add_epi32(a, b); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { return _mm256_sub_epi32(a, b); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { return _mm256_slli_epi32(a, places); }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { return _mm256_srli_epi32(a, places); }

LANES_INLINE int_lanes round_down(lanes a) { return _mm256_cvttps_epi32(a); }
LANES_INLINE lanes to_float(int_lanes a)   { return _mm256_cvtepi32_ps(a); }
LANES_INLINE int_lanes as_int(lanes a)     { return _mm256_castps_si256(a); }
LANES_INLINE lanes as_float(int_lanes a)   { return _mm256_castsi256_ps(a); }

LANES_INLINE lanes straddle(lanes a, lanes b) { return _mm256_permute2f128_ps(a, b, 0x21); }

LANES_INLINE int_lanes bits_at(uint32_t bits, int_lanes places) { return _mm256_and_si256(_mm256_srlv_epi32(splat_int(bits), places), splat_int(1)); }

LANES_INLINE lanes gather(const float *table, int_lanes index) { return _mm256_i32gather_ps(table, index, 4); }
LANES_INLINE lanes pick(const float *table, int_lanes index)   { return _mm256_permutevar8x32_ps(load(table), index); }
// clang-format on

LANES_INLINE void load_transposed(const float *const from[LANES], size_t offset, lanes to[4]) {
    lanes rows[4];
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(from[i] + offset)),
                                       _mm_loadu_ps(from[i + 4] + offset), 1);
    }
    lanes low[2] = {_mm256_unpacklo_ps(rows[0], rows[1]), _mm256_unpacklo_ps(rows[2], rows[3])};
    lanes high[2] = {_mm256_unpackhi_ps(rows[0], rows[1]), _mm256_unpackhi_ps(rows[2], rows[3])};
    to[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
    to[1] = _mm256_shuffle_ps(low[0], low[1], 0xEE);
    to[2] = _mm256_shuffle_ps(high[0], high[1], 0x44);
    to[3] = _mm256_shuffle_ps(high[0], high[1], 0xEE);
}

// The numbers of the set bits of each byte, one to a hexadecimal digit, lowest first.
static const uint32_t set_bits_of[256] = {
    0x00000000, 0x00000000, 0x00000001, 0x00000010, 0x00000002, 0x00000020, 0x00000021, 0x00000210,
    0x00000003, 0x00000030, 0x00000031, 0x00000310, 0x00000032, 0x00000320, 0x00000321, 0x00003210,
    0x00000004, 0x00000040, 0x00000041, 0x00000410, 0x00000042, 0x00000420, 0x00000421, 0x00004210,
    0x00000043, 0x00000430, 0x00000431, 0x00004310, 0x00000432, 0x00004320, 0x00004321, 0x00043210,
    0x00000005, 0x00000050, 0x00000051, 0x00000510, 0x00000052, 0x00000520, 0x00000521, 0x00005210,
    0x00000053, 0x00000530, 0x00000531, 0x00005310, 0x00000532, 0x00005320, 0x00005321, 0x00053210,
    0x00000054, 0x00000540, 0x00000541, 0x00005410, 0x00000542, 0x00005420, 0x00005421, 0x00054210,
    0x00000543, 0x00005430, 0x00005431, 0x00054310, 0x00005432, 0x00054320, 0x00054321, 0x00543210,
    0x00000006, 0x00000060, 0x00000061, 0x00000610, 0x00000062, 0x00000620, 0x00000621, 0x00006210,
    0x00000063, 0x00000630, 0x00000631, 0x00006310, 0x00000632, 0x00006320, 0x00006321, 0x00063210,
    0x00000064, 0x00000640, 0x00000641, 0x00006410, 0x00000642, 0x00006420, 0x00006421, 0x00064210,
    0x00000643, 0x00006430, 0x00006431, 0x00064310, 0x00006432, 0x00064320, 0x00064321, 0x00643210,
    0x00000065, 0x00000650, 0x00000651, 0x00006510, 0x00000652, 0x00006520, 0x00006521, 0x00065210,
    0x00000653, 0x00006530, 0x00006531, 0x00065310, 0x00006532, 0x00065320, 0x00065321, 0x00653210,
    0x00000654, 0x00006540, 0x00006541, 0x00065410, 0x00006542, 0x00065420, 0x00065421, 0x00654210,
    0x00006543, 0x00065430, 0x00065431, 0x00654310, 0x00065432, 0x00654320, 0x00654321, 0x06543210,
    0x00000007, 0x00000070, 0x00000071, 0x00000710, 0x00000072, 0x00000720, 0x00000721, 0x00007210,
    0x00000073, 0x00000730, 0x00000731, 0x00007310, 0x00000732, 0x00007320, 0x00007321, 0x00073210,
    0x00000074, 0x00000740, 0x00000741, 0x00007410, 0x00000742, 0x00007420, 0x00007421, 0x00074210,
    0x00000743, 0x00007430, 0x00007431, 0x00074310, 0x00007432, 0x00074320, 0x00074321, 0x00743210,
    0x00000075, 0x00000750, 0x00000751, 0x00007510, 0x00000752, 0x00007520, 0x00007521, 0x00075210,
    0x00000753, 0x00007530, 0x00007531, 0x00075310, 0x00007532, 0x00075320, 0x00075321, 0x00753210,
    0x00000754, 0x00007540, 0x00007541, 0x00075410, 0x00007542, 0x00075420, 0x00075421, 0x00754210,
    0x00007543, 0x00075430, 0x00075431, 0x00754310, 0x00075432, 0x00754320, 0x00754321, 0x07543210,
    0x00000076, 0x00000760, 0x00000761, 0x00007610, 0x00000762, 0x00007620, 0x00007621, 0x00076210,
    0x00000763, 0x00007630, 0x00007631, 0x00076310, 0x00007632, 0x00076320, 0x00076321, 0x00763210,
    0x00000764, 0x00007640, 0x00007641, 0x00076410, 0x00007642, 0x00076420, 0x00076421, 0x00764210,
    0x00007643, 0x00076430, 0x00076431, 0x00764310, 0x00076432, 0x00764320, 0x00764321, 0x07643210,
    0x00000765, 0x00007650, 0x00007651, 0x00076510, 0x00007652, 0x00076520, 0x00076521, 0x00765210,
    0x00007653, 0x00076530, 0x00076531, 0x00765310, 0x00076532, 0x00765320, 0x00765321, 0x07653210,
    0x00007654, 0x00076540, 0x00076541, 0x00765410, 0x00076542, 0x00765420, 0x00765421, 0x07654210,
    0x00076543, 0x00765430, 0x00765431, 0x07654310, 0x00765432, 0x07654320, 0x07654321, 0x76543210,
};

LANES_INLINE void store_packed(uint32_t *to, int_lanes a, uint32_t bits) {
    int_lanes digits = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
    int_lanes order = _mm256_srlv_epi32(splat_int(set_bits_of[bits]), digits);
    store_int(to, _mm256_permutevar8x32_epi32(a, order));
}

#endif
