using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Works out the outcome from the label's values, and refuses labels that do not suit the task.</summary>
internal sealed class OutcomeFinder(Survey survey, TrainingRequest request, char decimalMark, Action<string> warn)
{
    // A label of whole numbers is taken for class codes only within these bounds.
    private const int MostNumberedClasses = 10;
    private const int FewestRowsPerClass = 5;

    private const int MostInferredClasses = 50;

    public Outcome OfLabel(int column)
    {
        var profile = survey[column];
        if (request.Task is TaskKind.Regression or TaskKind.Poisson)
            return Amount(request.Task.Value, column);
        if (request.Task is null && request.Positive is null && profile.IsMostlyNumbers)
        {
            survey.RequireNumbers(column, " If the label is a class, pass --task multiclass.");
            if (!IsClassCode(profile))
                return Amount(TaskKind.Regression, column);
        }

        var classes = ClassesOf(column);
        if (classes.Length == 1)
            throw new ToolException($"Every row has {Quote(classes[0].Name)} in column {NameOf(column)}, so there is nothing to predict.");
        bool isBinary = request.Task == TaskKind.Binary || request.Positive is not null || (request.Task is null && classes.Length == 2);
        CheckForSlips(classes, column, isBinary);
        return isBinary ? Binary(classes, column) : Multiclass(classes, column);
    }

    public Outcome OfSurvival(int timeColumn, int eventColumn)
    {
        var time = NonNegative("Time", timeColumn, "a time");
        var classes = ClassesOf(eventColumn);
        if (request.Positive is null && classes.FirstOrDefault(each => Spelling.AsBoolean(each.Name) is null) is { } other)
        {
            throw new ToolException(
                $"{survey.Describe(other.First)} is not 0/1, true/false or yes/no. Correct it, or name the value that means an event with --positive.");
        }

        var positive = ClassSet.Positive(classes, request.Positive, survey.Table.Names[eventColumn]);
        if (request.Positive is null && Spelling.AsBoolean(positive.Name) == false)
            throw new ToolException($"Column {NameOf(eventColumn)} has no event: every row has {Quote(positive.Name)}.");
        return new Outcome(TaskKind.Survival, [time, Flag("Event", eventColumn, positive)], TwoNames(classes, positive));
    }

    /// <summary>A column of numbers that may not be negative.</summary>
    public ViewColumn NonNegative(string name, int column, string meaning)
    {
        var numbers = NumberColumn(name, column);
        return survey[column].FirstNegative is { } negative
            ? throw new ToolException($"{survey.Describe(negative)} is negative, which {meaning} cannot be.")
            : numbers;
    }

    private static ViewColumn Flag(string name, int column, LabelClass positive) =>
        ViewColumn.Scalar(name, BooleanDataViewType.Instance, rows => positive.Spellings.Contains(rows.Text(column)));

    private static string[] TwoNames(LabelClass[] classes, LabelClass positive) =>
        [classes.Length == 2 ? classes.First(each => each != positive).Name : $"not {positive.Name}", positive.Name];

    private string NameOf(int column) => Quote(survey.Table.Names[column]);

    private ViewColumn NumberColumn(string name, int column)
    {
        survey.RequireNumbers(column);
        return ViewColumn.Scalar(name, NumberDataViewType.Single, rows => (float)rows.Number(column, decimalMark));
    }

    private Outcome Amount(TaskKind task, int column) =>
        new(task, [task == TaskKind.Poisson ? NonNegative("Label", column, "a count") : NumberColumn("Label", column)], []);

    private bool IsClassCode(ColumnProfile profile)
    {
        if (profile.HasTooManyValues)
            return false;
        var classes = ClassSet.Of(profile, decimalMark);
        if (classes.Length <= 2)
            return true;
        bool hasNoGaps = classes.Select((each, index) => int.TryParse(each.Name, out int code) ? code - index : (int?)null).Distinct().ToList() is [not null];
        if (!hasNoGaps || classes.Length > MostNumberedClasses || survey.RowCount < FewestRowsPerClass * classes.Length)
            return false;
        warn($"The numbers {classes[0].Name} to {classes[^1].Name} in column {NameOf(profile.Column)} are taken for classes. "
            + "For amounts or counts, pass --task regression or --task poisson.");
        return true;
    }

    private LabelClass[] ClassesOf(int column)
    {
        var profile = survey[column];
        if (request.Task is null && request.Positive is null)
            FeatureColumns.RefuseDecoratedNumbers(survey, profile, "pass --task multiclass");
        return profile.HasTooManyValues
            ? throw new ToolException($"Column {NameOf(column)} has over {ColumnProfile.MostValues} different values, which is too many for classes.")
            : ClassSet.Of(profile, decimalMark);
    }

    /// <summary>A slip of the keyboard must not become a class, unless the user has said what the task is.</summary>
    private void CheckForSlips(LabelClass[] classes, int column, bool isBinary)
    {
        void Report(string problem)
        {
            if (request.Task is null)
                throw new ToolException($"{problem} Correct it, or pass --task {(isBinary ? "binary" : "multiclass")} if it is a class of its own.");
            warn($"{problem} It counts as a class of its own.");
        }

        if (request.Task is null && request.Positive is null && classes.Length > MostInferredClasses)
            throw new ToolException($"Column {NameOf(column)} has {classes.Length} different values. If they really are classes, pass --task multiclass.");
        if (FeatureColumns.FindLookalike(survey, classes.Select(each => (each.First, each.Count))) is { } lookalike)
            Report(lookalike);
        else if (classes.Length > 2 && request.Positive is null && classes.FirstOrDefault(each => each.Count == 1) is { } lone)
            Report($"{survey.Describe(lone.First)} is the only row with this label.");
    }

    private Outcome Binary(LabelClass[] classes, int column)
    {
        if (classes.Length > 2 && request.Positive is null)
        {
            throw new ToolException(
                $"Column {NameOf(column)} has {classes.Length} values ({ClassSet.Names(classes)}), but a binary label has two. "
                + "To set one against the rest, name it with --positive.");
        }

        var positive = ClassSet.Positive(classes, request.Positive, survey.Table.Names[column]);
        return new Outcome(TaskKind.Binary, [Flag("Label", column, positive)], TwoNames(classes, positive));
    }

    // The key is made here, rather than by a step of the model, so that the model needs no label to predict.
    private static Outcome Multiclass(LabelClass[] classes, int column)
    {
        string[] names = [.. classes.Select(each => each.Name)];
        var keys = classes.SelectMany((each, index) => each.Spellings.Select(spelling => (spelling, (uint)index + 1))).ToDictionary();
        var label = ViewColumn.Scalar("Label", new KeyDataViewType(typeof(uint), names.Length), rows => keys[rows.Text(column)]);
        return new Outcome(TaskKind.Multiclass, [label with { Annotations = TextAnnotations.KeyValues(names) }], names);
    }
}
