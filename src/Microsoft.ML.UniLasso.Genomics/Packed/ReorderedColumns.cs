using System.Collections.Concurrent;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>Shows a store whose rows are the file's samples to a solver whose rows are in the fit's order.</summary>
/// <param name="inner">The store, which this one then owns.</param>
/// <param name="order">The two orders.</param>
internal sealed class ReorderedColumns(ColumnStore inner, SampleOrder order)
    : ColumnStore(inner.FeatureCount, order.PaddedRows)
{
    private readonly ConcurrentBag<Workspace> _idle = [];

    public override bool NeedsSharedPasses => inner.NeedsSharedPasses;

    public override void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
    {
        if (columns.IsEmpty)
            return;
        Workspace work = Take();
        inner.Correlate(columns, work.Reorder(vectors), inner.AllRows, result);
        _idle.Add(work);
    }

    public override void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
    {
        Workspace work = Take();
        inner.Combine(columns, coefficients, inner.AllRows, work.Sums);
        order.ToRows(work.Sums, rows, result);
        _idle.Add(work);
    }

    public override RunningResidual CreateRunningResidual() => new Residual(inner.CreateRunningResidual(), order);

    public override void Fetch(IReadOnlyList<ReadOnlyMemory<int>> strongSets, Workers workers) =>
        inner.Fetch(strongSets, workers);

    public override void CheckKkt(IReadOnlyList<KktCheck> checks, Workers workers)
    {
        using var scratch = new RowScratch(order.PaddedSamples);
        var reordered = new KktCheck[checks.Count];
        for (int k = 0; k < reordered.Length; k++)
            reordered[k] = checks[k] with { Residuals = Reorder(checks[k].Residuals, scratch) };
        inner.CheckKkt(reordered, workers);
    }

    public override ColumnMoments[] Moments(int[] columns, RowVector[] weightSets, Workers workers)
    {
        using var scratch = new RowScratch(order.PaddedSamples);
        return inner.Moments(columns, Reorder(weightSets, scratch), workers);
    }

    public override void Dispose()
    {
        while (_idle.TryTake(out Workspace? work))
            work.Dispose();
        inner.Dispose();
    }

    private RowVector[] Reorder(RowVector[] vectors, RowScratch scratch) =>
        Array.ConvertAll(vectors, vector => order.ToSamples(vector, scratch.Rent()));

    private Workspace Take() => _idle.TryTake(out Workspace? work) ? work : new Workspace(order);

    /// <summary>One caller's vectors in the order of the file.</summary>
    private sealed class Workspace : IDisposable
    {
        private readonly SampleOrder _order;
        private readonly RowScratch _scratch;
        private RowVector[] _vectors = [];

        public Workspace(SampleOrder order)
        {
            _order = order;
            _scratch = new RowScratch(order.PaddedSamples);
            Sums = _scratch.Rent();
        }

        public RowVector Sums { get; }

        public ReadOnlySpan<RowVector> Reorder(ReadOnlySpan<RowVector> vectors)
        {
            if (_vectors.Length < vectors.Length)
                _vectors = [.. _vectors, .. _scratch.Rent(vectors.Length - _vectors.Length)];
            for (int k = 0; k < vectors.Length; k++)
                _order.ToSamples(vectors[k], _vectors[k]);
            return _vectors.AsSpan(0, vectors.Length);
        }

        public void Dispose() => _scratch.Dispose();
    }

    private sealed class Residual : RunningResidual
    {
        private readonly RunningResidual _inner;
        private readonly SampleOrder _order;
        private readonly RowScratch _scratch;
        private readonly RowVector _weights, _residual;

        public Residual(RunningResidual inner, SampleOrder order)
        {
            (_inner, _order) = (inner, order);
            _scratch = new RowScratch(order.PaddedSamples);
            (_weights, _residual) = (_scratch.Rent(), _scratch.Rent());
        }

        public override void SetWeights(RowVector weights) => _inner.SetWeights(_order.ToSamples(weights, _weights));

        public override void SetResidual(RowVector residual) =>
            _inner.SetResidual(_order.ToSamples(residual, _residual));

        public override double Squares(int column) => _inner.Squares(column);

        public override double Dot(int column) => _inner.Dot(column);

        public override void Move(int column, double step) => _inner.Move(column, step);

        public override void Dispose()
        {
            _inner.Dispose();
            _scratch.Dispose();
        }
    }
}
