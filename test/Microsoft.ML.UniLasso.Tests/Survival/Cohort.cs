using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;
using Options = Microsoft.ML.UniLasso.UniLassoSurvivalTrainer.Options;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>One row of a <see cref="Cohort"/>.</summary>
internal sealed record Subject(float[] Features, float Time, bool Event)
{
    public float Entry { get; init; }

    public string Centre { get; init; } = "0";

    public float Weight { get; init; } = 1;

    public int Fold { get; init; }

    public double Score(UniLassoPathPoint point) =>
        point.Intercept + point.Coefficients.Sum(c => c.Value * Features[c.Index]);
}

/// <summary>Survival rows, and which of "strata", "entry" and "efron" their fits use.</summary>
internal sealed record Cohort(Subject[] Rows, string Design)
{
    public bool HasStrata => Design.Contains("strata");

    public bool HasEntries => Design.Contains("entry");

    public int FeatureCount => Rows[0].Features.Length;

    /// <summary>Three centres, late entries and many ties. The first three features matter.</summary>
    public static Cohort Draw(string design, int rows, int features, int seed, double density = 1)
    {
        var random = new Random(seed);
        return new Cohort([.. Enumerable.Range(0, rows).Select(row =>
        {
            float[] x = [.. Enumerable.Range(0, features)
                .Select(_ => random.NextDouble() < density ? (float)Normal.Sample(random, 0.3, 1) : 0)];
            int centre = random.Next(3), entry = random.Next(2) * random.Next(20);
            double wait = Exponential.Sample(random, Math.Exp(0.8 * x[0] - 0.6 * x[1] + 0.4 * x[2] + 0.5 * centre));
            return new Subject(x, entry + (float)Math.Ceiling(40 * wait), random.NextDouble() < 0.7)
            {
                Entry = entry,
                Centre = $"{centre}",
                Fold = row % 4,
            };
        })], design);
    }

    public Cohort Select(Func<Subject, int, Subject> change) => this with { Rows = [.. Rows.Select(change)] };

    public IDataView View()
    {
        var schema = SchemaDefinition.Create(typeof(Subject));
        schema[nameof(Subject.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, FeatureCount);
        return TrainerCase.Ml.Data.LoadFromEnumerable(Rows, schema);
    }

    public Options Options(Action<Options>? configure = null)
    {
        var options = new Options
        {
            StrataColumnName = HasStrata ? nameof(Subject.Centre) : null,
            EntryTimeColumnName = HasEntries ? nameof(Subject.Entry) : null,
            Ties = Design.Contains("efron") ? TieMethod.Efron : TieMethod.Breslow,
            ExampleWeightColumnName = nameof(Subject.Weight),
            FoldColumnName = nameof(Subject.Fold),
        };
        configure?.Invoke(options);
        return options;
    }

    public ITransformer Train(UniLassoMethod method, Action<Options>? configure = null) =>
        TrainerCase.Ml.CreateUniLassoTrainer(method, Options(configure)).Fit(View());

    public UniLassoReport Fit(UniLassoMethod method, Action<Options>? configure = null, bool sparse = false) =>
        Training.Fit(View(), Request(method, configure, sparse))[0];

    public TrainingRequest Request(UniLassoMethod method, Action<Options>? configure, bool sparse)
    {
        Options options = Options(configure);
        return new TrainingRequest(UniLassoFamily.Cox, method, options, options.TimeColumnName)
        {
            EventColumnName = options.EventColumnName,
            StrataColumnName = options.StrataColumnName,
            EntryTimeColumnName = options.EntryTimeColumnName,
            Ties = options.Ties,
            Layout = sparse ? FeatureLayout.Sparse : FeatureLayout.Dense,
        };
    }

    public IEnumerable<double[]> Scores(UniLassoReport report) =>
        report.Path.Select(point => Array.ConvertAll(Rows, row => row.Score(point)));

    /// <summary>Whether a row is in the risk set of an event.</summary>
    public bool IsAtRisk(Subject row, Subject failed) => row.Time >= failed.Time
        && (!HasEntries || row.Entry < failed.Time)
        && (!HasStrata || row.Centre == failed.Centre);

    /// <summary>The negative log partial likelihood, one risk set at a time.</summary>
    public double Loss(Func<Subject, double> score)
    {
        double loss = 0;
        foreach (var time in Rows.Where(row => row.Event).GroupBy(row => (row.Time, HasStrata ? row.Centre : "")))
        {
            Subject[] tied = [.. time];
            double Risk(Subject row) => row.Weight * Math.Exp(score(row));
            double atRisk = Rows.Where(row => IsAtRisk(row, tied[0])).Sum(Risk);
            double leaving = Design.Contains("efron") ? tied.Sum(Risk) / tied.Length : 0;
            loss += tied.Select((_, k) => Math.Log(atRisk - k * leaving))
                .Sum() * tied.Average(row => (double)row.Weight);
            loss -= tied.Sum(row => row.Weight * score(row));
        }

        return loss;
    }
}
