using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>One class: its name, the spellings that stand for it, and where it first occurs.</summary>
internal sealed record LabelClass(string Name, string[] Spellings, long Count, Cell First);

/// <summary>Groups a label's values into classes.</summary>
internal static class ClassSet
{
    private const int MostListed = 8;

    /// <summary>
    /// The classes in ascending order: numbers by value, no before yes, other words by their letters.
    /// </summary>
    public static LabelClass[] Of(ColumnProfile profile, char decimalMark)
    {
        IReadOnlyCollection<Occurrence> values = profile.Values;

        // Adding 0 turns -0 into 0.
        double? AsNumber(Occurrence value) =>
            value.IsNumber ? Amounts.Parse(value.First.Text, decimalMark) + 0.0 : null;
        bool? AsBoolean(Occurrence value) => Spelling.AsBoolean(value.First.Text);

        if (values.All(value => AsNumber(value) is not null))
        {
            return [.. values.GroupBy(AsNumber).OrderBy(same => same.Key)
                .Select(same => Merge(same, NameOf(same.Key!.Value, same)))];
        }

        if (values.All(value => AsBoolean(value) is not null))
            return [.. values.GroupBy(AsBoolean).OrderBy(same => same.Key)
                .Select(same => Merge(same, Commonest(same)))];
        return [.. values.Select(value => Merge([value], value.First.Text))
            .OrderBy(each => each.Name, StringComparer.OrdinalIgnoreCase)
            .ThenBy(each => each.Name, StringComparer.Ordinal)];
    }

    /// <summary>The class that --positive names, or else the last of two.</summary>
    public static LabelClass Positive(LabelClass[] classes, string? name, string column)
    {
        if (name is null)
            return classes[^1];
        var alike = classes
            .Where(each => each.Spellings.Any(spelling => Spelling.OfValue(spelling) == Spelling.OfValue(name)))
            .ToList();
        return alike.Find(each => each.Spellings.Contains(name)) ?? (alike is [var only] ? only : null)
            ?? throw new ToolException(
                $"Column {Quote(column)} has no value {Quote(name)} (--positive). It has {List(classes)}.");
    }

    public static Dictionary<string, int> IndexBySpelling(LabelClass[] classes, Func<LabelClass, int> indexOf) =>
        classes.SelectMany(each => each.Spellings.Select(spelling => (spelling, indexOf(each)))).ToDictionary();

    /// <summary>The first few classes, with their counts.</summary>
    public static string List(LabelClass[] classes) =>
        string.Join(", ", classes.Take(MostListed).Select(each => $"{Quote(each.Name)} in {Count(each.Count, "row")}"))
        + (classes.Length > MostListed ? $" and {classes.Length - MostListed} more" : "");

    // Codes such as 01 keep their spelling; 1.0 and 1,5 lose the file's way of writing decimals.
    private static string NameOf(double number, IEnumerable<Occurrence> values) =>
        Commonest(values) is var text && text.All(char.IsAsciiDigit)
            ? text
            : number.ToString(CultureInfo.InvariantCulture);

    private static string Commonest(IEnumerable<Occurrence> values) => values.MaxBy(value => value.Count)!.First.Text;

    private static LabelClass Merge(IEnumerable<Occurrence> values, string name) => new(
        name,
        [.. values.Select(value => value.First.Text)],
        values.Sum(value => value.Count),
        values.Select(value => value.First).MinBy(cell => cell.Line)!);
}
