using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// The columns that the solver fits: one for each feature, then a column of ones. A store must implement
/// <see cref="Correlate"/> and <see cref="Combine"/>; all else has a general form. Only <see cref="CheckKkt"/>,
/// <see cref="Moments"/> and <see cref="Norms"/> visit all columns. Several threads may read a store at once.
/// </summary>
internal abstract class ColumnStore(int featureCount, int paddedRows) : IDisposable
{
    public int FeatureCount => featureCount;

    public int ColumnCount => featureCount + 1;

    /// <summary>The column of ones.</summary>
    public int Intercept => featureCount;

    public RowRange AllRows { get; } = new(0, paddedRows);

    /// <summary>Whether <see cref="Correlate"/> takes a part of the rows, at that part of the cost.</summary>
    public virtual bool SplitsByRows => false;

    /// <summary>
    /// Whether fits must move in step, however small the data. <see cref="Fetch"/> and <see cref="CheckKkt"/> are then
    /// called for a group of fits at once, from the thread that runs them, while none of them is solving.
    /// </summary>
    public virtual bool NeedsSharedPasses => false;

    /// <summary>The cost of reading a column, in values.</summary>
    public virtual int StoredValues(int column) => AllRows.Length;

    /// <summary>result[v × columns.Length + c] = columns[c] · vectors[v], over the given padded rows.</summary>
    public abstract void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result);

    /// <summary>result = Σ coefficients[c] × columns[c], on the given padded rows.</summary>
    public abstract void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result);

    /// <summary>A column's value in every row, written to <paramref name="scratch"/> unless it is stored so.</summary>
    public virtual RowVector Expand(int column, RowVector scratch)
    {
        Combine([column], [1.0], AllRows, scratch);
        return scratch;
    }

    /// <summary>What coordinate descent works on.</summary>
    public virtual RunningResidual CreateRunningResidual() => new ExpandingResidual(this);

    /// <summary>The Gram matrix under the weights of the norms, which the caller owns; null if there is none.</summary>
    public virtual GramMatrix? CreateGram(ColumnNorms norms, Workers workers) => null;

    /// <summary>
    /// Announces each fit's strong set, in ascending order. Until their next call, those fits read no other columns
    /// outside the three passes. A store whose columns are far away or packed can bring these near.
    /// </summary>
    public virtual void Fetch(IReadOnlyList<ReadOnlyMemory<int>> strongSets, Workers workers)
    {
    }

    /// <summary>The pass that completes the KKT checks of a group of fits, reading each column once.</summary>
    public virtual void CheckKkt(IReadOnlyList<KktCheck> checks, Workers workers) => KktPass.Run(this, checks, workers);

    /// <summary>The pass for the moments of some columns under several sets of weights, such as the folds'.</summary>
    public virtual ColumnMoments[] Moments(int[] columns, RowVector[] weightSets, Workers workers) =>
        MomentPass.Run(this, columns, weightSets, workers);

    /// <summary>
    /// The pass for each column's √(Σ w x²), or more, under the weights that it was scaled by. There is nothing to
    /// read where the scaling made that exactly 1.
    /// </summary>
    public virtual double[] Norms(double[] weights, Workers workers)
    {
        double[] norms = new double[ColumnCount];
        Array.Fill(norms, 1);
        return norms;
    }

    public abstract void Dispose();
}
