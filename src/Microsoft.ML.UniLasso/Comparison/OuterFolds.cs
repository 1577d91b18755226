using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>The folds that all candidates share.</summary>
internal sealed class OuterFolds
{
    private const string KeyRole = "sampling key";

    private readonly double[] _weights;

    // The usable rows' positions in the data, their classes, and their folds.
    private readonly int[] _rows, _classes;
    private readonly Folds _folds;

    public OuterFolds(ComparisonTask task, IDataView featurized, Outcomes outcomes, List<string> warnings)
    {
        int total = outcomes.Labels.Length;
        _weights = outcomes.Weights;
        _rows = [.. Enumerable.Range(0, total).Where(outcomes.IsUsable)];
        if (_rows.Length < total)
            warnings.Add(Invariant($"{total - _rows.Length} of {total} rows were left out for {task.WhyLeftOut}."));

        ComparisonOptions options = task.Options;
        string? key = options.SamplingKeyColumnName;
        int[]? groups = FeaturizedColumns.ReadGroups(
            featurized, key, KeyRole, nameof(options.SamplingKeyColumnName), outcomes);
        int units = groups?.Distinct().Count() ?? _rows.Length;
        string unit = groups is null ? "labelled rows" : $"groups in '{key}'";
        if (units < 2)
            throw new ArgumentException(Invariant($"A comparison needs at least 2 {unit}, but the data has {units}."));

        double[] labels = Array.ConvertAll(_rows, row => outcomes.Labels[row]);
        _classes = GroupIdReader.Renumber(task.Stratify(labels));
        int[]? strata = task.ReadSurvivalStrata(featurized, outcomes);
        int[] assigned = GroupIdReader.Renumber(
            SurvivalFolds.Assign(
                _classes, strata, groups, Math.Min(options.NumberOfFolds, units), options.Seed!.Value));
        if (key is not null)
            task.CheckFolds(new GroupedFolds(KeyRole, key), assigned, labels);
        _folds = options.WeightsAreCounts && groups is null
            ? CountDealer.DealAmongFolds(assigned, Counts(options), options.NumberOfFolds, options.Seed.Value)
            : new Folds(assigned, assigned.Max() + 1);
        if (Count < options.NumberOfFolds)
        {
            warnings.Add(Invariant($"{Count} folds were used instead of {options.NumberOfFolds}, ")
                + Invariant($"because there are only {units} {unit}."));
        }

        OfRow = [.. Enumerable.Repeat(-1, total)];
        foreach ((int row, int fold) in _rows.Zip(assigned))
            OfRow[row] = fold;
        Weights = [.. Enumerable.Range(0, Count).Select(fold => HeldOutWeights(fold).Sum())];
    }

    public int Count => _folds.Count;

    /// <summary>
    /// The fold of each row of the data, or of the first that it counts; -1 for one that is left out.
    /// </summary>
    public int[] OfRow { get; }

    /// <summary>For each fold, the weight that it holds out.</summary>
    public double[] Weights { get; }

    /// <summary>Whether the rows are counts, which are dealt among the folds.</summary>
    public bool SplitsRows => _folds.Shares is not null;

    /// <summary>The classes, or the label's quantile groups, of the rows that a fold holds out.</summary>
    public int[] Classes(int fold) => [.. _classes.Where((_, i) => _folds.Share(fold, i) > 0)];

    /// <summary>The weight of each row of the data that a fold holds out.</summary>
    public double[] HeldOutWeights(int fold) => Weigh(i => _folds.Share(fold, i));

    public double[] TrainingWeights(int fold) => Weigh(i => 1 - _folds.Share(fold, i));

    private double[] Weigh(Func<int, double> share)
    {
        double[] weights = new double[_weights.Length];
        for (int i = 0; i < _rows.Length; i++)
        {
            double weight = _weights[_rows[i]] * share(i);
            weights[_rows[i]] = SplitsRows ? Math.Round(weight) : weight;
        }

        return weights;
    }

    private double[] Counts(ComparisonOptions options)
    {
        string column = options.ExampleWeightColumnName ?? throw new ArgumentException(
            $"{nameof(options.WeightsAreCounts)} needs the counts' column in "
            + $"{nameof(options.ExampleWeightColumnName)}.");
        int broken = Array.FindIndex(_weights, weight => !double.IsInteger(weight));
        return broken < 0
            ? Array.ConvertAll(_rows, row => _weights[row])
            : throw WeightChecks.NotACount(column, (float)_weights[broken], broken);
    }
}
