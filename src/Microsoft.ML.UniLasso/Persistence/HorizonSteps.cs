using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// The stock steps that turn <c>Score</c> into <c>SurvivalProbability</c>. A Poisson predictor is ML.NET's only
/// exponential that exports to ONNX, so each horizon has two: exp(−exp(score + log H₀)). In that form no zero ever
/// multiplies an infinity. With strata, log H₀ is the weight of the stratum's one-hot slot.
/// </summary>
internal sealed class HorizonSteps
{
    public const string OutputColumn = "SurvivalProbability";

    private const string Score = "Score";
    private const string SavedScore = OutputColumn + ".Score";
    private const string LogRisk = OutputColumn + ".LogRisk";
    private const string Hazard = OutputColumn + ".Hazard";
    private const string Stratum = OutputColumn + ".Stratum";
    private const string SlotPrefix = OutputColumn + "(";

    private readonly MLContext _ml;
    private readonly StrataColumn? _strata;
    private readonly List<ITransformer> _steps = [];
    private IDataView _view;

    private HorizonSteps(MLContext ml, StrataColumn? strata) =>
        (_ml, _strata, _view) = (ml, strata, new StrataView(strata));

    public static TransformerChain<ITransformer> Build(UniLassoReport report, MLContext ml)
    {
        SurvivalTable table = report.Survival!;
        var steps = new HorizonSteps(ml, table.Strata);
        steps.AddAll(table.Horizons, [.. table.Baselines.Select((_, stratum) => report.Hazard(stratum))]);
        return new TransformerChain<ITransformer>([.. steps._steps]);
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
            && double.TryParse(
                name[SlotPrefix.Length..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double horizon)
            ? horizon
            : double.NaN;

    // A weight must be finite. Before the first event H₀ is 0, and the lowest float does as well as its logarithm.
    private static float LogHazard(BaselineHazard baseline, double horizon) =>
        (float)Math.Clamp(Math.Log(baseline.At(horizon)), float.MinValue, float.MaxValue);

    private void AddAll(double[] horizons, BaselineHazard[] baselines)
    {
        TransformsCatalog transforms = _ml.Transforms;
        Add(transforms.CopyColumns(SavedScore, Score));
        if (_strata is null)
            Add(transforms.Concatenate(LogRisk, Score));
        else
            AddStrata(_strata);

        // Concatenation names each slot after the column it came from.
        string[] slots = Array.ConvertAll(horizons, horizon => FormattableString.Invariant($"{SlotPrefix}{horizon})"));
        ITransformer survival = StockTransformers.Exponential(_ml, Hazard, bias: 0, weights: -1);
        foreach ((double horizon, string slot) in horizons.Zip(slots))
        {
            float[] logHazards = Array.ConvertAll(baselines, baseline => LogHazard(baseline, horizon));
            Add(_strata is null
                ? StockTransformers.Exponential(_ml, LogRisk, bias: logHazards[0], weights: 1)
                : StockTransformers.Exponential(_ml, LogRisk, bias: 0, [1, 1, -1, .. BySlot(_strata, logHazards)]));
            Add(transforms.Concatenate(Hazard, Score));
            Add(survival);
            Add(transforms.CopyColumns(slot, Score));
        }

        Add(transforms.Concatenate(OutputColumn, slots));
        Add(transforms.DropColumns([Score, LogRisk, Hazard, .. slots.Distinct()]));
        Add(transforms.CopyColumns(Score, SavedScore));
        Add(transforms.DropColumns(SavedScore));
    }

    /// <summary>
    /// Makes the vector (score, u, u, one-hot stratum), where u is 0 for a known stratum and infinite for any other.
    /// The horizons add u − u, so a stratum that training did not see gives NaN, in ONNX too.
    /// </summary>
    private void AddStrata(StrataColumn strata)
    {
        const float BeyondExp = 1000;
        TransformsCatalog transforms = _ml.Transforms;
        if (strata.KeyCount == 0)
            Add(transforms.Conversion.MapValueToKey(Stratum, strata.Name, maximumNumberOfKeys: int.MaxValue));
        Add(transforms.Conversion.MapKeyToVector(Stratum, strata.KeyCount == 0 ? Stratum : strata.Name));

        // In ONNX a one-hot vector has an extra dimension, which concatenation takes away.
        Add(transforms.Concatenate(Stratum, Stratum));
        float[] weights = BySlot(strata, Array.ConvertAll(strata.Values, _ => -2 * BeyondExp));
        Add(StockTransformers.Exponential(_ml, Stratum, bias: BeyondExp, weights));
        Add(transforms.Concatenate(LogRisk, SavedScore, Score, Score, Stratum));
        Add(transforms.DropColumns(Stratum));
    }

    /// <summary>
    /// Spreads a value for each stratum over the one-hot slots. A key also has slots that no row took.
    /// </summary>
    private static float[] BySlot(StrataColumn strata, float[] values)
    {
        if (strata.KeyCount == 0)
            return values;
        float[] slots = new float[strata.KeyCount];
        foreach ((string key, float value) in strata.Values.Zip(values))
            slots[int.Parse(key, CultureInfo.InvariantCulture) - 1] = value;
        return slots;
    }

    private void Add(IEstimator<ITransformer> estimator) => Add(estimator.Fit(_view));

    private void Add(ITransformer step)
    {
        _steps.Add(step);
        _view = step.Transform(_view);
    }
}
