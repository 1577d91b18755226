using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static Microsoft.ML.UniLasso.Genomics.Packed.GenotypeLanes;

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
internal unsafe interface IColumnForm<TSelf>
    where TSelf : struct, IColumnForm<TSelf>
{
    static abstract TSelf Load(in ColumnTables tables);

    /// <summary>The column in eight samples, given their codes and the addresses of their v and vz.</summary>
    Vector256<float> At(Vector256<byte> codes, float* v, float* vz);
}

internal unsafe struct PlainForm : IColumnForm<PlainForm>
{
    private Vector256<float> _fit;

    [MethodImpl(AggressiveInlining)]
    public static PlainForm Load(in ColumnTables tables) => new() { _fit = Table(tables.Fit) };

    [MethodImpl(AggressiveInlining)]
    public readonly Vector256<float> At(Vector256<byte> codes, float* v, float* vz) => LookUp(_fit, codes);
}

internal unsafe struct EqualWeightsForm : IColumnForm<EqualWeightsForm>
{
    private Vector256<float> _fit, _perResidual;

    [MethodImpl(AggressiveInlining)]
    public static EqualWeightsForm Load(in ColumnTables tables) => new()
    {
        _fit = Table(tables.Fit + tables.PerWeight),
        _perResidual = Table(tables.PerResidual),
    };

    [MethodImpl(AggressiveInlining)]
    public readonly Vector256<float> At(Vector256<byte> codes, float* v, float* vz) =>
        MultiplyAdd(LookUp(_perResidual, codes), Vector256.Load(vz), LookUp(_fit, codes));
}

internal unsafe struct UnequalWeightsForm : IColumnForm<UnequalWeightsForm>
{
    private Vector256<float> _fit, _perWeight, _perResidual, _leverage;

    [MethodImpl(AggressiveInlining)]
    public static UnequalWeightsForm Load(in ColumnTables tables) => new()
    {
        _fit = Table(tables.Fit),
        _perWeight = Table(tables.PerWeight),
        _perResidual = Table(tables.PerResidual),
        _leverage = Vector256.Create(tables.Leverage),
    };

    [MethodImpl(AggressiveInlining)]
    public readonly Vector256<float> At(Vector256<byte> codes, float* v, float* vz)
    {
        Vector256<float> weight = Vector256.Load(v), perResidual = LookUp(_perResidual, codes);
        Vector256<float> shift = MultiplyAdd(LookUp(_perWeight, codes), weight, perResidual * Vector256.Load(vz));
        Vector256<float> remainder = MultiplyAdd(perResidual * _leverage, weight, Vector256.Create(1f));
        return LookUp(_fit, codes) + shift / Max(remainder, Vector256.Create(ColumnTables.LeastRemainder));
    }
}
