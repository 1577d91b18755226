using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// The stock steps that turn <c>Score</c> into <c>SurvivalProbability</c>. A Poisson predictor is ML.NET's only exponential that
/// exports to ONNX, so each horizon has two: exp(−exp(score + log H₀)). In that form no zero ever multiplies an infinity.
/// </summary>
internal static class HorizonSteps
{
    public const string OutputColumn = "SurvivalProbability";

    private const string Score = "Score";
    private const string SavedScore = OutputColumn + ".Score";
    private const string LogRisk = OutputColumn + ".LogRisk";
    private const string Hazard = OutputColumn + ".Hazard";
    private const string SlotPrefix = OutputColumn + "(";

    public static TransformerChain<ITransformer> Build(UniLassoReport report, MLContext ml)
    {
        double[] horizons = report.Survival!.Horizons;
        BaselineHazard baseline = report.BaselineHazard!;
        // Concatenation names each slot after the column it came from.
        string[] slots = Array.ConvertAll(horizons, horizon => string.Create(CultureInfo.InvariantCulture, $"{SlotPrefix}{horizon})"));

        // These estimators learn nothing, but want to see their input columns.
        IDataView view = ml.Data.LoadFromEnumerable(Array.Empty<ScoredRow>());
        var steps = new List<ITransformer>();
        void Add(ITransformer step)
        {
            steps.Add(step);
            view = step.Transform(view);
        }

        Add(ml.Transforms.CopyColumns(SavedScore, Score).Fit(view));
        Add(ml.Transforms.Concatenate(LogRisk, Score).Fit(view));
        ITransformer survival = StockTransformers.Exponential(ml, Hazard, bias: 0, weight: -1);
        for (int i = 0; i < horizons.Length; i++)
        {
            // A bias must be finite. Before the first event H₀ is 0, and the lowest float does as well as its logarithm.
            float logHazard = (float)Math.Clamp(Math.Log(baseline.At(horizons[i])), float.MinValue, float.MaxValue);
            Add(StockTransformers.Exponential(ml, LogRisk, logHazard, weight: 1));
            Add(ml.Transforms.Concatenate(Hazard, Score).Fit(view));
            Add(survival);
            Add(ml.Transforms.CopyColumns(slots[i], Score).Fit(view));
        }

        Add(ml.Transforms.Concatenate(OutputColumn, slots).Fit(view));
        Add(ml.Transforms.DropColumns([Score, LogRisk, Hazard, .. slots.Distinct()]).Fit(view));
        Add(ml.Transforms.CopyColumns(Score, SavedScore).Fit(view));
        Add(ml.Transforms.DropColumns(SavedScore).Fit(view));
        return new TransformerChain<ITransformer>([.. steps]);
    }

    /// <summary>The horizons of a column that these steps made; null for any other column.</summary>
    public static double[]? HorizonsOf(DataViewSchema.Column column)
    {
        if (!column.HasSlotNames())
            return null;
        double[] horizons = Array.ConvertAll(SlotNames.Of(column).SlotNames!, name => ParseSlot(name));
        return horizons.Any(double.IsNaN) ? null : horizons;
    }

    private static double ParseSlot(ReadOnlySpan<char> name) =>
        name.StartsWith(SlotPrefix) && name[^1] == ')'
            && double.TryParse(name[SlotPrefix.Length..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double horizon)
            ? horizon
            : double.NaN;

    private sealed class ScoredRow
    {
        public float Score { get; set; }
    }
}
