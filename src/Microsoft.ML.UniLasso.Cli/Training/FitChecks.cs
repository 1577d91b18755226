using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// Refuses, in terms of the file and the flags, what the library would refuse in terms of its options.
/// </summary>
internal static class FitChecks
{
    public static void Check(TrainingSet data, FitSettings settings, int covariateCount)
    {
        Survey survey = data.Survey;
        bool hasCounts = data.Roles[ColumnUse.Counts] is not null;
        if (data.Inputs.Offset is not null && data.Manifest.Task == TaskKind.Multiclass)
            throw new ToolException(
                "A multiclass model takes no --offset. Set one class against the rest with --positive.");
        if (covariateCount >= survey.RowCount && !hasCounts)
        {
            throw new ToolException($"--covariates makes {Count(covariateCount, "feature")}, too many to fit without a "
                + $"penalty to {Count(survey.RowCount, "row")}. Name fewer columns, or columns with fewer categories.");
        }

        if (settings.Scheme == CrossValidationScheme.None)
            return;
        if (survey.RowCount == 1 && !hasCounts)
            throw new ToolException($"{survey.Table.FileName} has only one row to fit, which is too few.");
        if (data.Roles[ColumnUse.Group] is { } group)
            CheckGroups(data, group);
    }

    /// <summary>With a group held out, the other rows must still have every class.</summary>
    private static void CheckGroups(TrainingSet data, int column)
    {
        string start = $"The --group column {Quote(data.Survey.Table.Names[column])}";
        if (data.Survey[column] is { Values.Count: 1, HasTooManyValues: false })
        {
            throw new ToolException($"{start} has the same value in every row, so no rows can be held out. "
                + "Leave out --group, or pass --cv none.");
        }

        if (data.Manifest.Task is not (TaskKind.Binary or TaskKind.Multiclass))
            return;
        IEnumerable<uint> labels = data.Manifest.Task == TaskKind.Binary
            ? data.Data.GetColumn<bool>($"{ColumnUse.Label}").Select(isPositive => isPositive ? 2u : 1u)
            : data.Data.GetColumn<uint>($"{ColumnUse.Label}");
        var groupsOfClass =
            labels.Zip(data.Data.GetColumn<string>($"{ColumnUse.Group}")).Distinct().ToLookup(each => each.First);
        if (groupsOfClass.All(groups => groups.Count() == 1))
        {
            throw new ToolException($"{start} follows the label: each class is in one group, so a fold's training rows "
                + "would lack a class. Group by the subject or the batch, or leave out --group.");
        }
    }
}
