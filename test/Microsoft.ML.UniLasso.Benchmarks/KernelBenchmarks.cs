using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Each hand-written kernel beside the same work done with TensorPrimitives.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class KernelBenchmarks : IDisposable
{
    private const int ColumnCount = 128;

    private readonly double[] _products = new double[ColumnCount * PathFit.WindowLength];
    private RowScratch? _scratch;
    private RowVector[] _columns = [], _residuals = [];
    private double[] _values = [], _results = [];

    [Params(512, 16_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _scratch = new RowScratch(Rows);
        (_columns, _residuals) = (_scratch.Rent(ColumnCount), _scratch.Rent(PathFit.WindowLength));
        Array.ForEach([.. _columns, .. _residuals], vector => vector.Span.Fill(0.5f));
        (_values, _results) = ([.. Enumerable.Range(1, Rows).Select(row => 3.0 * row / Rows)], new double[Rows]);
    }

    [GlobalCleanup]
    public void Dispose()
    {
        _scratch?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Correlate")]
    public void CorrelateByDots()
    {
        for (int k = 0; k < _products.Length; k++)
        {
            (int column, int residual) = Math.DivRem(k, _residuals.Length);
            _products[k] = TensorPrimitives.Dot(_columns[column].Span, _residuals[residual].Span);
        }
    }

    [Benchmark, BenchmarkCategory("Correlate")]
    public void Correlate() => MatrixKernels.Correlate(_columns, _residuals, new RowRange(0, Rows), _products);

    [Benchmark(Baseline = true), BenchmarkCategory("Combine")]
    public void CombineByColumn()
    {
        _residuals[0].Span.Clear();
        for (int k = 0; k < ColumnCount; k++)
            TensorPrimitives.MultiplyAdd(_columns[k].Span, (float)_values[k], _residuals[0].Span, _residuals[0].Span);
    }

    [Benchmark, BenchmarkCategory("Combine")]
    public void Combine() =>
        MatrixKernels.Combine(new Selection(_columns, [], ColumnCount), _values, new RowRange(0, Rows), _residuals[0]);

    [Benchmark(Baseline = true), BenchmarkCategory("ExpLog")]
    public void LibraryExpLog()
    {
        TensorPrimitives.Log<double>(_values, _results);
        TensorPrimitives.Exp<double>(_results, _results);
    }

    [Benchmark, BenchmarkCategory("ExpLog")]
    public void ExpLog()
    {
        ExpLogKernels.Log(_values, _results);
        ExpLogKernels.Exp(_results);
    }
}
