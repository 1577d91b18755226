using System.Runtime.Versioning;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// Every store and way of solving gives the same model, and the stores keep their promises about memory and files.
/// </summary>
public sealed class StoreTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("stores");

    public static TheoryData<UniLassoFamily, string> Fits
    {
        get
        {
            var fits = new TheoryData<UniLassoFamily, string>();
            foreach (UniLassoFamily family in Enum.GetValues<UniLassoFamily>())
            {
                foreach (string kind in (string[])["plain", "weighted", "lasso", "polish", "both stages"])
                    fits.Add(family, kind);
            }

            fits.Add(UniLassoFamily.Gaussian, "polish of both stages");

            return fits;
        }
    }

    [Theory]
    [MemberData(nameof(Fits))]
    public void AllRoutesGiveTheSameModel(UniLassoFamily family, string kind)
    {
        // Among the sparse features are a full one, a constant one and one that is seen once.
        Dataset data = Draw.Data(family, 700, 40, seed: 1, density: 0.08).WithFeature(7, row => row % 11)
            .WithFeature(8, _ => 0)
            .WithFeature(9, row => row == 5 ? 2 : 0);
        data = kind == "plain" ? data : data.WithWeights();
        UniLassoReport expected = Fit(Route.Dense);
        Assert.True(expected.Path[^1].Coefficients.Count > 4);
        foreach (Route route in Enum.GetValues<Route>()[1..])
        {
            UniLassoReport actual = Fit(route);
            Close.Fits(data, expected, actual, 2e-4);
            Assert.Equal(expected.Warnings, actual.Warnings);
        }

        UniLassoReport Fit(Route route) => data.Fit(route, options =>
        {
            (options.NumberOfLambdas, options.LambdaMinRatio, options.ConvergenceTolerance, options.Polish) =
                (12, 0.02, 1e-9, kind.StartsWith("polish", StringComparison.Ordinal));
            options.CrossValidation = kind.EndsWith("both stages", StringComparison.Ordinal)
                ? CrossValidationScheme.BothStages
                : CrossValidationScheme.SecondStage;
        }, kind == "lasso" ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso);
    }

    [Theory]
    [InlineData(UniLassoFamily.Gaussian, false)]
    [InlineData(UniLassoFamily.Binomial, true)]
    [InlineData(UniLassoFamily.Poisson, true)]
    [InlineData(UniLassoFamily.Cox, true)]
    public void SparseColumnsAreChosenAndHoldLittleMoreThanTheFeatures(UniLassoFamily family, bool weighted)
    {
        Dataset dataset = Draw.Data(family, 6000, 200, seed: 2, density: 0.003);
        dataset = weighted ? dataset.WithWeights() : dataset;
        TrainingRequest request = dataset.Request(Route.Dense) with { Layout = FeatureLayout.Automatic };
        StoredColumns.Build(dataset.ToDataView(), request, (data, design) =>
        {
            Assert.IsType<SparseFeatures>(data.Features);
            int stored = Enumerable.Range(0, dataset.FeatureCount).Sum(design.Columns.StoredValues);
            Assert.InRange(stored, 1, 1.5 * dataset.X.Sum(row => row.Count(value => value != 0)));
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheLayoutFollowsDataWhoseDensityChanges(bool startsDense)
    {
        Dataset dataset = Draw.Data(UniLassoFamily.Gaussian, 9100, 150, seed: 3)
            .WithFeatures((row, i) =>
                (startsDense ? i < 200 : i >= 1000) ? row : [.. row.Select((x, j) => j == i % 150 ? x : 0)]);
        TrainingRequest request = dataset.Request(Route.Dense) with { Layout = FeatureLayout.Automatic };
        StoredColumns.Build(dataset.ToDataView(sparse: true), request, (data, _) =>
        {
            Assert.Equal(startsDense, data.Features is SparseFeatures);
            double[] column = new double[data.Features.PaddedRows];
            data.Features.CopyColumn(149, column);
            Assert.Equal(data.InputPositions.Select(row => (double)dataset.X[row][149]), column.Take(dataset.RowCount));
        });
    }

    [Theory]
    [InlineData(UniLassoFamily.Gaussian, "roles")]
    [InlineData(UniLassoFamily.Binomial, "polish")]
    [InlineData(UniLassoFamily.Cox, "roles")]
    [InlineData(UniLassoFamily.Gaussian, "scores")]
    [InlineData(UniLassoFamily.Gaussian, "intervals")]
    public void OmittingEmptySlotsChangesNothing(UniLassoFamily family, string kind)
    {
        // Slot 9 × j + 3 is feature j. Slots 400 and 401 are empty.
        const int Slots = 450;
        Dataset data = Draw.Data(family, 300, 25, seed: 6, density: 0.2).WithFeatures((row, _) =>
            [.. Enumerable.Range(0, Slots).Select(slot => slot % 9 == 3 && slot < 225 ? row[slot / 9] : 0)]);
        StoredColumns.Build(
            data.ToDataView(),
            data.Request(Route.Sparse),
            (read, _) => Assert.InRange(read.Features.FeatureCount, 25, 50));

        double[] scores = [.. Enumerable.Range(0, Slots).Select(slot => Math.Sin(slot))];
        UniLassoReport expected = Fit(Route.Dense), actual = Fit(Route.Sparse);
        Close.Fits(data, expected, actual, 2e-4);
        Close.All(expected.UnivariateSlopes, actual.UnivariateSlopes, absolute: 1e-6);
        Close.All(expected.UnivariateIntercepts, actual.UnivariateIntercepts, absolute: 1e-6);
        Close.All(expected.FeatureStandardDeviations, actual.FeatureStandardDeviations, absolute: 1e-9);
        Assert.Equal(expected.Warnings, actual.Warnings);
        Assert.Equal(expected.LeftOutFeatures, actual.LeftOutFeatures);
        Assert.Equal(expected.Covariates, actual.Covariates);
        Assert.Equal(expected.CovariateModel?.Indices, actual.CovariateModel?.Indices);
        Assert.Equal(expected.FeaturelessModel?.Indices, actual.FeaturelessModel?.Indices);
        Assert.Equal(expected.Intervals.Select(each => each.Name), actual.Intervals.Select(each => each.Name));

        UniLassoReport Fit(Route route) => data.Fit(route, options =>
        {
            (options.NumberOfLambdas, options.Polish) = (12, kind == "polish");
            (options.BootstrapIntervals, options.NumberOfBootstrapSamples) = (kind == "intervals", 20);
            if (kind == "scores")
                options.ExternalScores = ExternalScores.FromIndices(scores);
            if (kind is not ("roles" or "polish"))
                return;
            (options.Covariates, options.OffsetFeature) = (["21", "400"], "102");
            options.PenaltyFactors = new Dictionary<string, double> { ["12"] = 3, ["401"] = 9 };
        }, kind == "intervals" ? UniLassoMethod.UniReg : UniLassoMethod.UniLasso);
    }

    [Theory]
    [InlineData(UniLassoFamily.Gaussian)]
    [InlineData(UniLassoFamily.Binomial)]
    public void FoldsThatSkipLeftOutFeaturesGiveTheSameErrors(UniLassoFamily family)
    {
        // Before each feature stands one that is seen in a single row.
        Dataset data = Draw.Data(family, 200, 20, seed: 7, density: 0.2).WithFeatures((row, index) =>
            [.. Enumerable.Range(0, 40).Select(slot => slot % 2 == 1 ? row[slot / 2] : slot == index ? 1 : 0)]);
        UniLassoReport expected = Fit(Route.Dense), actual = Fit(Route.Sparse);
        Close.Fits(data, expected, actual, 2e-4);
        Close.All(Errors(expected), Errors(actual), relative: 1e-3);

        static IEnumerable<double> Errors(UniLassoReport report) => report.Path.Select(at => at.CrossValidationError);
        UniLassoReport Fit(Route route) => data.Fit(route, options =>
        {
            (options.NumberOfLambdas, options.Polish, options.Covariates) = (12, true, ["21"]);
            options.PenaltyFactors = new Dictionary<string, double> { ["4"] = 3, ["5"] = 9 };
        });
    }

    [Fact]
    public void AFewDenseRowsDoNotClaimRoomForADenseMatrix()
    {
        // A dense matrix would exceed the budget, and no file can be made.
        const int Rows = 20_000, Features = 3000;
        var memory = new ColumnMemory(budget: 1 << 21, Path.Combine(_folder.FullName, "absent"));
        using var collector = new FeatureCollector(Features, Rows, FeatureLayout.Automatic, memory, new(1, () => { }));
        float[] ones = [.. Enumerable.Repeat(1f, Features)];
        for (int row = 0; row < Rows; row++)
            collector.Add([row % Features], row < 10 ? ones : [1], row < 10 ? Features : 1);
        using FeatureMatrix features = collector.Build([.. Enumerable.Range(0, Rows)]);
        Assert.Equal(8 * (10 * Features + Rows - 10), Assert.IsType<SparseFeatures>(features).Bytes);
    }

    [Fact]
    public void RowsOfUnknownNumberGiveTheSameModel()
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 5000, 70, seed: 4);
        IDataView uncounted = new MLContext().Data.FilterRowsByColumn(data.ToDataView(), "Weight", lowerBound: 0);
        Assert.Null(uncounted.GetRowCount());
        Close.Fits(data, data.Fit(), data.Trainer().Fit(uncounted).GetUniLassoReport(), share: 0);
    }

    [Theory]
    [InlineData("success")]
    [InlineData("failure")]
    [InlineData("cancellation")]
    [UnsupportedOSPlatform("windows")]
    public void TemporaryFilesArePrivateAndAlwaysRemoved(string outcome)
    {
        using var cancellation = new CancellationTokenSource();
        var modes = new List<UnixFileMode>();
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 200, 30, seed: 5);
        TrainingRequest request = data.Request(
            Route.FileBacked,
                options => (options.CancellationToken, options.Progress) = (cancellation.Token, new Watcher(() =>
        {
            modes.AddRange(OpenFiles().Select(File.GetUnixFileMode));
            if (outcome == "failure")
                throw new TimeoutException();
            if (outcome == "cancellation")
                cancellation.Cancel();
        })));

        Exception? error =
            Record.Exception(() => Training.Fit(data.ToDataView(), request with { TempFolder = _folder.FullName }));
        Assert.Equal(outcome switch
        {
            "failure" => typeof(TimeoutException),
            "cancellation" => typeof(OperationCanceledException),
            _ => null
        },
            error?.GetType());
        Assert.Equal(OperatingSystem.IsLinux() ? [UnixFileMode.UserRead | UnixFileMode.UserWrite] : [],
            modes.Distinct());
        Assert.Empty(_folder.GetFiles());
        Assert.Empty(OpenFiles());
    }

    [Fact]
    public void AFileLargerThanTheDiskGivesAClearError()
    {
        IOException error =
            Assert.Throws<IOException>(() => new ColumnMemory(budget: 0, _folder.FullName).Allocate(1L << 50));
        Assert.Matches("Free some disk space.*MemoryBudget", error.Message);
        Assert.Empty(_folder.GetFiles());
    }

    [Fact]
    public void OnlyWhatExceedsTheBudgetGoesToFiles()
    {
        var memory = new ColumnMemory(budget: 1000, _folder.FullName);
        using (Block first = memory.Allocate(600), second = memory.Allocate(600))
            Assert.Equal((true, true), (first is NativeBuffer, second is MappedFile));
        using Block afterFreeing = memory.Allocate(1000);
        Assert.IsType<NativeBuffer>(afterFreeing);
    }

    [Fact]
    public void ColumnsMayHoldMoreThanTwoToTheThirtyFirstValues()
    {
        // Only the pages that are touched take memory.
        const int Rows = 1 << 20;
        int[] touched = [0, 1, 2047, 2048, 2099];
        using var matrix = DenseMatrix.Allocate(2100, Rows, new ColumnMemory(long.MaxValue, null), panelCount: 1);
        Array.ForEach(touched, column => matrix.Column(column, Rows).Span[^1] = column);
        Assert.Equal(touched, touched.Select(column => (int)matrix.Column(column, Rows).Span[^1]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(100L)]
    [InlineData(5000L)]
    [InlineData(9000L)]
    public void RowsAreKeptWhateverNumberOfThemWasAnnounced(long? expectedRows)
    {
        const int Rows = 5000, Features = 301;
        int[] reversed = [.. Enumerable.Range(0, Rows).Reverse()];
        using var sink =
            new DenseRowSink(Features, expectedRows, new ColumnMemory(null, null), new Workers(2, () => { }));
        for (int row = 0; row < Rows; row++)
            sink.Add([], [.. Enumerable.Range(row * Features, Features).Select(value => (float)value)], Features);
        using FeatureMatrix matrix = sink.Build(reversed);
        double[] column = new double[matrix.PaddedRows];
        for (int feature = 0; feature < Features; feature += 20)
        {
            matrix.CopyColumn(feature, column);
            Assert.Equal(reversed.Select(row => (double)row * Features + feature)
                .Concat(new double[column.Length - Rows]), column);
        }
    }

    public void Dispose() => _folder.Delete(recursive: true);

    /// <summary>
    /// The files lose their names at once, so only Linux's list of a process's open files shows them.
    /// </summary>
    private string[] OpenFiles() =>
        !OperatingSystem.IsLinux() ? [] : [.. Directory.GetFileSystemEntries("/proc/self/fd")
        .Where(link => Record.Exception(
            () => Assert.StartsWith(_folder.FullName, new FileInfo(link).LinkTarget)) is null)];

    private sealed class Watcher(Action atPath) : IProgress<UniLassoProgress>
    {
        public void Report(UniLassoProgress value)
        {
            if (value is { Stage: UniLassoStage.Path, Completed: 0 })
                atPath();
        }
    }
}
