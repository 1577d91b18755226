using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The solver alone, under penalties with free columns, bounds and a ridge.</summary>
public class PenaltyTests
{
    private const int Rows = 160, Features = 40;

    // Column 7 is the sum of 2 and 5. Columns 3 and 4 have a bound and no penalty.
    private static readonly int[] s_free = [2, 5, 7], s_bounded = [3, 4];

    public static TheoryData<UniLassoFamily, Route, double> Problems
    {
        get
        {
            var problems = new TheoryData<UniLassoFamily, Route, double>();
            foreach (UniLassoFamily family in Enum.GetValues<UniLassoFamily>())
            {
                problems.Add(family, Route.Dense, 1);
                problems.Add(family, Route.Dense, 0.4);
                problems.Add(family, Route.Sparse, 0);
                problems.Add(family, Route.CoordinateDescent, 0.4);
                problems.Add(family, Route.SparseCoordinateDescent, 0.7);
            }

            problems.Add(UniLassoFamily.Gaussian, Route.MomentRows, 0.4);
            problems.Add(UniLassoFamily.Gaussian, Route.MomentRows, 1);
            problems.Add(UniLassoFamily.Gaussian, Route.Gram, 0.4);
            problems.Add(UniLassoFamily.Gaussian, Route.Gram, 1);
            return problems;
        }
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void ConditionsHoldAlongThePath(UniLassoFamily family, Route route, double l1Share) =>
        WithProblem(family, route, l1Share, problem =>
        {
            List<PathPoint> path = problem.Solve(problem.Columns, null, top => LambdaGrid.Default(top, 30, 0.001));
            Assert.Equal(30, path.Count);
            Assert.All(path, problem.AssertOptimal);
            Assert.True(path[^1].Columns.Length > 15);
            if (route != Route.MomentRows)
                Assert.All(path, point => Assert.DoesNotContain(7, point.Columns));
            if (l1Share == 0)
                return;

            // The path starts at the null model, and leaves it at once.
            Assert.All(path[0].Columns, column => Assert.True(problem.Penalty.IsUnpenalised(column)));
            PathPoint below = problem.Solve(problem.Columns, null, top => [0.99 * top])[0];
            Assert.Contains(below.Columns, column => !problem.Penalty.IsUnpenalised(column));
        });

    [Theory]
    [MemberData(nameof(Problems))]
    public void AFitGoesOnFromAnEarlierFitsPoint(UniLassoFamily family, Route route, double l1Share) =>
        WithProblem(family, route, l1Share, problem =>
        {
            double[] grid = [];
            List<PathPoint> path = problem.Solve(problem.Columns, null, top =>
            {
                grid = LambdaGrid.Default(top, 24, 0.01);
                return grid;
            });
            foreach (int done in (int[])[1, 11])
            {
                List<PathPoint> rest = problem.Solve(problem.Columns, path[done - 1], _ => grid[done..]);
                Assert.All(rest, problem.AssertOptimal);
                Close.All(path.Skip(done).Select(p => p.Loss), rest.Select(p => p.Loss), relative: 1e-4);
            }
        });

    [Theory]
    [InlineData(Route.Dense)]
    [InlineData(Route.CoordinateDescent)]
    public void AStoreNeedsOnlyProductsAndSumsOfFetchedColumns(Route route) =>
        WithProblem(UniLassoFamily.Binomial, route, 0.7, problem =>
        {
            using var store = new DistantColumns(problem.Columns);
            List<PathPoint> path = problem.Solve(store, null, top => LambdaGrid.Default(top, 30, 0.01));
            Assert.All(path, problem.AssertOptimal);
            Assert.All(problem.Solve(store, path[9], top => [top / 2]), problem.AssertOptimal);
        });

    [Fact]
    public void TheGramMatrixStaysAccurateAsAFitNearsItsRows()
    {
        Dataset dataset = Draw.Data(UniLassoFamily.Gaussian, Rows, Rows, seed: 5, density: 1);
        foreach (float[] row in dataset.X)
        {
            for (int j = 1; j < row.Length; j++)
                row[j] += 0.9f * row[j - 1];
        }

        TrainingRequest request = dataset.Request(Route.Gram) with { Method = UniLassoMethod.Lasso };
        StoredColumns.Build(dataset.ToDataView(), request, (data, design) =>
        {
            var problem = new Problem(dataset, request, data, design);
            List<PathPoint> path = problem.Solve(problem.Columns, null, top => LambdaGrid.Default(top, 60, 1e-5));
            Assert.InRange(path[^1].Columns.Length, Rows - 10, Rows + 1);
            Assert.All(path, problem.AssertOptimal);
        });
    }

    [Theory]
    [InlineData(10_000, 1, 4096)]
    [InlineData(80_000, 1, 10_000)]
    [InlineData(1_000_000, 1, 16_384)]
    [InlineData(1_000_000, 4, 8192)]
    [InlineData(1_000_000, 100, 4096)]
    public void LongColumnsAffordALargerFactorWithinABudget(int rows, int fits, int largest) =>
        Assert.Equal(largest, new SolverLimits().For(rows, fits).LargestFactor);

    private static void WithProblem(UniLassoFamily family, Route route, double l1Share, Action<Problem> test)
    {
        Dataset dataset = Draw.Data(family, Rows, Features, seed: 3, density: 0.2);
        foreach (float[] row in dataset.X)
            row[7] = row[2] + row[5];
        TrainingRequest request = dataset.Request(route) with { Method = UniLassoMethod.Lasso };
        StoredColumns.Build(dataset.ToDataView(), request, (data, design) =>
        {
            for (int j = 0; j < Features; j++)
                design.Penalty.Set(
                    j, l1Share * (1 + j % 3), nonNegative: j % 4 == 0, ridge: (1 - l1Share) * (1 + j % 2));
            Array.ForEach(s_free, design.Penalty.SetFree);
            Array.ForEach(s_bounded, j => design.Penalty.Set(j, 0, nonNegative: true));
            design.Penalty.LeaveOut(1);
            if (family == UniLassoFamily.Cox)
                design.Penalty.LeaveOut(design.Columns.Intercept);
            test(new Problem(dataset, request, data, design));
        });
    }

    private sealed class Problem(Dataset dataset, TrainingRequest request, TrainingData data, Design design)
    {
        private double _centre, _scale;

        public ColumnStore Columns => design.Columns;

        public Penalty Penalty => design.Penalty;

        public List<PathPoint> Solve(ColumnStore store, PathPoint? start, Func<double, double[]> grid)
        {
            var context = new FitContext(request);
            Family family = FamilyFactory.Create(request.Family, data.Labels, data.Survival, request.Ties);
            var response = new Response(family, data.Weights, Folds.None);
            var labelProblem =
                new LabelProblem(data, response, design.Settings, CrossValidationMetric.Deviance, context);
            var reduced = MomentRows.TryReduce(labelProblem, design, response, context.Workers);
            Assert.Equal(request.Limits.ReducedRowShare > 0, reduced is not null);
            using ColumnStore? owned = reduced?.Columns;
            (store, response) = reduced ?? (store, response);

            Loss loss = response.Family.CreateLoss(response.Weights, null);
            (_centre, _scale) = (loss.Centre, loss.Scale);
            var problem = new PathProblem(
                store, new ColumnNorms(store, response.Weights, context.Workers), loss, Penalty);
            using var fit = new PathFit(
                problem, new SolverSettings(1e-10, 500, request.Limits), context.Workers, start);
            var runner = new PathRunner(store, request.Limits, context.Workers);
            var path = new List<PathPoint>();
            runner.Start(fit);
            fit.Plan(grid(fit.LambdaMax), (_, point) =>
            {
                path.Add(point);
                return true;
            });
            runner.Finish(1, _ => fit);
            return path;
        }

        public void AssertOptimal(PathPoint point)
        {
            using var scratch = new RowScratch(Columns.AllRows.Length);
            double[][] x = new double[Columns.ColumnCount][];
            double[] beta = new double[x.Length];
            for (int j = 0; j < x.Length; j++)
            {
                Span<float> stored = Columns.Expand(j, scratch.Rent()).Span;
                x[j] = new double[Rows];
                for (int row = 0; row < Rows; row++)
                    x[j][data.InputPositions[row]] = stored[row];
            }

            for (int k = 0; k < point.Columns.Length; k++)
                beta[point.Columns[k]] = point.Values[k];
            double[] residuals = dataset.Plain().Evaluate([.. Enumerable.Range(0, Rows)
                .Select(i => _centre + _scale * point.Columns.Sum(j => beta[j] * x[j][i]))]).Residuals;

            Assert.True(point.Converged);
            double allowed = 2e-5;
            for (int j = 0; j < x.Length; j++)
            {
                double gradient = x[j].Zip(residuals, (a, b) => a * b).Sum() / _scale,
                    l1 = point.Lambda * Penalty.L1[j];
                Assert.False(Penalty.NonNegative[j] ? beta[j] < 0 : Penalty.IsLeftOut(j) && beta[j] != 0);
                if (beta[j] != 0)
                    Assert.Equal(Math.Sign(beta[j]) * l1 + point.Lambda * Penalty.Ridge[j] * beta[j], gradient,
                        allowed);
                else
                    Assert.InRange(Penalty.NonNegative[j] ? gradient : Math.Abs(gradient), -1e9, l1 + allowed);
            }
        }
    }

    /// <summary>Stands for columns in another process: outside the passes, only fetched ones can be read.</summary>
    private sealed class DistantColumns(ColumnStore far) : ColumnStore(far.FeatureCount, far.AllRows.Length)
    {
        private HashSet<int> _near = [];

        public override bool NeedsSharedPasses => true;

        public override void Fetch(IReadOnlyList<ReadOnlyMemory<int>> strongSets, Workers workers)
        {
            Assert.All(strongSets, set => Assert.Equal(set.ToArray().Distinct().Order(), set.ToArray()));
            _near = [.. strongSets.SelectMany(set => set.ToArray())];
        }

        public override void CheckKkt(IReadOnlyList<KktCheck> checks, Workers workers) => far.CheckKkt(checks, workers);

        public override void Correlate(
            ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
        {
            Assert.True(_near.IsSupersetOf(columns.ToArray()));
            far.Correlate(columns, vectors, rows, result);
        }

        public override void Combine(
            ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
        {
            Assert.True(_near.IsSupersetOf(columns.ToArray()));
            far.Combine(columns, coefficients, rows, result);
        }

        public override void Dispose() => _near.Clear();
    }
}
