using System.Text.Json;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Tests;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

/// <summary>What one rank saw. Only rank 0 knows the models and the traffic.</summary>
internal sealed record RankResult(long MappedBytes)
{
    public string? Error { get; init; }

    public Dictionary<string, double[]> Models { get; init; } = [];

    public Dictionary<RequestKind, Traffic> Traffic { get; init; } = [];
}

/// <summary>This assembly as the program that <see cref="MpiTests"/> starts on each rank.</summary>
internal static class MpiJob
{
    /// <summary>Every family, and every kind of request. The phenotypes must include a count.</summary>
    public static Dictionary<string, double[]> FitAll(string folder, MpiSession? mpi)
    {
        var ml = new MLContext(seed: 1);
        PlinkData data = Load(ml, folder, "sim*", mpi);
        string last = data.Layout.Variants[^1].SlotName;
        return new()
        {
            ["Gaussian"] = Fit(data, "trait", UniLassoFamily.Gaussian),
            ["binomial"] = Fit(data, "disease", UniLassoFamily.Binomial),
            ["Poisson"] = Fit(data, "count", UniLassoFamily.Poisson),
            ["Cox"] = Fit(data, "time", UniLassoFamily.Cox),
            ["lasso"] = Fit(data, "trait", UniLassoFamily.Gaussian, method: UniLassoMethod.Lasso),
            ["polish"] = Fit(data, "trait", UniLassoFamily.Gaussian, options => options.Polish = true),
            ["a variant as covariate"] = Fit(data, "trait", UniLassoFamily.Gaussian, o => o.Covariates = [last]),
            ["weights and a validation set"] = Fit(data, "disease", UniLassoFamily.Binomial, options =>
                (options.ExampleWeightColumnName, options.ValidationColumnName) = ("count", "validation")),
            ["fewer variants than ranks"] =
                Fit(Load(ml, folder, "two", mpi), "trait", UniLassoFamily.Gaussian, method: UniLassoMethod.Lasso),
        };
    }

    private static void Main(string[] args)
    {
        (string scenario, string folder) = (args[0], args[1]);
        using var mapped = new MappedShare(everyMilliseconds: 100);
        RankResult result = new(MappedBytes: 0);
        try
        {
            if (scenario == "absent rank" && Launcher.Rank == 1)
                return;

            // So that small data is treated as large data would be.
            var settings =
                new MpiSettings { MostRoundBytes = 20_000, LeastSharedProducts = 0, LeastSharedColumns = 20 };
            settings = scenario switch
            {
                "absent rank" => settings with { StartTimeout = TimeSpan.FromSeconds(1) },
                "other build" => settings with { Build = Launcher.Rank },
                _ => settings,
            };
            using var mpi = new MpiSession(new MpiThread(settings, CancellationToken.None));
            if (!mpi.IsRoot)
            {
                mpi.Serve();
            }
            else if (scenario == "late end")
            {
                // By then the other ranks sleep between their tests for a message.
                Thread.Sleep(TimeSpan.FromSeconds(1));
            }
            else
            {
                CancelAFit(folder, mpi);
                result = result with { Models = FitAll(folder, mpi), Traffic = mpi.Ranks.Traffic.ToDictionary() };
            }
        }
        catch (Exception error) when (error is InvalidOperationException or TimeoutException)
        {
            result = result with { Error = error.Message };
        }

        string json = JsonSerializer.Serialize(result with { MappedBytes = mapped.MostBytes });
        File.WriteAllText(Path.Combine(folder, $"rank{Launcher.Rank}.json"), json);
    }

    /// <summary>The ranks must still be in step afterwards.</summary>
    private static void CancelAFit(string folder, MpiSession mpi)
    {
        using var cancellation = new CancellationTokenSource();
        PlinkData data = Load(new MLContext(), folder, "sim*", mpi);
        Assert.Throws<OperationCanceledException>(() => Fit(data, "trait", UniLassoFamily.Gaussian, options =>
            (options.CancellationToken, options.Progress) = (cancellation.Token, new CancelInStageOne(cancellation))));

        // Replies that were cut short do not follow the cost model. Once a later request is answered, they have ended.
        Load(new MLContext(), folder, "two", mpi);
        mpi.Ranks.Traffic.Clear();
    }

    private static PlinkData Load(MLContext ml, string folder, string sets, MpiSession? mpi) =>
        ml.Data.LoadFromPlink(Path.Combine(folder, sets), new PlinkOptions
        {
            PhenotypeFile = Path.Combine(folder, "sim.pheno"),
            CovariateFile = Path.Combine(folder, "sim.covar"),
            Covariates = ["age", "sex", "PC1", "PC2"],
            MinimumAlleleFrequency = 0.06,
            Mpi = mpi,
        });

    /// <summary>The slopes of stage 1, and every λ, held-out error and coefficient of the path.</summary>
    private static double[] Fit(
        IDataView data, string label, UniLassoFamily family, Action<UniLassoOptions>? configure = null,
        UniLassoMethod method = UniLassoMethod.UniLasso)
    {
        var options = new UniLassoRegressionTrainer.Options
        {
            NumberOfFolds = 3,
            NumberOfLambdas = 16,
            LambdaMinRatio = 0.1,
            EarlyStopping = false,
            NumberOfThreads = 2,
        };
        configure?.Invoke(options);
        var request = new TrainingRequest(family, method, options, label)
        {
            EventColumnName = family == UniLassoFamily.Cox ? "event" : null,
        };
        UniLassoReport report = Training.Fit(data, request)[0];
        Assert.Contains(report.Path[^1].Coefficients, coefficient => coefficient.Role == CoefficientRole.Selected);
        return
        [
            report.SelectedIndex,
            .. report.UnivariateSlopes,
            .. report.Path.SelectMany(point => (double[])[point.Lambda, point.CrossValidationError, point.Intercept]),
            .. report.Path.SelectMany(point => point.Coefficients.SelectMany(c => (double[])[c.Index, c.Value])),
        ];
    }

    private sealed class CancelInStageOne(CancellationTokenSource source) : IProgress<UniLassoProgress>
    {
        public void Report(UniLassoProgress value)
        {
            if (value is { Stage: UniLassoStage.UnivariateFits, Completed: > 0 })
                source.Cancel();
        }
    }
}
