using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// Turns packed genotypes into eight floats at a time, by looking each code up in a table of four. That is a shuffle of
/// bytes, which every processor does quickly; variable shifts and permutes of floats take four times as long on some.
/// </summary>
internal static unsafe class GenotypeLanes
{
    public const int Count = 8;

    /// <summary>For each byte of four genotypes, the shuffle that picks their entries.</summary>
    public static Vector128<byte>* Shuffles { get; } = CreateShuffles();

    /// <summary>The codes of the eight samples in two bytes, for <see cref="LookUp"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<byte> Codes(Vector128<byte>* shuffles, byte* pair) =>
        Vector256.Create(shuffles[pair[0]], shuffles[pair[1]]);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> Table(Vector4 byCode) =>
        Vector256.Create(byCode.AsVector128(), byCode.AsVector128());

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> LookUp(Vector256<float> table, Vector256<byte> codes) => Avx2.IsSupported
        ? Avx2.Shuffle(table.AsByte(), codes).AsSingle()
        : Vector256.Create(
            Vector128.Shuffle(table.GetLower().AsByte(), codes.GetLower()),
            Vector128.Shuffle(table.GetLower().AsByte(), codes.GetUpper())).AsSingle();

    /// <summary>a × b + c.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : a * b + c;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<float> Max(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.Max(a, b) : Vector256.Max(a, b);

    /// <summary>Its 4 KB last as long as the process.</summary>
    private static Vector128<byte>* CreateShuffles()
    {
        const int Values = 256, Bytes = 16;
        byte* shuffles = (byte*)NativeMemory.AlignedAlloc(Values * Bytes, Bytes);
        for (int value = 0; value < Values; value++)
        {
            for (int at = 0; at < Bytes; at++)
            {
                int code = (value >> (2 * (at / sizeof(float)))) & 3;
                shuffles[value * Bytes + at] = (byte)(code * sizeof(float) + at % sizeof(float));
            }
        }

        return (Vector128<byte>*)shuffles;
    }
}
