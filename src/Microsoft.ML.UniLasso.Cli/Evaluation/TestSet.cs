using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Cli.Training;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Evaluation;

/// <summary>A labelled file to measure a model on, and what the user has said about it.</summary>
/// <param name="Path">The file.</param>
/// <param name="Reading">How to read it.</param>
/// <param name="Roles">The names of the label and its like, where they differ from those in training.</param>
/// <param name="Positive">The positive class, for a model that knows only true and false.</param>
internal sealed record TestRequest(
    string Path, ReadingOptions Reading, IReadOnlyDictionary<ColumnUse, string> Roles, string? Positive = null);

/// <summary>How well a model did on a file.</summary>
/// <param name="FileName">What messages call the file.</param>
/// <param name="Accuracy">The library's figures.</param>
/// <param name="SkippedRows">The rows without a label, with an unknown class, or without a prediction.</param>
internal sealed record TestResult(string FileName, UniLassoAccuracy Accuracy, long SkippedRows)
{
    /// <summary>Survival only.</summary>
    public double? UnoConcordance { get; init; }
}

/// <summary>Measures a model on a labelled file.</summary>
internal static class TestSet
{
    public static TestResult Measure(
        MLContext ml, SavedModel model, TestRequest request, Scratch scratch, Feedback feedback)
    {
        Dictionary<ColumnUse, string> names = RoleNames(model.Manifest, request);
        Table table = ScoringFile.Open(request.Path, request.Reading, model, names.Values, scratch, feedback);
        foreach (var (role, name) in names.Where(each => each.Key is ColumnUse.Weights or ColumnUse.Counts).ToArray())
        {
            if (request.Roles.ContainsKey(role) || table.Find(name) is not null)
                continue;
            feedback.Warn(
                $"{table.FileName} has no column {Quote(name)}, which weighted the training rows, so all count alike.");
            names.Remove(role);
        }

        var roles = new Roles(table, names);
        var file = new ScoringFile(table, model, roles);
        if (file.Survey.RowCount == model.Manifest.Rows && file.Survey.Unlabelled.Count == model.Manifest.SkippedRows)
        {
            feedback.Warn($"{table.FileName} has exactly as many rows as the training file. If they are the same rows, "
                + "these figures flatter the model.");
        }

        foreach (var (role, position) in roles.All.Where(each => file.Survey[each.Value].FirstNonNumber is null))
        {
            if (Array.Find(model.Manifest.Columns, column => column.Use == role) is { } trained)
                file.CheckUnit(trained, position);
        }

        // A program's model has columns of its own called Label and so on, which its steps may change.
        const string Prefix = "Test";
        ViewColumn outcome = OutcomeOf(model.Manifest, request, file, roles).Column;
        var labels = roles.View(file.Survey, file.DecimalMark).Append(outcome)
            .Select(column => column with { Name = Prefix + column.Name });
        var data = new TableView(file.Survey, [.. model.Inputs.Bind(model, file), .. labels], roles.Includes);
        string? Named(string? name) => name is null ? null : Prefix + name;
        var options = new UniLassoEvaluationOptions
        {
            LabelColumnName = Prefix + ColumnUse.Label,
            TimeColumnName = Prefix + ColumnUse.Time,
            EventColumnName = Prefix + ColumnUse.Event,
            ExampleWeightColumnName = Named(roles.WeightsViewName),
            WeightsAreCounts = roles[ColumnUse.Counts] is not null,
            StrataColumnName = Named(roles.ViewName(ColumnUse.Strata)),
            EntryTimeColumnName = Named(roles.ViewName(ColumnUse.Entry)),
        };
        return Measure(ml, model, data, options, table.FileName, file.Survey.Unlabelled.Count, feedback);
    }

    /// <summary>
    /// Measures rows that are ready for the model. Those without a label have been left out and counted.
    /// </summary>
    public static TestResult Measure(
        MLContext ml,
        SavedModel model,
        IDataView data,
        UniLassoEvaluationOptions options,
        string name,
        long unlabelled,
        Feedback feedback)
    {
        UniLassoAccuracy accuracy = model.Transformer.EvaluateUniLasso(data, options);
        if (accuracy.SkippedRowCount > 0)
        {
            feedback.Warn($"The figures leave out {Count(accuracy.SkippedRowCount, "row")} of {name}, "
                + "for having an unknown class, no time at risk, or no prediction.");
        }

        return new TestResult(name, accuracy, unlabelled + accuracy.SkippedRowCount)
        {
            UnoConcordance = model.Manifest.Task == TaskKind.Survival ? UnoConcordance(ml, model, data, options) : null,
        };
    }

    public static Dictionary<ColumnUse, string> RoleNames(Manifest manifest, TestRequest request)
    {
        var names = manifest.Columns
            .Where(column => column.Use is ColumnUse.Strata or ColumnUse.Entry
                || (column.Use is ColumnUse.Weights or ColumnUse.Counts
                && !request.Roles.Keys.Any(role => role is ColumnUse.Weights or ColumnUse.Counts)))
            .ToDictionary(column => column.Use, column => column.Name);
        bool isSurvival = manifest.Task == TaskKind.Survival;
        (ColumnUse Role, string? Name)[] outcome = isSurvival
            ? [(ColumnUse.Time, manifest.Time), (ColumnUse.Event, manifest.Event)]
            : [(ColumnUse.Label, manifest.Label)];
        foreach (var (role, name) in outcome)
        {
            names[role] = request.Roles.GetValueOrDefault(role) ?? name ?? throw ToolException.Usage(
                $"A program made this model, so name the column of its outcome with {Roles.FlagOf(role)}.");
        }

        foreach (var (role, name) in request.Roles)
        {
            if (role is not (ColumnUse.Weights or ColumnUse.Counts) && isSurvival == (role == ColumnUse.Label))
                throw ToolException.Usage($"{Roles.FlagOf(role)} does not go with this model's task.");
            names[role] = name;
        }

        return names;
    }

    private static Outcome OutcomeOf(Manifest manifest, TestRequest request, ScoringFile file, Roles roles)
    {
        int column = roles[ColumnUse.Event] ?? roles[ColumnUse.Label]!.Value;
        return manifest.Task is TaskKind.Regression or TaskKind.Poisson
            ? Outcome.OfAmounts(manifest.Task, file.Survey, column, file.DecimalMark)
            : KnownClasses.Match(manifest, request.Positive, file.Survey, column, file.DecimalMark);
    }

    private static double UnoConcordance(
        MLContext ml, SavedModel model, IDataView data, UniLassoEvaluationOptions names)
    {
        // Scores alone are enough, and a row may lack survival probabilities for being of an unknown stratum.
        IDataView scored = model.Transformer.Transform(data);
        if (model.Horizons.Length > 0)
            scored = ml.Transforms.DropColumns(SavedModel.SurvivalProbability).Fit(scored).Transform(scored);
        var options = new SurvivalEvaluationOptions
        {
            StrataColumnName = names.StrataColumnName,
            EntryTimeColumnName = names.EntryTimeColumnName,
        };
        return ml.Survival().Evaluate(
            ml.Data.FilterRowsByMissingValues(scored, SavedModel.Score),
            names.TimeColumnName,
            names.EventColumnName,
            SavedModel.Score,
            names.ExampleWeightColumnName,
            options).UnoConcordance;
    }
}
