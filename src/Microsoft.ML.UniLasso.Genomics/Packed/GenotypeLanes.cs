using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// Turns packed genotypes into eight floats at a time, by looking each code up in a table of four. That is two
/// instructions with AVX2; elsewhere it is a shuffle of bytes.
/// </summary>
internal static unsafe class GenotypeLanes
{
    public const int Count = 8;

    /// <summary>The codes of the sixteen samples from <paramref name="sample"/> on, in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Load(byte* genotypes, nint sample) => Avx2.IsSupported
        ? Avx2.BroadcastScalarToVector256((uint*)(genotypes + (sample >> 2)))
        : Vector256.Create(Unsafe.ReadUnaligned<uint>(genotypes + (sample >> 2)));

    /// <summary>The first eight of those codes, for <see cref="LookUp"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Lower(Vector256<uint> codes) => Avx2.IsSupported
        ? Avx2.ShiftRightLogicalVariable(codes, Vector256.Create(0u, 2, 4, 6, 8, 10, 12, 14))
        : ByteIndices(codes << 16);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Upper(Vector256<uint> codes) => Avx2.IsSupported
        ? Avx2.ShiftRightLogicalVariable(codes, Vector256.Create(16u, 18, 20, 22, 24, 26, 28, 30))
        : ByteIndices(codes);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> Table(Vector4 byCode) =>
        Vector256.Create(byCode.AsVector128(), byCode.AsVector128());

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> LookUp(Vector256<float> table, Vector256<uint> codes) => Avx2.IsSupported
        ? Avx.PermuteVar(table, codes.AsInt32())
        : Vector256.Create(
            Vector128.Shuffle(table.GetLower().AsByte(), codes.GetLower().AsByte()),
            Vector128.Shuffle(table.GetLower().AsByte(), codes.GetUpper().AsByte())).AsSingle();

    /// <summary>a × b + c.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : a * b + c;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> Max(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.Max(a, b) : Vector256.Max(a, b);

    /// <summary>For the eight codes in the upper half of each lane: the four bytes of a table's entry.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<uint> ByteIndices(Vector256<uint> codes)
    {
        Vector256<uint> toTop = Vector256.Create(1u << 14, 1 << 12, 1 << 10, 1 << 8, 1 << 6, 1 << 4, 1 << 2, 1);
        return ((codes * toTop) >>> 30) * 0x04040404u + Vector256.Create(0x03020100u);
    }
}
