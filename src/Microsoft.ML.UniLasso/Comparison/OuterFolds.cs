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

    public static OuterFolds Assign(ComparisonTask task, Outcomes outcomes, int[]? groups, int seed, List<string> warnings)
    {
        int[] rows = Enumerable.Range(0, outcomes.Labels.Length).Where(row => !double.IsNaN(outcomes.Labels[row]) && outcomes.Weights[row] > 0).ToArray();
        if (rows.Length < outcomes.Labels.Length)
            warnings.Add(Invariant($"{outcomes.Labels.Length - rows.Length} of {outcomes.Labels.Length} rows were left out for a missing label or a weight of 0."));

        int[]? keptGroups = groups is null ? null : Renumber(rows.Select(row => groups[row]));
        int units = keptGroups?.Distinct().Count() ?? rows.Length;
        string unit = groups is null ? "labelled rows" : $"groups in '{task.Options.SamplingKeyColumnName}'";
        if (units < 2)
            throw new ArgumentException(Invariant($"A comparison needs at least 2 {unit}, but the data has {units}."));

        int[] strata = Renumber(task.Stratify(Array.ConvertAll(rows, row => outcomes.Labels[row])));
        int[] folds = Renumber(FoldAssigner.Assign(strata, keptGroups, Math.Min(task.Options.NumberOfFolds, units), seed));
        var members = Enumerable.Range(0, rows.Length).GroupBy(i => folds[i]).OrderBy(fold => fold.Key).ToArray();
        if (members.Length < task.Options.NumberOfFolds)
            warnings.Add(Invariant($"{members.Length} folds were used instead of {task.Options.NumberOfFolds}, because there are only {units} {unit}."));

        int[] ofRow = Enumerable.Repeat(-1, outcomes.Labels.Length).ToArray();
        for (int i = 0; i < rows.Length; i++)
            ofRow[rows[i]] = folds[i];
        return new OuterFolds(
            ofRow,
            Array.ConvertAll(members, fold => fold.Select(i => strata[i]).ToArray()),
            Array.ConvertAll(members, fold => fold.Sum(i => outcomes.Weights[rows[i]])));
    }

    public IDataView Training(IDataView data, int fold) => new FilteredView(data, row => OfRow[row] >= 0 && OfRow[row] != fold, default);

    public IDataView HeldOut(IDataView data, int fold) => new FilteredView(data, row => OfRow[row] == fold, default);

    /// <summary>Ids from 0 without gaps, in order of appearance.</summary>
    private static int[] Renumber(IEnumerable<int> ids)
    {
        var numbers = new Dictionary<int, int>();
        return ids.Select(id => numbers.TryGetValue(id, out int number) ? number : numbers[id] = numbers.Count).ToArray();
    }
}
