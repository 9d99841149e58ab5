// Declarations of the part of Metal's standard library that Blender's prelude and our shaders use,
// after the Metal Shading Language Specification. Nothing here has a body: it is only type-checked.

using uchar = unsigned char;
using ushort = unsigned short;
using uint = unsigned;
using int32_t = int;
using uint32_t = unsigned;
using half = _Float16;

// Address spaces, and words that may not be used as names.
#define thread
#define constant const
#define device __attribute__((address_space(1)))
#define threadgroup __attribute__((address_space(3)))
#define kernel @
#define vertex @
#define fragment @

#define FLT_MAX __FLT_MAX__
#define FLT_MIN __FLT_MIN__
#define FLT_EPSILON __FLT_EPSILON__
#define MAXFLOAT __FLT_MAX__
#define HALF_MAX 65504.0f
#define HALF_MIN 0.000061f
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define M_PI_F 3.1415927f

namespace metal {

template<bool Condition, class T = void> struct enable_if {};
template<class T> struct enable_if<true, T> { using type = T; };
template<bool Condition, class T = void> using enable_if_t = typename enable_if<Condition, T>::type;
template<bool Condition, class Then, class Else> struct conditional { using type = Then; };
template<class Then, class Else> struct conditional<false, Then, Else> { using type = Else; };
template<class T> constexpr bool is_integral_v = __is_integral(T);

// Vectors. Clang's vectors of bool have no swizzles, so bytes stand in for them.

template<class T, int Size> using vec = T __attribute__((ext_vector_type(Size)));
#define NAME_VECTORS(name, T) using name##2 = vec<T, 2>; using name##3 = vec<T, 3>; using name##4 = vec<T, 4>;
NAME_VECTORS(float, float) NAME_VECTORS(half, half) NAME_VECTORS(int, int) NAME_VECTORS(uint, uint)
NAME_VECTORS(short, short) NAME_VECTORS(ushort, ushort) NAME_VECTORS(uchar, uchar) NAME_VECTORS(bool, signed char)

template<class T> struct components { static constexpr int count = __is_arithmetic(T) ? 1 : 100; using scalar = T; };
template<class T, int Size> struct components<vec<T, Size>> { static constexpr int count = Size; using scalar = T; };

// A vector is made of nothing, a scalar, a vector of its length, or exactly its components. Vectors
// among those must have its scalar type. Unlike GLSL, Metal never cuts a longer vector short.
template<class Vector, class... Parts> constexpr bool is_constructible()
{
  using Wanted = components<Vector>;
  constexpr int given = (0 + ... + components<Parts>::count);
  constexpr bool are_alike = (... && (components<Parts>::count == 1 || __is_same(typename components<Parts>::scalar, typename Wanted::scalar)));
  return sizeof...(Parts) < 2 ? given < 2 || given == Wanted::count : given == Wanted::count && are_alike;
}
template<class Vector, class... Parts> enable_if_t<is_constructible<Vector, Parts...>(), Vector> construct_vector(Parts...);
template<class To, class From> enable_if_t<sizeof(To) == sizeof(From), To> as_type(From);

// Matrices.

template<class T, int Columns, int Rows> struct matrix {
  using Column = vec<T, Rows>;
  Column columns[Columns];
  matrix() = default;
  explicit matrix(T diagonal);
  template<class... Parts,
           enable_if_t<(sizeof...(Parts) == Columns && (... && __is_same(Parts, Column))) ||
                       (sizeof...(Parts) == Columns * Rows && (... && __is_arithmetic(Parts))), int> = 0>
  matrix(Parts...);
  Column &operator[](int);
  const Column &operator[](int) const;
  matrix &operator+=(matrix), &operator-=(matrix), &operator*=(T);
  matrix operator+(matrix) const, operator-(matrix) const;
};
#define ANY_MATRIX template<class T, int Columns, int Rows>
ANY_MATRIX matrix<T, Columns, Rows> operator*(matrix<T, Columns, Rows>, T);
ANY_MATRIX matrix<T, Columns, Rows> operator*(T, matrix<T, Columns, Rows>);
ANY_MATRIX vec<T, Rows> operator*(matrix<T, Columns, Rows>, vec<T, Columns>);
ANY_MATRIX vec<T, Columns> operator*(vec<T, Rows>, matrix<T, Columns, Rows>);
ANY_MATRIX matrix<T, Rows, Columns> transpose(matrix<T, Columns, Rows>);
template<class T, int Inner, int Columns, int Rows> matrix<T, Columns, Rows> operator*(matrix<T, Inner, Rows>, matrix<T, Columns, Inner>);
template<class T, int Size> T determinant(matrix<T, Size, Size>);
#define NAME_MATRICES(n) using float##n##x2 = matrix<float, n, 2>; using float##n##x3 = matrix<float, n, 3>; using float##n##x4 = matrix<float, n, 4>;
NAME_MATRICES(2) NAME_MATRICES(3) NAME_MATRICES(4)

// Functions. They are overloads and not templates, so that mixed arguments are ambiguous, as on Metal.

#define FOR_VECTORS(declare, T) declare(T##2, T) declare(T##3, T) declare(T##4, T)
#define FOR_ALL_SIZES(declare, T) declare(T, T) FOR_VECTORS(declare, T)
#define ORDERING(T, Scalar) T abs(T), min(T, T), max(T, T), clamp(T, T, T);
#define BITS(T, Scalar) T popcount(T), clz(T), ctz(T);
#define MATH(T, Scalar) \
  T sign(T), floor(T), ceil(T), round(T), rint(T), trunc(T), fract(T), saturate(T), sqrt(T), rsqrt(T); \
  T exp(T), exp2(T), log(T), log2(T), pow(T, T), fmod(T, T), fma(T, T, T); \
  T sin(T), cos(T), tan(T), asin(T), acos(T), atan(T), atan2(T, T), sinh(T), cosh(T), tanh(T); \
  T step(T, T), mix(T, T, T), smoothstep(T, T, T), dfdx(T), dfdy(T), fwidth(T);
#define GEOMETRY(T, Scalar) \
  Scalar dot(T, T), length(T), distance(T, T); \
  T normalize(T), reflect(T, T), refract(T, T, Scalar), faceforward(T, T, T);
#define LOGIC(T, Scalar) bool all(T), any(T);
#define REAL(T) FOR_ALL_SIZES(ORDERING, T) FOR_ALL_SIZES(MATH, T) FOR_VECTORS(GEOMETRY, T) T##3 cross(T##3, T##3);
#define INTEGRAL(T) FOR_ALL_SIZES(ORDERING, T) FOR_ALL_SIZES(BITS, T)
REAL(float) REAL(half) INTEGRAL(int) INTEGRAL(uint) INTEGRAL(short) INTEGRAL(ushort)
FOR_VECTORS(LOGIC, int)  // Clang's comparisons give vectors of int.
template<class T, class Mask> T select(T, T, Mask);
void discard_fragment();

// Textures.

enum class access { sample, read, write, read_write };
enum class address { clamp_to_zero };
enum class component { x, y, z, w };
enum class coord { pixel };
enum class filter { nearest };
enum memory_order { memory_order_relaxed };
template<class T> struct _atomic;
struct sampler { template<class... Settings> constexpr sampler(Settings...) {} };
struct level { level(float); };
struct bias { bias(float); };
struct gradient2d { gradient2d(float2, float2); };
struct gradient3d { gradient3d(float3, float3); };
struct gradientcube { gradientcube(float3, float3); };

struct sized_texture {
  uint get_width(uint lod = 0) const, get_height(uint lod = 0) const, get_depth(uint lod = 0) const, get_array_size() const;
};
// `Layer` is nothing, or the index into an array.
template<class T, class... Layer> struct flat_texture : sized_texture {
  vec<T, 4> sample(sampler, float2, Layer..., int2 offset = 0) const;
  vec<T, 4> sample(sampler, float2, Layer..., level, int2 offset = 0) const;
  vec<T, 4> sample(sampler, float2, Layer..., bias, int2 offset = 0) const;
  vec<T, 4> sample(sampler, float2, Layer..., gradient2d, int2 offset = 0) const;
  vec<T, 4> read(uint2, Layer..., uint lod = 0) const;
};
// For the kinds that only Blender's prelude names.
template<class T, class Texel = vec<T, 4>> struct unchecked_texture : sized_texture {
  template<class... Any> Texel sample(Any...) const;
  template<class... Any> Texel sample_compare(Any...) const;
  template<class... Any> Texel read(Any...) const;
  template<class... Any> vec<T, 4> gather(Any...) const;
};
#define TEXTURE_KIND(name, ...) template<class T, access Access = access::sample> struct name : __VA_ARGS__ {};
TEXTURE_KIND(texture2d, flat_texture<T>) TEXTURE_KIND(texture2d_array, flat_texture<T, uint>)
TEXTURE_KIND(texture1d, unchecked_texture<T>) TEXTURE_KIND(texture1d_array, unchecked_texture<T>)
TEXTURE_KIND(texture3d, unchecked_texture<T>) TEXTURE_KIND(texture_buffer, unchecked_texture<T>)
TEXTURE_KIND(texturecube, unchecked_texture<T>) TEXTURE_KIND(texturecube_array, unchecked_texture<T>)
TEXTURE_KIND(depth2d, unchecked_texture<T, T>) TEXTURE_KIND(depth2d_array, unchecked_texture<T, T>)

}  // namespace metal

using namespace metal;

// Our shaders may use these words.
#undef BITS
#undef GEOMETRY
#undef INTEGRAL
#undef LOGIC
#undef MATH
#undef ORDERING
#undef REAL
