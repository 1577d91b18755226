using System.Globalization;
using Microsoft.ML.UniLasso.Persistence;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Other threads, cancellation and the current culture.</summary>
public sealed class SurroundingsTests
{
    public static TheoryData<string> Cases => [.. Names];

    [Theory, MemberData(nameof(Cases))]
    public async Task ConcurrentFitsOfOneEstimatorOnDifferentRowsKeepApart(string name)
    {
        IEstimator<ITransformer> trainer = Trainer(Ml, name);
        IDataView[] inputs = [.. Enumerable.Range(1, 4).Select(part => Ml.Data.SkipRows(Featurized, 15 * part))];
        using var start = new Barrier(inputs.Length);

        ITransformer[] models = await Task.WhenAll(inputs.Select(input => Task.Factory.StartNew(() =>
        {
            start.SignalAndWait();
            return trainer.Fit(input);
        }, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.Equal(inputs.Select(input => Outcome(trainer.Fit(input))), models.Select(Outcome));
    }

    [Fact]
    public async Task ThreadsMayMakeTheFirstLoadOfAContextTogether()
    {
        for (int round = 0; round < 10; round++)
        {
            var fresh = new MLContext();
            ITransformer[] steps = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
                () => StockTransformers.Exponential(fresh, "X", bias: 0, weights: 1),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default)));

            Assert.Equal(8, steps.Distinct().Count());
        }
    }

    [Fact]
    public void AnUnusableTemporaryFolderIsRefusedBeforeARowIsRead()
    {
        using var folder = new ScratchFolder();
        string file = Path.Combine(folder.Path, "not a folder");
        File.WriteAllText(file, "");
        using var reading = new Canceller(UniLassoStage.Reading);
        var trainer = Trainer(
            new MLContext { TempFilePath = file }, Names.First(), options => options.Progress = reading);

        Assert.Matches("not a folder.*TempFilePath", Assert.Throws<IOException>(() => trainer.Fit(Featurized)).Message);
        Assert.False(reading.IsCancellationRequested);
    }

    [Theory, MemberData(nameof(Cases))]
    public void CancellingInAnyStageEndsTheFitInThatStage(string name) => AssertCancels(name, _ => { });

    [Theory, MemberData(nameof(Cases))]
    public void CancellingBothStagesOnDiskLeavesNoFile(string name) =>
        AssertCancels(
            name, options => (options.CrossValidation, options.MemoryBudget) = (CrossValidationScheme.BothStages, 0));

    [Theory, MemberData(nameof(Cases))]
    public void NothingDependsOnTheCulture(string name)
    {
        // Made by hand, so that the test does not need the system to have any culture's data.
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat = new()
        {
            NumberDecimalSeparator = ",",
            NumberGroupSeparator = ".",
            NegativeSign = "\u2212",
            NaNSymbol = "?",
            PositiveInfinitySymbol = "\u221e"
        };

        Assert.Equal(In(CultureInfo.InvariantCulture), In(odd));

        string In(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                // The raw labs have missing values, and one iteration is too few: both bring warnings with numbers.
                ITransformer model = Scoring.Reload(
                    Trainer(Ml, name, options =>
                        (options.FeatureColumnName, options.MaximumNumberOfIterations) = ("Labs", 1)).Fit(Featurized));
                return string.Join('\n',
                    ReportDump.Of(model),
                    model.GetUniLassoReports()[0],
                    name.StartsWith("survival", StringComparison.Ordinal)
                        ? HorizonSteps.HorizonsOf(model.GetOutputSchema(
                            Featurized.Schema)[HorizonSteps.OutputColumn])!.SequenceEqual(Horizons)
                        : null,
                    Assert.ThrowsAny<ArgumentException>(
                        () => Trainer(Ml, name, options => options.UnivariateRidge = -0.5)).Message,
                    Assert.ThrowsAny<InvalidOperationException>(
                        () => Trainer(Ml, name, options => options.ExampleWeightColumnName = "Dose")
                            .Fit(Featurized)).Message);
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }
    }

    private static string Outcome(ITransformer model) =>
        ReportDump.Of(model) + string.Join(' ', Scoring.Values(model.Transform(Featurized), "Score"));

    private static void AssertCancels(string name, Action<UniLassoOptions> configure)
    {
        UniLassoStage[] stages = name.Split('/')[1] switch
        {
            "polish" => [UniLassoStage.Reading, UniLassoStage.UnivariateFits, UniLassoStage.Path, UniLassoStage.Polish],
            "unireg" =>
                [UniLassoStage.Reading, UniLassoStage.UnivariateFits, UniLassoStage.Path, UniLassoStage.Bootstrap],
            _ => [UniLassoStage.Reading, UniLassoStage.UnivariateFits, UniLassoStage.Path],
        };
        using var folder = new ScratchFolder();
        var ml = new MLContext { TempFilePath = folder.Path };
        foreach (UniLassoStage stage in stages)
        {
            using var canceller = new Canceller(stage);
            IEstimator<ITransformer> trainer = Trainer(ml, name, options =>
            {
                (options.Progress, options.CancellationToken) = (canceller, canceller.Token);
                configure(options);
            });

            Assert.Equal(canceller.Token,
                Assert.Throws<OperationCanceledException>(() => trainer.Fit(Featurized)).CancellationToken);
            Assert.Equal(stage, canceller.Last.Stage);
            Assert.NotEqual(canceller.Last.Total, canceller.Last.Completed);
            Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
        }
    }

    /// <summary>Cancels as soon as a stage reports.</summary>
    private sealed class Canceller(UniLassoStage stage) : CancellationTokenSource, IProgress<UniLassoProgress>
    {
        public UniLassoProgress Last { get; private set; }

        public void Report(UniLassoProgress value)
        {
            Last = value;
            if (value.Stage == stage)
                Cancel();
        }
    }
}
