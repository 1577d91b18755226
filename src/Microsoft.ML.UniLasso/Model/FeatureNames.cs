using System.Collections;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>
/// The slot names of a feature column. A slot without one is named by its position, when it is asked.
/// </summary>
/// <param name="ColumnName">The feature column.</param>
/// <param name="Count">Its number of slots.</param>
/// <param name="SlotNames">One name per slot, possibly empty; null where the column has none.</param>
internal sealed record FeatureNames(string ColumnName, int Count, string[]? SlotNames) : IReadOnlyList<string>
{
    public string this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            return SlotNames?[index] is { Length: > 0 } name ? name : Invariant($"{ColumnName}[{index}]");
        }
    }

    /// <summary>The first few names, for a message.</summary>
    public string List(IReadOnlyCollection<int> indices, int most = 10)
    {
        string shown = string.Join(", ", indices.Take(most).Select(index => $"'{this[index]}'"));
        return indices.Count <= most ? shown : Invariant($"{shown} and {indices.Count - most} more");
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(slot => this[slot]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
