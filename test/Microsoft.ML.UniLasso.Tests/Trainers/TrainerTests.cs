using System.Reflection;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using static Microsoft.ML.UniLasso.Tests.Scoring;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class TrainerTests
{
    public static TheoryData<string> EachTask => [.. Tasks.Select(task => task + "/unilasso")];

    [Fact]
    public void EveryOverloadByColumnNamesReachesItsOwnTrainer()
    {
        var (regression, binary, multiclass, survival) =
            (Ml.Regression.Trainers, Ml.BinaryClassification.Trainers, Ml.MulticlassClassification.Trainers, Ml.Survival().Trainers);
        (UniLassoFamily Family, IEstimator<ITransformer>[] Trainers)[] tasks =
        [
            (UniLassoFamily.Gaussian, [regression.UniLasso("Response", "Lab", "Visits"), regression.UniReg("Response", "Lab", "Visits"),
                regression.Lasso("Response", "Lab", "Visits")]),
            (UniLassoFamily.Poisson, [regression.UniLassoPoisson("Time", "Lab", "Visits"),
                regression.UniRegPoisson("Time", "Lab", "Visits"), regression.LassoPoisson("Time", "Lab", "Visits")]),
            (UniLassoFamily.Binomial, [binary.UniLasso("Relapsed", "Lab", "Visits"), binary.UniReg("Relapsed", "Lab", "Visits"),
                binary.Lasso("Relapsed", "Lab", "Visits")]),
            (UniLassoFamily.Binomial, [multiclass.UniLasso("Class", "Lab", "Visits"), multiclass.UniReg("Class", "Lab", "Visits"),
                multiclass.Lasso("Class", "Lab", "Visits")]),
            (UniLassoFamily.Cox, [survival.UniLasso("Visits", "Relapsed", "Lab", "Visits"),
                survival.UniReg("Visits", "Relapsed", "Lab", "Visits"), survival.Lasso("Visits", "Relapsed", "Lab", "Visits")]),
        ];
        int weighted = Rows.Count(row => row.Visits > 0);

        Assert.InRange(weighted, 1, Rows.Length - 1);
        Assert.All(tasks, task => Assert.Equal(
            Enum.GetValues<UniLassoMethod>().Select(method => (task.Family, method, 4, (long)weighted)),
            task.Trainers.Select(trainer => trainer.Fit(Featurized).GetUniLassoReports()[0]).Select(r => (r.Family, r.Method, r.FeatureNames.Count, r.RowCount))));
    }

    [Fact]
    public void LaterChangesToTheOptionsDoNotReachTheTrainer()
    {
        var options = new UniLassoSurvivalTrainer.Options { Lambdas = [0.1, 0.01], Horizons = [1] };
        UniLassoSurvivalTrainer trainer = Ml.Survival().Trainers.UniLasso(options);
        (options.Lambdas[0], options.Horizons[0], options.TimeColumnName) = (5, 2, "Absent");

        UniLassoReport report = trainer.Fit(Featurized).GetUniLassoReport();

        Assert.Equal([0.1, 0.01], report.Path.Select(point => point.Lambda));
        Assert.Equal([1], report.Survival!.Horizons);
    }

    [Fact]
    public void TheSeedIsTheOptionsOrElseTheContextsOrElseAConstant()
    {
        static string Fit(int? context, int? own) =>
            ReportDump.Of(Trainer(new MLContext(context), "regression/unilasso", options => options.Seed = own).Fit(Featurized));

        Assert.NotEqual(Fit(1, null), Fit(2, null));
        Assert.Equal(Fit(2, null), Fit(1, 2));
        Assert.Equal(Fit(null, null), Fit(null, null));
    }

    [Fact]
    public void StopsWhenTheContextIsCancelled()
    {
        var ml = new MLContext();
        IEstimator<ITransformer> trainer = Trainer(ml, "regression/unilasso");
        // AutoML cancels a context this way; there is no public one.
        typeof(MLContext).GetMethod("CancelExecution", BindingFlags.Instance | BindingFlags.NonPublic)!.Invoke(ml, null);

        Assert.ThrowsAny<OperationCanceledException>(() => trainer.Fit(Featurized));
    }

    [Fact]
    public void UsesTheContextsTemporaryFolderAndLeavesItEmpty()
    {
        using var scratch = new ScratchFolder();
        var ml = new MLContext { TempFilePath = scratch.File("made on first use") };

        Trainer(ml, "regression/unilasso").Fit(Featurized);

        Assert.Empty(Directory.GetFileSystemEntries(ml.TempFilePath));
    }

    [Theory, MemberData(nameof(EachTask))]
    public void LogsEachWarningOnce(string name)
    {
        var ml = new MLContext();
        var logged = new List<string>();
        ml.Log += (_, entry) => logged.AddRange(entry.Kind == ChannelMessageKind.Warning ? [entry.RawMessage] : []);

        // The raw labs have missing values.
        IReadOnlyList<string> warnings = Trainer(ml, name, options => options.FeatureColumnName = "Labs").Fit(Featurized).GetUniLassoReports()[0].Warnings;

        Assert.NotEmpty(warnings);
        Assert.All(warnings, warning => Assert.Single(logged, message => message.EndsWith(warning, StringComparison.Ordinal)));
    }

    [Fact]
    public void AsksForNeitherNormalisationNorCaching()
    {
        TrainerInfo info = Ml.Regression.Trainers.UniLasso().Info;

        Assert.False(info.NeedNormalization || info.WantCaching);
    }

    [Fact]
    public void TheModelHasTheReportsWeightsAndExplainsARow()
    {
        RegressionPredictionTransformer<LinearRegressionModelParameters> model = Ml.Regression.Trainers.UniLasso("Response").Fit(Featurized);
        UniLassoReport report = model.GetUniLassoReport();
        IDataView explained = Ml.Transforms.CalculateFeatureContribution(model, normalize: false).Fit(Featurized).Transform(model.Transform(Featurized));

        Assert.Equal(report.Coefficients.Select(c => (c.Index, (float)c.Value)),
            model.Model.Weights.Select((weight, slot) => (slot, weight)).Where(pair => pair.weight != 0));
        AssertClose(Values(explained, "Score"), [.. explained.GetColumn<float[]>("FeatureContributions").Select(row => row.Sum() + report.Intercept)]);
    }

    [Theory, InlineData("regression"), InlineData("poisson"), InlineData("binary"), InlineData("survival")]
    public void ComputedScoresAreStageOneAndGuideAnotherFit(string task)
    {
        UniLassoReport own = Get(task + "/unilasso").Model.GetUniLassoReport();
        ExternalScores scores = Trainer(Ml, task + "/unilasso") switch
        {
            UniLassoRegressionTrainer trainer => trainer.ComputeExternalScores(Featurized),
            UniLassoPoissonTrainer trainer => trainer.ComputeExternalScores(Featurized),
            UniLassoBinaryTrainer trainer => trainer.ComputeExternalScores(Featurized),
            var trainer => ((UniLassoSurvivalTrainer)trainer).ComputeExternalScores(Featurized),
        };
        IDataView otherSite = Ml.Data.LoadFromEnumerable(Patient.Simulate(60, seed: 2).Reverse());
        var model = Patient.Featurizer(Ml).Append(Trainer(Ml, task + "/unilasso", options => options.ExternalScores = scores)).Fit(otherSite);
        ITransformer loaded = Reload(model);
        UniLassoReport guided = model.GetUniLassoReport();

        Assert.Equal(own.FeatureNames, scores.Names);
        // A fit stores its rows by fold, so its sums differ in the last digits.
        Close.All(own.UnivariateSlopes, scores.Slopes, absolute: 1e-12);
        Close.All(own.UnivariateIntercepts, scores.Intercepts!, absolute: 1e-12);
        Assert.NotEqual(own.FeatureNames, guided.FeatureNames);
        Assert.Equal(scores.Names!.Zip(scores.Slopes).Order(), guided.FeatureNames.Zip(guided.UnivariateSlopes).Order());
        Assert.Equal(ReportDump.Of(model), ReportDump.Of(loaded));
        Assert.Equal(Values(model.Transform(otherSite), "Score"), Values(loaded.Transform(otherSite), "Score"));
    }

    [Fact]
    public void ComputingScoresLogsTheRowsThatItSkips()
    {
        var ml = new MLContext();
        var log = new List<string>();
        ml.Log += (_, entry) => log.Add(entry.RawMessage);

        ml.Regression.Trainers.UniLasso("Response", "Labs").ComputeExternalScores(Patients);

        Assert.Contains(log, message => message.Contains("Skipped 15 row", StringComparison.Ordinal));
    }

    [Fact]
    public void ScoresOfUnnamedSlotsGoByPosition()
    {
        ExternalScores scores = Ml.Regression.Trainers.UniLasso("Response", "Lab").ComputeExternalScores(Featurized);

        Assert.Null(scores.Names);
        Assert.Equal(4, scores.Slopes.Count);
    }
}
