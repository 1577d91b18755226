using System.Diagnostics;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Persistence;
using static Microsoft.ML.UniLasso.Tests.Scoring;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>What every estimator must do to be a full citizen of ML.NET.</summary>
public sealed class ConformanceTests
{
    public static TheoryData<string> Cases => [.. Names];

    [Theory, MemberData(nameof(Cases))]
    public void ScoresAsItsReportSays(string name)
    {
        TrainerCase fit = Get(name);
        IReadOnlyList<UniLassoReport> reports = fit.Model.GetUniLassoReports();

        Assert.Contains(reports, report => report.Coefficients.Any(coefficient => coefficient.Name == "Dose"));
        Assert.All(reports, report => Assert.Equal(name.Split('/')[1], report.Unpolished is null ? report.Method.ToString() : "polish", ignoreCase: true));
        Assert.All(fit.Outputs, column => AssertClose(Expected(reports, Featurized, column), Values(fit.Scored, column)));
    }

    [Theory, MemberData(nameof(Cases))]
    public void PromisesTheSchemaThatItProduces(string name)
    {
        TrainerCase fit = Get(name);
        SchemaShape promised = fit.Pipeline.GetOutputSchema(ShapeOf(Patients)), produced = ShapeOf(fit.Scored);

        Assert.Equal(produced.Select(Describe).Order(), promised.Select(Describe).Order());
        Assert.All(fit.Outputs, output => Assert.Subset(Annotations(produced, output), Annotations(promised, output)));
        Assert.Equal(fit.Outputs.Order(), fit.Scored.Schema.Skip(Featurized.Schema.Count).Select(column => column.Name).Order());
        Assert.DoesNotContain(fit.Scored.Schema, column => TrainSchemaFile.ReportOf(column) is not null);

        static string Describe(SchemaShape.Column column) => $"{column.Name} {column.Kind} {column.ItemType} {column.IsKey}";
        static HashSet<string> Annotations(SchemaShape shape, string output) => [.. shape.Single(column => column.Name == output).Annotations.Select(Describe)];
    }

    [Theory, MemberData(nameof(Cases))]
    public void NamesAColumnThatIsMissingOrOfTheWrongType(string name)
    {
        IEstimator<ITransformer> missing = Trainer(Ml, name, options => options.FeatureColumnName = "Absent");
        IEstimator<ITransformer> mistyped = Trainer(Ml, name, options => options.ExampleWeightColumnName = "Ward");

        Assert.Contains("'Absent'", Assert.Throws<ArgumentOutOfRangeException>(() => missing.Fit(Featurized)).Message);
        Assert.Contains("'Absent'", Assert.Throws<ArgumentOutOfRangeException>(() => missing.GetOutputSchema(ShapeOf(Featurized))).Message);
        Assert.Matches("'Ward'.*ConvertType", Assert.Throws<ArgumentOutOfRangeException>(() => Patient.Featurizer(Ml).Append(mistyped).Fit(Patients)).Message);
    }

    [Theory, MemberData(nameof(Cases))]
    public void EvaluatesAndCrossValidates(string name)
    {
        TrainerCase fit = Get(name);
        string label = fit.Task == "poisson" ? "Visits" : "Response";
        (double Training, (double Quality, ITransformer Model)[] Folds) result = fit.Task switch
        {
            "regression" or "poisson" => (Ml.Regression.Evaluate(fit.Scored, label).RSquared,
                [.. Ml.Regression.CrossValidate(Patients, fit.Pipeline, 2, label).Select(fold => (fold.Metrics.RSquared, fold.Model))]),
            "binary" => (Ml.BinaryClassification.Evaluate(fit.Scored, "Relapsed").AreaUnderRocCurve,
                [.. Ml.BinaryClassification.CrossValidate(Patients, fit.Pipeline, 2, "Relapsed").Select(fold => (fold.Metrics.AreaUnderRocCurve, fold.Model))]),
            "multiclass" => (Ml.MulticlassClassification.Evaluate(fit.Scored, "Class").MicroAccuracy,
                [.. Ml.MulticlassClassification.CrossValidate(Patients, fit.Pipeline, 2, "Class").Select(fold => (fold.Metrics.MicroAccuracy, fold.Model))]),
            _ => (Ml.Survival().Evaluate(fit.Scored).HarrellConcordance,
                [.. Ml.Survival().CrossValidate(Patients, fit.Pipeline, 2).Select(fold => (fold.Metrics.HarrellConcordance, fold.Model))]),
        };

        // Chance is at most 0.5 on each of these scales.
        Assert.All(result.Folds.Select(fold => fold.Quality).Append(result.Training), quality => Assert.InRange(quality, 0.6, 1));
        Assert.Equal(Rows.Length, result.Folds.Sum(fold => fold.Model.GetUniLassoReports()[0].RowCount));
    }

    [Theory, MemberData(nameof(Cases))]
    public void ServesThroughAPredictionEngine(string name)
    {
        TrainerCase fit = Get(name);
        double[] Predict<T>(Func<T, IEnumerable<float>> read)
            where T : class, new()
        {
            using PredictionEngine<Patient, T> engine = Ml.Model.CreatePredictionEngine<Patient, T>(fit.Model);
            return [.. Rows.SelectMany(row => read(engine.Predict(row))).Select(value => (double)value)];
        }

        Assert.Equal(Values(fit.Scored, "Score"), fit.Task == "multiclass" ? Predict<VectorScore>(row => row.Score) : Predict<ScalarScore>(row => [row.Score]));
        if (fit.Task == "survival")
            Assert.Equal(Values(fit.Scored, "SurvivalProbability"), Predict<Probabilities>(row => row.SurvivalProbability));
    }

    [Theory, MemberData(nameof(Cases))]
    public void PermutationImportanceFindsTheStrongestFeature(string name)
    {
        TrainerCase fit = Get(name);
        // A survival model is a regression transformer, alone or at the head of a chain.
        ITransformer model = fit.Task == "survival" ? ((IEnumerable<ITransformer>)fit.Model).Last() : fit.Model;
        string strongest = fit.Task switch
        {
            "binary" => Ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(model, Featurized, "Relapsed")
                .MinBy(f => f.Value.AreaUnderRocCurve.Mean).Key,
            "multiclass" => Ml.MulticlassClassification.PermutationFeatureImportance(model, Featurized, "Class").MinBy(f => f.Value.MicroAccuracy.Mean).Key,
            _ => Ml.Regression.PermutationFeatureImportance(model, Featurized, fit.Task == "poisson" ? "Visits" : "Response").MinBy(f => f.Value.RSquared.Mean).Key,
        };

        Assert.Equal("Dose", strongest);
    }

    [Theory, MemberData(nameof(Cases))]
    public void ExportsToOnnx(string name)
    {
        TrainerCase fit = Get(name);
        Dictionary<string, double[]> onnx = Onnx(fit.Model, Patients, fit.Outputs);

        Assert.All(fit.Outputs, column => AssertClose(Values(fit.Scored, column), onnx[column]));
    }

    [Theory, MemberData(nameof(Cases))]
    public void MovesAlongThePathAfterLoading(string name)
    {
        TrainerCase fit = Get(name);
        ITransformer loaded = Reload(fit.Model);
        ITransformer moved = Ml.Model.SelectUniLassoLambda(loaded, report => Math.Min(2, report.Path.Count - 1));

        Assert.Equal(2, moved.GetUniLassoReports().Max(report => report.SelectedIndex));
        Assert.NotEqual(Values(fit.Scored, "Score"), Values(moved.Transform(Patients), "Score"));
        Assert.All(fit.Outputs, column => AssertClose(Expected(moved.GetUniLassoReports(), Featurized, column), Values(moved.Transform(Patients), column)));
        Assert.Equal(ReportDump.Of(fit.Model), ReportDump.Of(loaded));
    }

    [Fact]
    public async Task EveryModelScoresInAProcessWithOnlyMLNet()
    {
        using var folder = new ScratchFolder();
        string PathOf(string name, string extension) => folder.File(name.Replace('/', '-') + extension);
        using (FileStream stream = File.Create(folder.File("data.idv")))
            Ml.Data.SaveAsBinary(Patients, stream);
        foreach (string name in Names)
            Ml.Model.Save(Get(name).Model, Patients.Schema, PathOf(name, ".zip"));

        string scorer = AppContext.BaseDirectory.Replace(typeof(ConformanceTests).Assembly.GetName().Name!, "StockScorer", StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(scorer, "*UniLasso*"));
        string[] arguments = [Path.Combine(scorer, "StockScorer.dll"), folder.File("data.idv"), .. Names.Select(name => PathOf(name, ".zip"))];
        using Process process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = true })!;
        string errors = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.True(process.ExitCode == 0, errors);
        Assert.All(Names, name =>
        {
            TrainerCase fit = Get(name);
            IDataView scored = Ml.Data.LoadFromBinary(PathOf(name, ".idv"));
            using var file = (IDisposable)scored;
            Assert.All(fit.Outputs, column => Assert.Equal(Values(fit.Scored, column), Values(scored, column)));
            Assert.Equal(ReportDump.Of(fit.Model), ReportDump.Of(Ml.Model.Load(PathOf(name, ".again.zip"), out _)));
        });
    }

    /// <summary>A schema's shape has no public constructor, but a chain hands it to its first estimator.</summary>
    private static SchemaShape ShapeOf(IDataView data)
    {
        var probe = new ShapeProbe();
        new EstimatorChain<ITransformer>().Append(probe).Fit(data);
        return probe.Seen!;
    }

    private sealed class ShapeProbe : IEstimator<ITransformer>
    {
        public SchemaShape? Seen { get; private set; }

        public ITransformer Fit(IDataView input) => new TransformerChain<ITransformer>();

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => Seen = inputSchema;
    }

    private sealed class ScalarScore
    {
        public float Score { get; set; }
    }

    private sealed class VectorScore
    {
        public float[] Score { get; set; } = [];
    }

    private sealed class Probabilities
    {
        public float[] SurvivalProbability { get; set; } = [];
    }
}
