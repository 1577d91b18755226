using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Cli.Training;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Evaluation;

/// <summary>Matches the labels of a new file to the classes that a model was trained on.</summary>
internal static class KnownClasses
{
    public static Outcome Match(Manifest manifest, string? positive, Survey survey, int column, char decimalMark)
    {
        Table table = survey.Table;
        if (positive is not null && manifest.Task == TaskKind.Multiclass)
            throw ToolException.Usage("--positive goes only with binary and survival models.");
        if (survey[column].HasTooManyValues)
            throw new ToolException($"Column {Quote(table.Names[column])} has too many different values for classes.");
        LabelClass[] found = ClassSet.Of(survey[column], decimalMark);
        if (positive is not null)
            positive = ClassSet.Positive(found, positive, table.Names[column]).Name;
        string[] classes = positive is not null ? [Manifest.AllBut(positive), positive]
            : manifest.Classes.Length > 0 ? manifest.Classes
            : ["false", "true"];
        bool isOneAgainstRest = manifest.Task != TaskKind.Multiclass && classes[0] == Manifest.AllBut(classes[1]);
        int IndexOf(LabelClass label) => Math.Max(Find(classes, label.Name), isOneAgainstRest ? 0 : -1);

        LabelClass[] unknown = [.. found.Where(label => IndexOf(label) < 0)];
        if (unknown is [var first, ..])
        {
            string problem = $"{table.Describe(first.First)} is not one of the model's classes, {List(classes)}.";
            if (manifest.Task != TaskKind.Multiclass)
                throw new ToolException($"{problem} Correct it, or name this file's positive value with --positive.");
            if (unknown.Length == found.Length)
                throw new ToolException($"{problem} Nor is any other label. Spell them as in training.");
            table.Feedback.Warn($"{problem} The model cannot be right about {ClassSet.List(unknown)}.");
        }

        return Outcome.OfClasses(manifest.Task, column, classes, ClassSet.IndexBySpelling(found, IndexOf));
    }

    /// <summary>The class with this name or, failing that, the only one with another spelling of it; else -1.</summary>
    private static int Find(string[] classes, string name)
    {
        int exact = Array.IndexOf(classes, name);
        string[] alike = [.. classes.Where(each => Spelling.OfMeaning(each) == Spelling.OfMeaning(name))];
        return exact < 0 && alike is [var only] ? Array.IndexOf(classes, only) : exact;
    }
}
