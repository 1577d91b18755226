using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// All that is stored of a variant's column. In a sample with genotype g, working weight v and weighted working
/// residual vz, the column is Fit[g] + (PerWeight[g] v + PerResidual[g] vz) / (1 + Leverage × PerResidual[g] v).
/// </summary>
internal readonly record struct ColumnTables(Vector4 Fit, Vector4 PerWeight, Vector4 PerResidual, float Leverage)
{
    /// <summary>The least denominator, which is 1 − leverage. Below it, float32 would leave only rounding.</summary>
    public const float LeastRemainder = 1e-6f;

    public static ColumnTables Plain(ByGenotype values) => new(values.ToTable(), default, default, 0);
}

/// <summary>Which terms of <see cref="ColumnTables"/> the columns of a store have.</summary>
internal enum ColumnForm
{
    /// <summary>The first alone: the lasso, external scores, and fits without leave-one-out.</summary>
    Plain,

    /// <summary>v is 1 in every row that has weight, and the denominator has been divided into the tables.</summary>
    EqualWeights,

    UnequalWeights,
}

/// <summary>A column's tables in registers, so that each kernel is written once for all forms.</summary>
internal unsafe interface IColumnForm<TSelf, TLanes>
    where TSelf : struct, IColumnForm<TSelf, TLanes>
{
    static abstract TSelf Load(in ColumnTables tables);

    /// <summary>The column in a register of samples, given their codes and the addresses of their v and vz.</summary>
    TLanes At(TLanes codes, float* v, float* vz);
}

internal unsafe struct PlainForm<TDecoder, TLanes> : IColumnForm<PlainForm<TDecoder, TLanes>, TLanes>
    where TDecoder : struct, IDecoder<TDecoder, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    private TLanes _fit;

    [MethodImpl(AggressiveInlining)]
    public static PlainForm<TDecoder, TLanes> Load(in ColumnTables tables) =>
        new() { _fit = TDecoder.Table(tables.Fit) };

    [MethodImpl(AggressiveInlining)]
    public readonly TLanes At(TLanes codes, float* v, float* vz) => TDecoder.LookUp(_fit, codes);
}

internal unsafe struct EqualWeightsForm<TDecoder, TLanes> : IColumnForm<EqualWeightsForm<TDecoder, TLanes>, TLanes>
    where TDecoder : struct, IDecoder<TDecoder, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    private TLanes _fit, _perResidual;

    [MethodImpl(AggressiveInlining)]
    public static EqualWeightsForm<TDecoder, TLanes> Load(in ColumnTables tables) => new()
    {
        _fit = TDecoder.Table(tables.Fit + tables.PerWeight),
        _perResidual = TDecoder.Table(tables.PerResidual),
    };

    [MethodImpl(AggressiveInlining)]
    public readonly TLanes At(TLanes codes, float* v, float* vz) =>
        TLanes.MultiplyAdd(TDecoder.LookUp(_perResidual, codes), TLanes.Load(vz), TDecoder.LookUp(_fit, codes));
}

internal unsafe struct UnequalWeightsForm<TDecoder, TLanes> : IColumnForm<UnequalWeightsForm<TDecoder, TLanes>, TLanes>
    where TDecoder : struct, IDecoder<TDecoder, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    private TLanes _fit, _perWeight, _perResidual, _leverage;

    [MethodImpl(AggressiveInlining)]
    public static UnequalWeightsForm<TDecoder, TLanes> Load(in ColumnTables tables) => new()
    {
        _fit = TDecoder.Table(tables.Fit),
        _perWeight = TDecoder.Table(tables.PerWeight),
        _perResidual = TDecoder.Table(tables.PerResidual),
        _leverage = TLanes.Repeat(tables.Leverage),
    };

    [MethodImpl(AggressiveInlining)]
    public readonly TLanes At(TLanes codes, float* v, float* vz)
    {
        TLanes weight = TLanes.Load(v), perResidual = TDecoder.LookUp(_perResidual, codes);
        TLanes shift = TLanes.MultiplyAdd(TDecoder.LookUp(_perWeight, codes), weight, perResidual * TLanes.Load(vz));
        TLanes remainder = TLanes.MultiplyAdd(perResidual * _leverage, weight, TLanes.Repeat(1));
        return TDecoder.LookUp(_fit, codes) + shift / TLanes.Max(remainder, TLanes.Repeat(ColumnTables.LeastRemainder));
    }
}
