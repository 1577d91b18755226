using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// Each kernel against a plain loop. CI runs these again at other vector widths, and without intrinsics.
/// </summary>
public sealed class KernelTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(16, 1, 1)]
    [InlineData(48, 7, 2)]
    [InlineData(1040, 9, 4)]
    [InlineData(9008, 4, 9)]
    [InlineData(32, 0, 3)]
    public void MatrixProducts(int rows, int columnCount, int vectorCount)
    {
        using var scratch = new RowScratch(rows);
        RowVector[] columns = Filled(scratch, columnCount), vectors = Filled(scratch, vectorCount);
        var range = new RowRange(rows > 16 ? 16 : 0, rows);
        IEnumerable<int> inRange = Enumerable.Range(range.Start, range.Length);

        double[] products = Doubles(columnCount * vectorCount);
        MatrixKernels.Correlate(columns, vectors, range, products);
        Close.All(vectors.SelectMany(v => columns.Select(c => inRange.Sum(i => (double)c.Span[i] * v.Span[i]))),
            products,
            absolute: 1e-6 * Math.Sqrt(rows));

        int[] chosen = [.. Enumerable.Range(0, columnCount).Reverse()];
        double[] coefficients = Doubles(columnCount), before = Values(vectors[0]);
        MatrixKernels.Combine(new Selection(columns, chosen, chosen.Length), coefficients, range, vectors[0]);
        Close.All(before.Select(
            (old, i) => i < range.Start ? old : chosen.Zip(coefficients, (c, by) => by * columns[c].Span[i]).Sum()),
            Values(vectors[0]), absolute: 5e-6);
    }

    [Fact]
    public void SparseAndWeightedProducts()
    {
        const int Rows = 64;
        using var scratch = new RowScratch(Rows);
        using var arena = new SparseArena(new ColumnMemory(null, null));
        RowVector weights = Filled(scratch, 1)[0], dense = scratch.Rent(), sparseSum = scratch.Rent(),
            denseSum = scratch.Rent();
        SparseVector column = arena.Allocate(11);
        for (int k = 0; k < column.Count; k++)
        {
            (column.Indices[k], column.Values[k]) = (5 * k + 2, k - 4.5f);
            dense.Span[5 * k + 2] = k - 4.5f;
        }

        double[] x = Values(dense), w = Values(weights);

        Assert.Equal(x.Zip(w, (a, b) => a * b).Sum(), SparseKernels.Dot(column, weights), 1e-5);
        Assert.Equal(x.Zip(w, (a, b) => a * a * b).Sum(), SparseKernels.WeightedSquares(column, weights), 1e-4);
        RowVector[] three = Filled(scratch, 3);
        double[] products = new double[3];
        SparseKernels.Dot(column, three[0], three[1], three[2], products);
        Close.All(three.Select(vector => x.Zip(Values(vector), (a, b) => a * b).Sum()), products, absolute: 1e-5);
        MatrixKernels.AddWeighted(dense, weights, 3, denseSum);
        Close.All(x.Zip(w, (a, b) => 3 * a * b), Values(denseSum), relative: 1e-6);
        SparseKernels.AddWeighted(column, weights, 3, sparseSum);
        SparseKernels.Add(column, 2, new RowRange(16, 48), sparseSum);
        Close.All(x.Select((a, i) => 3 * a * w[i] + (i is >= 16 and < 48 ? 2 * a : 0)), Values(sparseSum),
            absolute: 1e-5);
    }

    [Fact]
    public void VectorOperations()
    {
        double[] x = Doubles(80), y = Doubles(80), result = new double[80];
        Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), VectorKernels.Dot(x, y), 1e-12);
        Assert.Equal(x.Zip(y, (a, b) => a * a * b).Sum(), VectorKernels.WeightedSquares(x, y), 1e-12);
        (double sum, double squares) = VectorKernels.WeightedMoments(x, y);
        Close.All([x.Zip(y, (a, b) => a * b).Sum(), x.Zip(y, (a, b) => a * a * b).Sum()], [sum, squares], 1e-12);
        Assert.Equal(x.Sum(), VectorKernels.Sum(x), 1e-12);
        Assert.Equal(x.Max(), VectorKernels.Largest(x));
        VectorKernels.Add(x, -2, y, result);
        Close.All(x.Zip(y, (a, b) => a - 2 * b), result, absolute: 1e-14);
        VectorKernels.Affine(x, 2, 3, result);
        Close.All(x.Select(a => 2 * a + 3), result, absolute: 1e-14);
        VectorKernels.Multiply<double>(x, y, result);
        Assert.Equal(x.Zip(y, (a, b) => a * b), result);
        VectorKernels.Clamp(x, -0.5, 1, result);
        Assert.Equal(x.Select(a => Math.Clamp(a, -0.5, 1)), result);

        float[] narrow = new float[80];
        VectorKernels.Narrow(x, 1, 4, y, narrow);
        VectorKernels.Widen(narrow, result);
        Assert.Equal(x.Zip(y, (a, w) => w > 0 ? (double)(float)((a - 1) * 4) : 0), result);

        Assert.Equal(1 + x[..7].Sum(), ScanKernels.Forward(x.AsSpan(0, 7), result, 1), 1e-13);
        Close.All(Enumerable.Range(1, 7).Select(k => 1 + x[..k].Sum()), result[..7], absolute: 1e-13);
        Assert.Equal(1 + x[..7].Sum(), ScanKernels.Backward(x.AsSpan(0, 7), result, 1), 1e-13);
        Close.All(Enumerable.Range(0, 7).Select(k => 1 + x[k..7].Sum()), result[..7], absolute: 1e-13);
    }

    [Fact]
    public void ExpAndLog()
    {
        double[] powers = [.. Doubles(4096).Select((x, i) => Math.Clamp(i % 2 == 0 ? x : 300 * x, -700, 700))],
            values = [.. powers],
            logs = new double[powers.Length];
        ExpLogKernels.Exp(values);
        Close.All(powers.Select(Math.Exp), values, relative: 1e-15);
        ExpLogKernels.Log(values, logs);
        Close.All(values.Select(value => Math.Log(value)), logs, absolute: 1e-15, relative: 1e-15);

        float[] small = [.. powers.Select(power => (float)Math.Clamp(power, -85, 85))], singles = [.. small];
        ExpLogKernels.Exp(singles);
        Close.All(small.Select(power => Math.Exp(power)), singles.Select(value => (double)value), relative: 2e-7);
    }

    [Fact]
    public unsafe void RowsBecomeColumns()
    {
        float[] row = [.. Enumerable.Range(0, 37).Select(k => k % 3 == 0 ? 0f : k)];
        Assert.Equal(24, LayoutKernels.CountFiniteNonZeros(row));
        Assert.Equal(-1, LayoutKernels.CountFiniteNonZeros([float.NaN, .. row]));
        Assert.Equal(-1, LayoutKernels.CountFiniteNonZeros([.. row, float.NegativeInfinity]));

        float[] rows = [.. Enumerable.Range(0, 8 * 5).Select(k => (float)k)], columns = new float[4 * 8];
        fixed (float* source = rows, target = columns)
            LayoutKernels.TransposeFour(source, 5, 8, target, target + 8, target + 16, target + 24);
        Assert.Equal(Enumerable.Range(0, 32).Select(k => 5f * (k % 8) + k / 8), columns);
    }

    [Fact]
    public void TheFactorSolvesAsItGrows()
    {
        Matrix<double> root = Matrix<double>.Build.Random(90, 70, new Normal(_random));
        Matrix<double> matrix = root.TransposeThisAndMultiply(root);
        using var factor = new LdlFactor();
        for (int size = 1; size <= 70; size++)
        {
            factor.Reserve(size);
            double[] row = Padded(size - 1, other => matrix[size - 1, other]);
            factor.Append(row, factor.Eliminate(row, matrix[size - 1, size - 1]));
            double[] solution = Padded(size, k => k + 1.0);
            factor.Solve(solution);
            Close.All(
                Padded(size, k => k + 1.0),
                Padded(size, k => Enumerable.Range(0, size).Sum(other => matrix[k, other] * solution[other])),
                absolute: 1e-9);
        }

        double[] Padded(int count, Func<int, double> value) =>
            [.. Enumerable.Range(0, factor.Capacity).Select(k => k < count ? value(k) : 0)];
    }

    [Fact]
    public void TheQuadraticModelStaysRightThroughAnySequenceOfChanges()
    {
        const int Variables = 200;
        Matrix<double> root = Matrix<double>.Build.Random(600, Variables, new Normal(_random));
        Matrix<double> hessian = root.TransposeThisAndMultiply(root) / 600;
        double[] slopes = Doubles(Variables);
        using var model = new QuadraticModel();
        var slots = new List<int>();
        for (int change = 0; change < 150; change++)
        {
            AddBatch();
            int[] filled = [.. Enumerable.Range(0, slots.Count).Where(slot => slots[slot] >= 0)];
            if (change % 9 == 8)
                model.SetSlopes([.. slots.Select(variable => variable < 0 ? 0 : slopes[variable])]);

            // The best move solves H d = s.
            float[] best = new float[model.Capacity];
            model.GetBestMove(best);
            double[] move = [.. slots.Select((_, slot) => (double)best[slot])];
            Close.All(filled.Select(slot => slopes[slots[slot]]), filled.Select(slot => Times(slots[slot])), 5e-5);

            // Any other move gains what the formula says, and leaves the slopes that it says.
            int[] leaving = [.. filled.Where(_ => _random.Next(50) == 0)];
            double[] extras = Doubles(leaving.Length);
            move = [.. move.Select((d, slot) => 0.3 * d + extras.Where((_, k) => leaving[k] == slot).Sum())];
            double gain = filled.Sum(slot => move[slot] * (slopes[slots[slot]] - Times(slots[slot]) / 2));
            Assert.Equal(gain, model.TryMove(0.3, leaving, extras), 1e-3);
            model.KeepMove();
            slopes = [.. slopes.Select((slope, variable) => slope - Times(variable))];

            model.Remove(leaving);
            Array.ForEach(leaving, slot => slots[slot] = -1);
            slots.RemoveRange(model.Size, slots.Count - model.Size);
            if (change % 40 == 39)
            {
                model.Compact();
                slots.RemoveAll(variable => variable < 0);
            }

            double Times(int row) => filled.Sum(slot => hessian[row, slots[slot]] * move[slot]);
        }

        Assert.True(slots.Count > 128);

        void AddBatch()
        {
            int count = 1 + _random.Next(_random.Next(8) == 0 ? QuadraticModel.MostCandidates : 6);
            int[] batch = [.. Enumerable.Range(0, Variables).Except(slots).OrderBy(_ => _random.Next()).Take(count)];
            int[] partners = [.. slots, .. batch];
            model.Reserve(partners.Length);
            ReadOnlySpan<RowVector> room = model.OpenBatch(batch.Length);
            for (int i = 0; i < partners.Length; i++)
            {
                for (int c = 0; c < batch.Length && partners[i] >= 0; c++)
                    room[c].Span[i] = (float)hessian[partners[i], batch[c]];
            }

            model.EliminateBatch();
            for (int c = 0; c < batch.Length; c++)
            {
                model.Explain(c, out double curvature, out double slope);
                if (c == 1)
                    continue;
                model.Append(c, hessian[batch[c], batch[c]] - curvature, slopes[batch[c]] - slope);
                slots.Add(batch[c]);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(1)]
    public void ThreeResidualsClearOnlyColumnsThatPass(double offPlane)
    {
        const int Rows = 64, Columns = 1001, Points = 9;
        var workers = new Workers(2, () => { });
        using var scratch = new RowScratch(Rows);
        using var store =
            new DenseColumns(DenseMatrix.Allocate(Columns, Rows, new(null, null)), Rows, ownsMatrix: true);
        double[] weights = [.. Doubles(Rows).Select(value => (0.1 + Math.Abs(value)) / Rows)];
        var norms = new ColumnNorms(store, weights, workers);
        for (int column = 0; column < store.FeatureCount; column++)
        {
            Filled(scratch, 1)[0].Span.CopyTo(store[column].Span);
            norms.Lengths[column] = Math.Sqrt(Values(store[column]).Zip(weights, (x, w) => w * x * x).Sum());
        }

        double[] start = Doubles(Rows), way = Doubles(Rows);
        RowVector[] residuals = [.. Enumerable.Range(0, Points).Select(k => scratch.RentCopy(
            [.. Doubles(Rows).Select((noise, i) => weights[i] * (start[i] - 0.1 * k * way[i] + offPlane * noise))]))];
        int[] columns = [.. Enumerable.Range(0, store.FeatureCount)];
        var check = new KktCheck(
            columns, residuals, [.. residuals.Select((_, k) => 0.2 - 0.01 * k)], [.. columns.Select(j => 1.0 + j % 3)],
            [.. columns.Select(j => j % 2 == 0)], Noise: 0, new double[Columns], new byte[columns.Length]);
        KktPass.Run(store, [check with { Norms = norms }], workers);

        double Gradient(int j, int k) => Values(store[j]).Zip(Values(residuals[k]), (x, r) => x * r).Sum();
        bool Violates(int j, int k) =>
            (j % 2 == 0 ? Gradient(j, k) : Math.Abs(Gradient(j, k))) > check.Lambdas[k] * check.Weights[j];
        int[] expected = [.. columns.Select(
            j => Enumerable.Range(0, Points).FirstOrDefault(k => Violates(j, k), KktCheck.Passed))];
        Assert.InRange(expected.Count(first => first != KktCheck.Passed), 20, 800);
        Assert.Equal(expected, check.FirstViolations.Select(first => (int)first));
        Close.All(columns.Select(j => Gradient(j, Points - 1)), check.Gradients[..columns.Length], absolute: 1e-6);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 100)]
    [InlineData(1000, 1100)]
    public void AFoldsGramMatrix(int firstHeldOut, int endHeldOut)
    {
        const int Rows = 1104, Columns = 61;
        var workers = new Workers(2, () => { });
        using var scratch = new RowScratch(Rows);
        using var store =
            new DenseColumns(DenseMatrix.Allocate(Columns, Rows, new(null, null)), Rows, ownsMatrix: true);
        for (int column = 0; column < store.FeatureCount; column++)
            Filled(scratch, 1)[0].Span.CopyTo(store[column].Span);
        double[] all = [.. Doubles(Rows).Select(value => Math.Abs(value) / Rows)];
        double[] own = [.. all.Select((weight, row) => row >= firstHeldOut && row < endHeldOut ? 0 : 1.1 * weight)];
        using GramMatrix shared = store.CreateGram(new ColumnNorms(store, all, workers), workers)!;
        FoldGram gram = shared.ForFold(scratch.RentCopy(own), scratch)!;

        int[] few = [60, 3, 50], many = [.. Enumerable.Range(2, 55)];
        double[] result = new double[few.Length * many.Length], values = Doubles(many.Length);
        gram.GetEntries(many, few, scratch.Rent(3), result);
        Close.All(few.SelectMany(a => many.Select(b => Entry(a, b))), result, absolute: 1e-6);
        foreach ((int[] wanted, int[] columns) in new[] { (few, many), (many, few) })
        {
            gram.Multiply(wanted, columns, values, result);
            IEnumerable<double> expected = wanted.Select(a => columns.Select((b, k) => Entry(a, b) * values[k]).Sum());
            Close.All(expected, result[..wanted.Length], absolute: 2e-6);
        }

        double Entry(int a, int b) => own.Select((w, row) => w * store[a].Span[row] * store[b].Span[row]).Sum();
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void LossesAndTheirDerivatives(UniLassoFamily family)
    {
        const int Rows = 1104;
        Dataset data = Draw.Data(family, Rows, 5, seed: 1).WithWeights();
        data = data.Take(Enumerable.Range(0, Rows).OrderByDescending(row => data.Y[row]));
        double[] offsets = Doubles(Rows);
        double[] labels = [.. data.Y.Select(y => (double)y)];
        var survival = new SurvivalOutcomes(labels, data.Events ?? []);
        using Loss loss =
            FamilyFactory.Create(family, labels, survival, TieMethod.Breslow).CreateLoss(data.Shares, offsets);
        using var scratch = new RowScratch(Rows);
        RowVector zero = scratch.Rent(), eta = Filled(scratch, 1)[0], direction = Filled(scratch, 1)[0],
            residual = scratch.Rent(),
            product = scratch.Rent();

        RowRange[] blocks = loss.IsSeparable ? [new(0, 48), new(48, Rows)] : [new(0, Rows)];
        double change = -loss.Evaluate(zero, residual, new RowRange(0, Rows)) + blocks.Sum(
            rows => loss.Evaluate(eta, residual, rows));
        Assert.Equal(At(eta, 0).Loss - At(zero, 0).Loss, change * loss.Scale * loss.Scale, 1e-6);
        Close.All(At(eta, 0).Residuals, Values(residual).Select(value => value * loss.Scale), absolute: 1e-9,
            relative: 1e-5);
        loss.HoldCurvature(eta);
        loss.ApplyCurvature(direction, product);
        Close.All(At(eta, 0).Curvatures, Values(loss.Curvature), absolute: 1e-12, relative: 1e-5);
        IEnumerable<double> differenced =
            At(eta, -1e-5).Residuals.Zip(At(eta, 1e-5).Residuals, (a, b) => (a - b) / 2e-5 / loss.Scale);
        Close.All(differenced, Values(product), absolute: 1e-9, relative: 1e-5);

        (double Loss, double[] Residuals, double[] Curvatures) At(RowVector point, double step) =>
            data.Plain().Evaluate([.. offsets.Select(
                (offset, i) => loss.Centre + offset + loss.Scale * (point.Span[i] + step * direction.Span[i]))]);
    }

    [Fact]
    public void RiskSetsCopeWithScoresBeyondTheRangeOfExp()
    {
        // Each pair of rows is so far above the later ones that it forms a study of its own, in which the first has
        // odds e : 1.
        double[] times = [.. Enumerable.Range(0, 32).Select(row => 32.0 - row)], weights = [.. times.Select(_ => 1.0)],
            residuals = new double[32];
        var order = new RiskOrder(new SurvivalOutcomes(times, [.. times.Select(_ => true)]), TieMethod.Breslow);
        var risks = new RiskSets(new EventTable(order, weights));
        Assert.Equal(16 * Math.Log(1 + 1 / Math.E),
            risks.Evaluate([.. Enumerable.Range(0, 32).Select(row => 500.0 * (row / 2) + row % 2)]), 1e-9);
        risks.GetResiduals(residuals);
        Close.All(Enumerable.Range(0, 32).Select(row => (row % 2 == 0 ? -1 : 1) / (1 + Math.E)), residuals,
            absolute: 1e-12);
    }

    private static double[] Values(RowVector vector) => [.. vector.Span.ToArray().Select(value => (double)value)];

    private double[] Doubles(int count) => [.. Normal.Samples(_random, 0, 1).Take(count)];

    private RowVector[] Filled(RowScratch scratch, int count)
    {
        RowVector[] vectors = scratch.Rent(count);
        foreach (RowVector vector in vectors)
            Array.ConvertAll(Doubles(vector.Length), value => (float)value).CopyTo(vector.Span);
        return vectors;
    }
}
