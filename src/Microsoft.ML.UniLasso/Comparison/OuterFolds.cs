using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>The folds that all candidates share.</summary>
/// <param name="OfRow">The fold of each row of the data; -1 for one that is left out.</param>
/// <param name="Strata">For each fold, the strata of the rows that it holds out.</param>
/// <param name="Weights">For each fold, the weight of those rows.</param>
internal sealed record OuterFolds(int[] OfRow, int[][] Strata, double[] Weights)
{
    public int Count => Weights.Length;

    public static OuterFolds Assign(ComparisonTask task, IDataView featurized, Outcomes outcomes, List<string> warnings)
    {
        ComparisonOptions options = task.Options;
        int total = outcomes.Labels.Length;
        int[] rows = [.. Enumerable.Range(0, total).Where(outcomes.IsUsable)];
        if (rows.Length < total)
            warnings.Add(Invariant($"{total - rows.Length} of {total} rows were left out for {task.WhyLeftOut}."));

        const string Role = "sampling key";
        string? key = options.SamplingKeyColumnName;
        int[]? groups = FeaturizedColumns.ReadGroups(
            featurized, key, Role, nameof(options.SamplingKeyColumnName), outcomes);
        int units = groups?.Distinct().Count() ?? rows.Length;
        string unit = groups is null ? "labelled rows" : $"groups in '{key}'";
        if (units < 2)
            throw new ArgumentException(Invariant($"A comparison needs at least 2 {unit}, but the data has {units}."));

        double[] labels = Array.ConvertAll(rows, row => outcomes.Labels[row]);
        int[] strata = GroupIdReader.Renumber(task.Stratify(labels));
        int count = Math.Min(options.NumberOfFolds, units);
        int[]? baselines = task.ReadSurvivalStrata(featurized, outcomes);
        int[] folds = GroupIdReader.Renumber(
            SurvivalFolds.Assign(strata, baselines, groups, count, options.Seed!.Value));
        if (key is not null)
            task.CheckFolds(new GroupedFolds(Role, key), folds, labels);
        var members = Enumerable.Range(0, rows.Length).GroupBy(i => folds[i]).OrderBy(fold => fold.Key).ToArray();
        if (members.Length < options.NumberOfFolds)
        {
            warnings.Add(Invariant($"{members.Length} folds were used instead of {options.NumberOfFolds}, ")
                + Invariant($"because there are only {units} {unit}."));
        }

        int[] ofRow = Enumerable.Repeat(-1, outcomes.Labels.Length).ToArray();
        for (int i = 0; i < rows.Length; i++)
            ofRow[rows[i]] = folds[i];
        return new OuterFolds(
            ofRow,
            Array.ConvertAll(members, fold => fold.Select(i => strata[i]).ToArray()),
            Array.ConvertAll(members, fold => fold.Sum(i => outcomes.Weights[rows[i]])));
    }

    public IDataView Training(IDataView data, int fold) =>
        new FilteredView(data, row => OfRow[row] >= 0 && OfRow[row] != fold, default);

    public IDataView HeldOut(IDataView data, int fold) => new FilteredView(data, row => OfRow[row] == fold, default);
}
