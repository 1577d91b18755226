using System.Globalization;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Finds the slots of the feature column that an entry of an option means.</summary>
/// <param name="names">The slots' names.</param>
/// <param name="columnNames">The names of the input's columns, from which the slots were probably made.</param>
internal sealed class SlotFinder(FeatureNames names, IReadOnlyCollection<string> columnNames)
{
    /// <summary>The slots of that name; failing that those of that source column, or the slot of that index.</summary>
    public int[] Find(string entry, string option)
    {
        int[] slots = Where(name => name == entry);
        if (slots.Length == 0)
            slots = OfSourceColumn(entry);
        if (slots.Length == 0 && IndexIn(entry) is { } index && index < names.Count)
            slots = [index];
        if (slots.Length > 0)
            return slots;

        string known = names.List([.. Enumerable.Range(0, names.Count)]);
        throw new ArgumentException(
            Invariant($"{option} names '{entry}', which is not a feature of the column '{names.ColumnName}'. ")
            + Invariant($"Put it into that column, or give an index below {names.Count} or one of {known}."),
            option);
    }

    /// <summary>Concatenate names a vector's slots "column.slot". A longer column name keeps its own slots.</summary>
    private int[] OfSourceColumn(string column)
    {
        static bool IsIn(string slot, string source) => slot.StartsWith(source + ".", StringComparison.Ordinal);
        string[] longer = [.. columnNames.Where(other => IsIn(other, column))];
        return Where(name => IsIn(name, column) && !longer.Any(other => name == other || IsIn(name, other)));
    }

    private int? IndexIn(string entry)
    {
        string opening = names.ColumnName + "[";
        bool isBracketed = entry.StartsWith(opening, StringComparison.Ordinal) && entry.EndsWith(']');
        string digits = isBracketed ? entry[opening.Length..^1] : entry;
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;
    }

    private int[] Where(Func<string, bool> matches) =>
        names.SlotNames is null ? [] : [.. Enumerable.Range(0, names.Count).Where(slot => matches(names[slot]))];
}
