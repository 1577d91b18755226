using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Works out the outcome from the label's values, and refuses labels that do not suit the task.</summary>
internal sealed class OutcomeFinder(Survey survey, TrainingRequest request, char decimalMark)
{
    // A label of whole numbers is taken for class codes only within these bounds.
    private const int MostNumberedClasses = 10;
    private const int FewestRowsPerClass = 5;

    private const int MostInferredClasses = 50;
    private const int MostClasses = 1000;

    private readonly Table _table = survey.Table;

    private bool IsInferred => request.Task is null && request.Positive is null;

    public Outcome Find(Roles roles) =>
        roles[ColumnUse.Event] is { } column ? OfEvent(column) : OfLabel(survey[roles[ColumnUse.Label]!.Value]);

    private static Outcome Binary(TaskKind task, int column, LabelClass[] classes, LabelClass positive)
    {
        string other =
            classes.Length == 2 ? classes.First(each => each != positive).Name : Manifest.AllBut(positive.Name);
        return Outcome.OfClasses(
            task, column, [other, positive.Name], ClassSet.IndexBySpelling(classes, each => each == positive ? 1 : 0));
    }

    private Outcome OfLabel(ColumnProfile profile)
    {
        int column = profile.Column;
        if (request.Task is TaskKind.Regression or TaskKind.Poisson)
            return Outcome.OfAmounts(request.Task.Value, survey, column, decimalMark);
        if (IsInferred && (profile.IsMostlyNumbers || profile.HoldsAmounts || ColumnGuesser.HasMixedUnits(profile)))
        {
            bool mayBeClasses =
                profile.Values.Count <= MostInferredClasses && 2 * profile.Values.Count <= survey.RowCount;
            survey.RequireNumbers(column, mayBeClasses ? " If the label is a class, pass --task multiclass." : "");
            if (profile.Unit is not null || !IsClassCode(profile))
                return Outcome.OfAmounts(TaskKind.Regression, survey, column, decimalMark);
        }

        LabelClass[] classes = ClassesOf(column);
        if (classes is [var only])
        {
            throw new ToolException(
                $"Every row has {Quote(only.Name)} in column {NameOf(column)}, so there is nothing to predict.");
        }

        bool isBinary =
            request.Task == TaskKind.Binary || request.Positive is not null || (IsInferred && classes.Length == 2);
        CheckForSlips(classes, column, isBinary);
        if (!isBinary)
        {
            string[] names = [.. classes.Select(each => each.Name)];
            var indices = ClassSet.IndexBySpelling(classes, each => Array.IndexOf(classes, each));
            return Outcome.OfClasses(TaskKind.Multiclass, column, names, indices);
        }

        if (classes.Length > 2 && request.Positive is null)
        {
            throw new ToolException($"Column {NameOf(column)} has {classes.Length} values ({ClassSet.List(classes)}), "
                + "but a binary label has two. To set one against the rest, name it with --positive.");
        }

        return Binary(
            TaskKind.Binary, column, classes, ClassSet.Positive(classes, request.Positive, _table.Names[column]));
    }

    private Outcome OfEvent(int column)
    {
        LabelClass[] classes = ClassesOf(column);
        if (request.Positive is null
            && classes.FirstOrDefault(each => Spelling.AsBoolean(each.Name) is null) is { } other)
        {
            throw new ToolException($"{_table.Describe(other.First)} is not 0/1, true/false or yes/no. The column has "
                + $"{ClassSet.List(classes)}. Name the value that means an event with --positive.");
        }

        LabelClass positive = ClassSet.Positive(classes, request.Positive, _table.Names[column]);
        if (request.Positive is null && Spelling.AsBoolean(positive.Name) == false)
            throw new ToolException($"Column {NameOf(column)} has no event: every row has {Quote(positive.Name)}.");
        return Binary(TaskKind.Survival, column, classes, positive);
    }

    private string NameOf(int column) => Quote(_table.Names[column]);

    private bool IsClassCode(ColumnProfile profile)
    {
        if (profile.HasTooManyValues)
            return false;
        LabelClass[] classes = ClassSet.Of(profile, decimalMark);
        if (classes.Length <= 2)
            return true;
        if (!profile.Numbers.AreWhole || classes.Length > MostNumberedClasses
            || survey.RowCount < FewestRowsPerClass * classes.Length)
            return false;

        string name = NameOf(profile.Column);
        bool hasNoGaps =
            Amounts.Parse(classes[^1].Name, '.') - Amounts.Parse(classes[0].Name, '.') == classes.Length - 1;
        _table.Feedback.Warn(hasNoGaps
            ? $"The numbers {classes[0].Name} to {classes[^1].Name} in column {name} are taken for classes. "
                + "For amounts or counts, pass --task regression or --task poisson."
            : $"Column {name} has only the values {string.Join(", ", classes.Select(each => each.Name))}, which are "
                + "taken for amounts. If they are codes of classes, pass --task multiclass.");
        return hasNoGaps;
    }

    private LabelClass[] ClassesOf(int column)
    {
        ColumnProfile profile = survey[column];
        if (profile.HasTooManyValues || profile.Values.Count > MostClasses)
        {
            Cell beyond = profile.Values.Take(MostClasses + 1).Last().First;
            throw new ToolException($"{_table.Describe(beyond)} takes the column past the limit of {MostClasses} "
                + "classes. Choose another column, or merge its values.");
        }

        return ClassSet.Of(profile, decimalMark);
    }

    /// <summary>A slip of the keyboard must not become a class, unless the user has said what the task is.</summary>
    private void CheckForSlips(LabelClass[] classes, int column, bool isBinary)
    {
        void Report(string problem)
        {
            string task = isBinary ? "binary" : "multiclass";
            if (request.Task is null)
                throw new ToolException($"{problem} Correct it, or pass --task {task} if it is a class of its own.");
            _table.Feedback.Warn($"{problem} It counts as a class of its own.");
        }

        if (IsInferred && classes.Length > MostInferredClasses)
        {
            throw new ToolException($"Column {NameOf(column)} has {classes.Length} different values. "
                + "If they really are classes, pass --task multiclass.");
        }

        // A row that has a count may stand for many.
        bool mayBeLone = classes.Length > 2 && request.Positive is null && !request.Roles.ContainsKey(ColumnUse.Counts);
        if (Spelling.FindLookalike(_table, classes.Select(each => (each.First, each.Count))) is { } lookalike)
            Report(lookalike);
        else if (mayBeLone && classes.FirstOrDefault(each => each.Count == 1) is { } lone)
            Report($"{_table.Describe(lone.First)} is the only row with this label.");
    }
}
