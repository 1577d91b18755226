using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Gives the usable rows, in the order they were read, their folds or their validation set.</summary>
internal sealed class FoldMaker(
    TrainingColumns columns, TrainingRequest request, LabelReader labelReader, List<double> labels)
{
    private readonly int _wanted = request.Options.NumberOfFolds;

    public required SurvivalOutcomes? Survival { get; init; }

    /// <summary>The ids of the fold column or the sampling key.</summary>
    public required int[]? Groups { get; init; }

    /// <summary>The rows that each row stands for.</summary>
    public required double[]? Counts { get; init; }

    public Folds Deal(List<UniLassoWarning> warnings)
    {
        if (Groups?.Max() == 0)
        {
            throw new InvalidOperationException(
                $"Column '{columns.Group?.Name}' has the same value in every usable row, so no rows can be held out. "
                + "Give it at least two values, or set CrossValidation to None.");
        }

        int[] classes = Classes();
        bool areGiven = request.Options.FoldColumnName is not null;
        int[] assigned = areGiven
            ? Groups!
            : SurvivalFolds.Assign(classes, Survival?.Strata, Groups, _wanted, request.Seed);
        if (columns.Group is { } group)
            CheckGroups(new GroupedFolds(columns.GroupRole, group.Name), assigned, classes);

        // A row of a group keeps its whole count in that group's fold.
        Folds folds = Counts is not null && Groups is null
            ? CountDealer.DealAmongFolds(assigned, Counts, _wanted, request.Seed)
            : new Folds(assigned, assigned.Max() + 1);
        if (folds.Count < _wanted && !areGiven)
            warnings.Add(FewerFolds(folds.Count));
        return folds.Count > 1 ? folds : Folds.None;
    }

    /// <summary>Splits the validation rows into parts, and puts all others into one more fold.</summary>
    public Folds SetAside(bool[] isValidationRow)
    {
        int[] classes = Classes(), all = [.. Enumerable.Range(0, classes.Length)];
        int[] heldOut = Array.FindAll(all, row => isValidationRow[row]);
        int[] training = Array.FindAll(all, row => !isValidationRow[row]);
        int[] Of(int[] rows, int[] values) => Array.ConvertAll(rows, row => values[row]);
        bool LacksVariety(int[] rows) => Of(rows, classes).Distinct().Count() < Math.Min(classes.Distinct().Count(), 2);
        string column = $"The validation column '{columns.Validation?.Name}'";
        if (heldOut.Length == 0 || training.Length == 0 || LacksVariety(heldOut) || LacksVariety(training))
        {
            throw new InvalidOperationException(
                Invariant(
                    $"{column} leaves {training.Length} usable row(s) to train on and {heldOut.Length} to validate ")
                + "on. Both sets need rows, and with classes or events both kinds of row: choose the set at random.");
        }

        if (Groups is not null && Of(heldOut, Groups).Intersect(Of(training, Groups)).Any())
        {
            throw new InvalidOperationException(
                $"{column} splits a group of the sampling key '{columns.Group?.Name}', so the held-out error would be "
                + "too low. Put all rows of a group on one side.");
        }

        int[]? groups = Groups is null ? null : Of(heldOut, Groups);
        int[] parts = FoldAssigner.Assign(Of(heldOut, classes), groups, _wanted, request.Seed);
        int count = parts.Max() + 1;
        int[] ofRow = Array.ConvertAll(all, _ => count);
        foreach ((int row, int part) in heldOut.Zip(parts))
            ofRow[row] = part;
        return new Folds(ofRow, count) { IsValidationSet = true };
    }

    private UniLassoWarning FewerFolds(int count)
    {
        string units = Groups is null ? "row" : "group";
        string outcome = count > 1 ? "each is a fold of its own" : "there is no cross-validation";
        string finding = Invariant($"There are only {count} {units}(s) for {_wanted} folds, so {outcome}.");
        return new UniLassoWarning(UniLassoWarningKind.FewerFolds, finding).With(("folds", count));
    }

    /// <summary>What the folds spread evenly: the classes, or the events.</summary>
    private int[] Classes()
    {
        if (Survival is not null)
            return Array.ConvertAll(Survival.Events, happened => happened ? 1 : 0);
        bool hasClasses = request.Family == UniLassoFamily.Binomial;
        return hasClasses ? [.. labels.Select(label => (int)label)] : new int[labels.Count];
    }

    private void CheckGroups(GroupedFolds groups, int[] folds, int[] classes)
    {
        switch (request.Family)
        {
            case UniLassoFamily.Binomial:
                groups.CheckClasses(folds, classes, id => $"rows of class '{labelReader.ClassName(id)}'");
                break;
            case UniLassoFamily.Cox:
                groups.CheckEvents(folds, classes);
                break;
            case UniLassoFamily.Poisson:
                groups.CheckClasses(folds, [.. labels.Select(Math.Sign)], id => id == 1 ? "counts above 0" : null);
                break;
        }

        groups.CheckIsNot(columns.Label.Name, columns.Event?.Name);
    }
}
