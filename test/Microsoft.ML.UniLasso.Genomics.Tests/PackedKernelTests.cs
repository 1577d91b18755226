using System.Numerics;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

/// <summary>Each kernel against the same sum in a plain loop.</summary>
public sealed unsafe class PackedKernelTests : IDisposable
{
    private const int Variants = 11;

    private readonly Random _random = new(1);
    private readonly BlockScope _blocks = new();

    public static TheoryData<int> Lengths => [1, 31, 1025, 8192 + 1024 + 5];

    public static TheoryData<int, int> FormsAndLengths => new()
    {
        { 0, 1 }, { 0, 9221 }, { 1, 31 }, { 1, 9221 }, { 2, 1025 }, { 2, 9221 },
    };

    public void Dispose() => _blocks.Dispose();

    [Theory]
    [MemberData(nameof(Lengths))]
    public void SumsAndCountsByGenotype(int samples)
    {
        byte* genotypes = RandomGenotypes(samples);
        RowVector values = RandomVector(samples);
        double[] sums = new double[4], counts = new double[4];
        for (int i = 0; i < samples; i++)
        {
            sums[Code(genotypes, i)] += values.Span[i];
            counts[Code(genotypes, i)] += i % 3 == 0 ? 1 : 0;
        }

        ByGenotype found = PackedKernels.Plain.SumByGenotype(genotypes, values);

        AssertClose(sums, [found.TwoCopies, found.Missing, found.OneCopy, found.NoCopies], samples);
        Assert.Equal(
            new ByGenotype(counts[0], counts[1], counts[2], counts[3]),
            new SampleMask(samples, i => i % 3 == 0).Count(genotypes));
    }

    [Theory]
    [MemberData(nameof(FormsAndLengths))]
    public void AStoreActsAsItsColumnsWrittenOut(int formNumber, int samples)
    {
        var form = (ColumnForm)formNumber;
        RowVector v = RandomVector(samples), vz = RandomVector(samples);
        PackedKernels kernels = PackedKernels.For(form, v, vz);
        var packed = new PackedColumns(Variants, v, kernels, new RowScratch(v.Length));
        int[] sampleOfRow = [.. Enumerable.Range(0, samples).Where(i => i % 7 != 3).OrderBy(_ => _random.Next())];
        double[][] plain = new double[Variants + 1][];
        plain[Variants] = [.. sampleOfRow.Select(_ => 1.0)];
        for (int column = 0; column < Variants; column++)
        {
            byte* genotypes = RandomGenotypes(samples);
            var tables = new ColumnTables(RandomTable(), RandomTable(), RandomTable(), Leverage: 0.5f);
            packed.Set(column, genotypes, tables);
            double[] values = [.. Enumerable.Range(0, samples)
                .Select(i => Value(form, tables, Code(genotypes, i), v.Span[i], vz.Span[i]))];
            plain[column] = [.. sampleOfRow.Select(sample => values[sample])];

            (double sum, double squares) = kernels.Moments(new(genotypes, tables), v);
            AssertClose([Dot(values, v), Dot([.. values.Select(x => x * x)], v)], [sum, squares], samples);
        }

        using var store = new ReorderedColumns(packed, new SampleOrder(sampleOfRow, samples));
        AssertProducts(store, plain, [9, 0, 1, Variants, 2, 3, 5, 4, 10, 7]);
    }

    [Theory]
    [InlineData(0.0, 1)]
    [InlineData(0.003, 1)]
    [InlineData(0.003, 4)]
    [InlineData(0.3, 4)]
    public void TheKktPassFindsWhatCheckingEveryResidualDoes(double crookedness, int fits)
    {
        const int Samples = 512, Columns = 600, Points = 9;
        RowVector weights = RandomVector(Samples), start = RandomVector(Samples), direction = RandomVector(Samples);
        weights.Span.Fill(1f / Samples);
        RowVector[] residuals = [.. Enumerable.Range(0, Points).Select(_ => RandomVector(Samples))];
        for (int k = 0; k < Points; k++)
        {
            for (int i = 0; i < Samples; i++)
            {
                double value = start.Span[i] + 0.05 * k * direction.Span[i] + crookedness * residuals[k].Span[i];
                residuals[k].Span[i] = (float)(value / Samples);
            }
        }

        using var store = new PackedColumns(Columns, weights, PackedKernels.Plain, new RowScratch(Samples));
        for (int column = 0; column < Columns; column++)
            store.Set(column, RandomGenotypes(Samples), ColumnTables.Plain(new ByGenotype(1, -1, -1, 1)));
        KktCheck[] found = CreateChecks(), expected = CreateChecks();
        var workers = new Workers(2, () => { });

        store.CheckKkt(found, workers);
        KktPass.Run(store, expected, workers);

        Assert.InRange(expected[0].FirstViolations.Count(point => point is > 0 and < Points), 10, Columns / 2);
        Assert.Equal(expected.Select(check => check.FirstViolations), found.Select(check => check.FirstViolations));
        AssertClose(expected.SelectMany(check => check.Gradients), found.SelectMany(check => check.Gradients), 1);

        // Each fit lacks other columns, and the fourth has too few residuals for a basis.
        KktCheck[] CreateChecks() => [.. Enumerable.Range(0, fits).Select(CreateCheck)];

        KktCheck CreateCheck(int fit) => new(
            Enumerable.Range(0, Columns).Where(column => column % (9 + fit) != fit).ToArray(),
            residuals[(2 * fit)..],
            [.. Enumerable.Range(0, Points - 2 * fit).Select(k => 0.05 - 0.001 * k)],
            [.. Enumerable.Range(0, Columns).Select(column => 0.8 + 0.1 * (column % 5))],
            [.. Enumerable.Range(0, Columns).Select(column => column % 2 == 0)],
            Noise: 0,
            new double[Columns],
            new byte[Columns]);
    }

    private static int Code(byte* genotypes, int sample) => genotypes[sample / 4] / (1 << (2 * (sample % 4))) % 4;

    private static double Value(ColumnForm form, ColumnTables tables, int code, double v, double vz)
    {
        v = form == ColumnForm.EqualWeights ? 1 : v;
        double shift = form == ColumnForm.Plain ? 0 : tables.PerWeight[code] * v + tables.PerResidual[code] * vz;
        double remainder = form == ColumnForm.UnequalWeights ? 1 + tables.Leverage * tables.PerResidual[code] * v : 1;
        return tables.Fit[code] + shift / remainder;
    }

    private static double Dot(double[] column, RowVector vector) => column.Select((x, i) => x * vector.Span[i]).Sum();

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, int terms) => Assert.All(
        expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance: 3e-6 * Math.Sqrt(terms)));

    private void AssertProducts(ColumnStore store, double[][] plain, int[] columns)
    {
        int rows = plain[0].Length;
        foreach (int count in new[] { 1, 2, 3, 5, 13 })
        {
            RowVector[] vectors = [.. Enumerable.Range(0, count).Select(_ => RandomVector(rows))];
            double[] products = new double[count * columns.Length];
            store.Correlate(columns, vectors, store.AllRows, products);
            AssertClose(vectors.SelectMany(vector => columns.Select(c => Dot(plain[c], vector))), products, rows);
        }

        double[] factors = [.. columns.Select(_ => _random.NextDouble())];
        RowVector result = RandomVector(rows);
        store.Combine(columns, factors, store.AllRows, result);
        AssertClose(
            Enumerable.Range(0, rows).Select(row => columns.Zip(factors, (c, factor) => factor * plain[c][row]).Sum()),
            result.Span.ToArray().Select(value => (double)value),
            columns.Length);

        using RunningResidual running = store.CreateRunningResidual();
        RowVector weights = RandomVector(rows), residual = RandomVector(rows);
        running.SetWeights(weights);
        running.SetResidual(residual);
        double squares = running.Squares(2);
        running.Move(2, 0.5);
        double expected = Dot([.. plain[2].Select(x => x * x)], weights);
        AssertClose([expected, Dot(plain[2], residual) - 0.5 * expected], [squares, running.Dot(2)], rows);
    }

    private float Uniform() => 2 * _random.NextSingle() - 1;

    private Vector4 RandomTable() => new(Uniform(), Uniform(), Uniform(), Uniform());

    private RowVector RandomVector(int length)
    {
        RowVector vector = new RowScratch(Simd.Pad(length)).Rent();
        for (int i = 0; i < length; i++)
            vector.Span[i] = Uniform();
        return vector;
    }

    /// <summary>They start at an odd address and are followed by noise, as in a file.</summary>
    private byte* RandomGenotypes(int samples)
    {
        int bytes = 1 + (samples + 3) / 4 + MappedGenotypes.Slack;
        byte* block = (byte*)new NativeBuffer(bytes).Pointer;
        _random.NextBytes(new Span<byte>(block, bytes));
        return block + 1;
    }
}
