using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>A SIMD register of floats or doubles, so that each kernel is written once for all widths.</summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf Load(T* source);

    static abstract TSelf Repeat(T value);

    /// <summary>a × b + c.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>For lanes that are not NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>Writes the sums of four registers.</summary>
    static abstract void Sum(TSelf a, TSelf b, TSelf c, TSelf d, T* sums);

    void Store(T* destination);

    /// <summary>
    /// Each lane's bits moved up by the width of the mantissa, so that its lowest become the exponent.
    /// </summary>
    TSelf ToExponent();

    /// <summary>The reverse, in which the mantissa is lost.</summary>
    TSelf FromExponent();

    /// <summary>Adds each lane's bits as an integer.</summary>
    TSelf AddBits(TSelf other);
}

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use unless the process asks for it.</summary>
internal readonly unsafe struct WideLanes<T>(Vector512<T> lanes) : ILanes<WideLanes<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> _lanes = lanes;

    public static int Count => Vector512<T>.Count;

    public Vector512<T> Register
    {
        [MethodImpl(AggressiveInlining)]
        get => _lanes;
    }

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator +(WideLanes<T> a, WideLanes<T> b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> a, WideLanes<T> b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator *(WideLanes<T> a, WideLanes<T> b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator /(WideLanes<T> a, WideLanes<T> b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator &(WideLanes<T> a, WideLanes<T> b) => new(a._lanes & b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Repeat(T value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> MultiplyAdd(WideLanes<T> a, WideLanes<T> b, WideLanes<T> c) => new(
        typeof(T) == typeof(float)
            ? Avx512F.FusedMultiplyAdd(a._lanes.AsSingle(), b._lanes.AsSingle(), c._lanes.AsSingle()).As<float, T>()
            : Avx512F.FusedMultiplyAdd(a._lanes.AsDouble(), b._lanes.AsDouble(), c._lanes.AsDouble()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Max(WideLanes<T> a, WideLanes<T> b) => new(
        typeof(T) == typeof(float)
            ? Avx512F.Max(a._lanes.AsSingle(), b._lanes.AsSingle()).As<float, T>()
            : Avx512F.Max(a._lanes.AsDouble(), b._lanes.AsDouble()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static void Sum(WideLanes<T> a, WideLanes<T> b, WideLanes<T> c, WideLanes<T> d, T* sums) =>
        Simd.Sum(a.Halved(), b.Halved(), c.Halved(), d.Halved(), sums);

    [MethodImpl(AggressiveInlining)]
    public void Store(T* destination) => _lanes.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public WideLanes<T> ToExponent() =>
        new(typeof(T) == typeof(float)
            ? (_lanes.AsUInt32() << 23).As<uint, T>()
            : (_lanes.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public WideLanes<T> FromExponent() =>
        new(typeof(T) == typeof(float)
            ? (_lanes.AsUInt32() >>> 23).As<uint, T>()
            : (_lanes.AsUInt64() >>> 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public WideLanes<T> AddBits(WideLanes<T> other) =>
        new(typeof(T) == typeof(float)
            ? (_lanes.AsUInt32() + other._lanes.AsUInt32()).As<uint, T>()
            : (_lanes.AsUInt64() + other._lanes.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    private Vector256<T> Halved() => _lanes.GetLower() + _lanes.GetUpper();
}

/// <summary>Whatever else the machine has: AVX2, NEON, or software.</summary>
internal readonly unsafe struct PortableLanes<T>(Vector<T> lanes) : ILanes<PortableLanes<T>, T>
    where T : unmanaged
{
    private readonly Vector<T> _lanes = lanes;

    public static int Count => Vector<T>.Count;

    public Vector<T> Register
    {
        [MethodImpl(AggressiveInlining)]
        get => _lanes;
    }

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator +(PortableLanes<T> a, PortableLanes<T> b) => new(a._lanes + b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator -(PortableLanes<T> a, PortableLanes<T> b) => new(a._lanes - b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator *(PortableLanes<T> a, PortableLanes<T> b) => new(a._lanes * b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator /(PortableLanes<T> a, PortableLanes<T> b) => new(a._lanes / b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> operator &(PortableLanes<T> a, PortableLanes<T> b) => new(a._lanes & b._lanes);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Load(T* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Repeat(T value) => new(new Vector<T>(value));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> MultiplyAdd(PortableLanes<T> a, PortableLanes<T> b, PortableLanes<T> c) =>
        new(Simd.MultiplyAdd(a._lanes, b._lanes, c._lanes));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<T> Max(PortableLanes<T> a, PortableLanes<T> b) => new(Simd.Max(a._lanes, b._lanes));

    [MethodImpl(AggressiveInlining)]
    public static void Sum(PortableLanes<T> a, PortableLanes<T> b, PortableLanes<T> c, PortableLanes<T> d, T* sums)
    {
        if (Simd.IsAvx2)
        {
            Simd.Sum(
                a._lanes.AsVector256(), b._lanes.AsVector256(), c._lanes.AsVector256(), d._lanes.AsVector256(), sums);
            return;
        }

        sums[0] = Vector.Sum(a._lanes);
        sums[1] = Vector.Sum(b._lanes);
        sums[2] = Vector.Sum(c._lanes);
        sums[3] = Vector.Sum(d._lanes);
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(T* destination) => _lanes.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public PortableLanes<T> ToExponent() =>
        new(typeof(T) == typeof(float)
            ? (_lanes.As<T, uint>() << 23).As<uint, T>()
            : (_lanes.As<T, ulong>() << 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public PortableLanes<T> FromExponent() =>
        new(typeof(T) == typeof(float)
            ? (_lanes.As<T, uint>() >>> 23).As<uint, T>()
            : (_lanes.As<T, ulong>() >>> 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public PortableLanes<T> AddBits(PortableLanes<T> other) =>
        new(typeof(T) == typeof(float)
            ? (_lanes.As<T, uint>() + other._lanes.As<T, uint>()).As<uint, T>()
            : (_lanes.As<T, ulong>() + other._lanes.As<T, ulong>()).As<ulong, T>());
}
