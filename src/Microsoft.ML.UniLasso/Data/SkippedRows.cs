using Microsoft.ML.Data;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Counts the rows that cannot be fitted, and decides whether that deserves a warning or an error.</summary>
internal sealed class SkippedRows(TrainingColumns columns)
{
    private const int WorstShown = 5;
    private const string Remedy =
        "To keep such rows, put ReplaceMissingValues before the trainer or drop those features.";

    private readonly Dictionary<int, long> _missingByFeature = [];
    private long _zeroWeight;
    private long _missingLabel;
    private long _missingFeature;

    /// <summary>Rows of weight 0 are absent, not skipped.</summary>
    public long Count => _missingLabel + _missingFeature + NeverAtRisk;

    /// <summary>Survival rows that enter at the time they end.</summary>
    public long NeverAtRisk { get; set; }

    private string EntersAtItsEnd =>
        $"'{columns.Entry?.Name}' equals '{columns.Label.Name}', which leaves no time at risk";

    public void AddZeroWeight() => _zeroWeight++;

    public void AddMissingLabel() => _missingLabel++;

    public void AddMissingFeature(in VBuffer<float> row)
    {
        _missingFeature++;
        ReadOnlySpan<float> values = row.GetValues();
        for (int k = 0; k < values.Length; k++)
        {
            int feature = row.IsDense ? k : row.GetIndices()[k];
            if (!float.IsFinite(values[k]))
                _missingByFeature[feature] = _missingByFeature.GetValueOrDefault(feature) + 1;
        }
    }

    public void Judge(int usableRows, List<UniLassoWarning> warnings)
    {
        if (_missingFeature > usableRows)
            throw new InvalidOperationException(
                Invariant($"{_missingFeature} of {_missingFeature + usableRows} rows, more than half, ")
                + Invariant($"{MissingFeatures()} {Remedy}"));
        if (usableRows == 0)
            throw new InvalidOperationException($"There are no usable rows: {WhyNoRows()}");

        if (NeverAtRisk > 0)
        {
            string finding = Invariant($"Skipped {NeverAtRisk} row(s) in which {EntersAtItsEnd}.");
            const string Advice = "To keep such a row, put its entry slightly earlier.";
            warnings.Add(
                new UniLassoWarning(UniLassoWarningKind.NeverAtRisk, finding, Advice).With(("rows", NeverAtRisk)));
        }

        if (_missingLabel > 0)
        {
            string finding = Invariant(
                $"Skipped {_missingLabel} row(s) in which '{columns.Label.Name}' is missing or infinite.");
            warnings.Add(new UniLassoWarning(UniLassoWarningKind.MissingLabels, finding).With(("rows", _missingLabel)));
        }

        if (_missingFeature > 0)
        {
            string finding = Invariant($"Skipped {_missingFeature} row(s) that {MissingFeatures()}");
            var warning = new UniLassoWarning(UniLassoWarningKind.MissingFeatures, finding, Remedy)
            {
                Features = MostOftenMissing().AsReadOnly(),
            };
            warnings.Add(warning.With(("rows", _missingFeature)));
        }
    }

    private string WhyNoRows()
    {
        string label = columns.Label.Name;
        if (NeverAtRisk > 0)
            return $"{EntersAtItsEnd}. Check which column holds the entry times.";
        if (_missingLabel > 0)
            return $"column '{label}' is missing in every row that has weight. Check how it is loaded or converted.";
        if (_zeroWeight > 0)
            return $"the weight column '{columns.Weight?.Name}' is 0 in every row. Give some rows a positive weight.";
        return $"the data with columns '{columns.Features.Name}' and '{label}' is empty. "
            + "Check the file and any filters before the trainer.";
    }

    private int[] MostOftenMissing() =>
        [.. _missingByFeature.Keys.Order().OrderByDescending(feature => _missingByFeature[feature]).Take(WorstShown)];

    private string MissingFeatures()
    {
        string worst = string.Join(", ", MostOftenMissing()
            .Select(feature => Invariant($"'{columns.Names[feature]}' ({_missingByFeature[feature]})")));
        return $"have a missing or infinite value in '{columns.Features.Name}', most often in {worst}.";
    }
}
