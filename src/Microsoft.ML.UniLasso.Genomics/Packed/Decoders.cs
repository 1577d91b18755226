using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Microsoft.ML.UniLasso.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>Turns packed genotypes into a register of floats, by looking each code up in a table of four.</summary>
internal unsafe interface IDecoder<TSelf, TLanes>
    where TSelf : struct, IDecoder<TSelf, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    static abstract TSelf Create();

    static abstract TLanes Table(Vector4 byCode);

    static abstract TLanes LookUp(TLanes table, TLanes codes);

    /// <summary>The codes of a register of samples from <paramref name="row"/> on, for <see cref="LookUp"/>.</summary>
    TLanes Codes(byte* genotypes, nint row);
}

/// <summary>Each lane shifts its own code down, and a permute reads only those two bits.</summary>
internal readonly unsafe struct WideDecoder(Vector512<uint> shifts) : IDecoder<WideDecoder, WideLanes<float>>
{
    [MethodImpl(AggressiveInlining)]
    public static WideDecoder Create() =>
        new(Vector512.Create(0u, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<float> Table(Vector4 byCode)
    {
        var half = Vector256.Create(byCode.AsVector128(), byCode.AsVector128());
        return new(Vector512.Create(half, half));
    }

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<float> LookUp(WideLanes<float> table, WideLanes<float> codes) =>
        new(Avx512F.PermuteVar4x32(table.Register, codes.Register.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public WideLanes<float> Codes(byte* genotypes, nint row) =>
        new(Avx512F.ShiftRightLogicalVariable(Vector512.Create(*(uint*)(genotypes + (row >> 2))), shifts).AsSingle());
}

/// <summary>
/// For registers of 128 or 256 bits. The look-up is a shuffle of bytes, which every processor does quickly; variable
/// shifts and permutes of floats take four times as long on some.
/// </summary>
/// <param name="shuffles">For each byte of four genotypes, the shuffle that picks their entries.</param>
internal readonly unsafe struct PortableDecoder(Vector128<byte>* shuffles)
    : IDecoder<PortableDecoder, PortableLanes<float>>
{
    private static readonly Vector128<byte>* s_shuffles = CreateShuffles();

    private static bool HasTwoHalves
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector<byte>.Count == Vector256<byte>.Count;
    }

    [MethodImpl(AggressiveInlining)]
    public static PortableDecoder Create() => new(s_shuffles);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<float> Table(Vector4 byCode) => new(HasTwoHalves
        ? Vector256.Create(byCode.AsVector128(), byCode.AsVector128()).AsVector()
        : byCode.AsVector128().AsVector());

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes<float> LookUp(PortableLanes<float> table, PortableLanes<float> codes)
    {
        Vector<byte> entries = table.Register.As<float, byte>(), picks = codes.Register.As<float, byte>();
        return new(HasTwoHalves
            ? Avx2.Shuffle(entries.AsVector256(), picks.AsVector256()).AsSingle().AsVector()
            : Vector128.Shuffle(entries.AsVector128(), picks.AsVector128()).AsSingle().AsVector());
    }

    [MethodImpl(AggressiveInlining)]
    public PortableLanes<float> Codes(byte* genotypes, nint row)
    {
        byte* codes = genotypes + (row >> 2);
        return new(HasTwoHalves
            ? Vector256.Create(shuffles[codes[0]], shuffles[codes[1]]).AsSingle().AsVector()
            : shuffles[codes[0]].AsSingle().AsVector());
    }

    /// <summary>Its 4 KB last as long as the process.</summary>
    private static Vector128<byte>* CreateShuffles()
    {
        const int Values = 256, Bytes = 16;
        byte* bytes = (byte*)NativeMemory.AlignedAlloc(Values * Bytes, Bytes);
        for (int value = 0; value < Values; value++)
        {
            for (int at = 0; at < Bytes; at++)
            {
                int code = (value >> (2 * (at / sizeof(float)))) & 3;
                bytes[value * Bytes + at] = (byte)(code * sizeof(float) + at % sizeof(float));
            }
        }

        return (Vector128<byte>*)bytes;
    }
}
