using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Refuses a fold column or a sampling key that follows the label, which leaves nothing to learn.</summary>
/// <param name="Role">"fold" or "sampling key".</param>
/// <param name="ColumnName">That column.</param>
internal sealed record GroupedFolds(string Role, string ColumnName)
{
    // Fewer rows than this can share a fold by chance. They get the warning about a rare class.
    private const int FewRows = 10;

    private const string Remedy = "Use a column that says nothing about the label, such as a patient's id.";

    /// <summary>Refuses the label's own column, whatever the task.</summary>
    public void CheckIsNot(params string?[] labelColumnNames)
    {
        if (labelColumnNames.Contains(ColumnName))
        {
            throw new InvalidOperationException(
                $"The {Role} column '{ColumnName}' is the label, so each fold's training rows lack the classes or "
                + $"values that it holds out. {Remedy}");
        }
    }

    /// <summary>Refuses folds whose training rows lack a class.</summary>
    /// <param name="folds">The fold of each row.</param>
    /// <param name="classes">The class of each row, as an id from 0.</param>
    /// <param name="describe">Words for a class's rows; null for a class that a fit can do without.</param>
    public void CheckClasses(int[] folds, int[] classes, Func<int, string?> describe)
    {
        int[] counts = new int[classes.Max() + 1], lastFolds = new int[counts.Length];
        bool[] isSpread = new bool[counts.Length];
        for (int row = 0; row < classes.Length; row++)
        {
            int id = classes[row];
            isSpread[id] |= counts[id] > 0 && lastFolds[id] != folds[row];
            lastFolds[id] = folds[row];
            counts[id]++;
        }

        bool noneIsSpread = !isSpread.Contains(true) && counts.Max() > 1;
        foreach (int id in Enumerable.Range(0, counts.Length).OrderByDescending(id => counts[id]))
        {
            if (!isSpread[id] && counts[id] >= (noneIsSpread ? 1 : FewRows) && describe(id) is { } rows)
            {
                throw new InvalidOperationException(
                    Invariant($"The {Role} column '{ColumnName}' puts all {counts[id]} {rows} in one fold, ")
                    + $"so that fold's training rows lack them. {Remedy}");
            }
        }
    }

    /// <summary>Refuses folds whose training rows lack all events, which are class 1.</summary>
    public void CheckEvents(int[] folds, int[] classes) =>
        CheckClasses(folds, classes, id => id == 1 ? "events" : null);
}
