using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>Reads the columns of the featurizer's output that a comparison's options name.</summary>
internal static class FeaturizedColumns
{
    public static DataViewSchema.Column Find(
        IDataView view, string name, string role, string option, ColumnKind kind) =>
        new ColumnFinder(view.Schema) { IsFeaturized = true }.Find(
            name, role, $"{nameof(ComparisonOptions)}.{option}", kind);

    /// <summary>NaN where a number is missing or infinite.</summary>
    public static double[] ReadNumbers(IDataView view, string name, string role, string option) => view
        .GetColumn<float>(Find(view, name, role, option, ColumnKind.Single))
        .Select(value => float.IsFinite(value) ? value : double.NaN).ToArray();

    public static double[] ReadFlags(IDataView view, string name, string role, string option) => view
        .GetColumn<bool>(Find(view, name, role, option, ColumnKind.Boolean))
        .Select(value => value ? 1.0 : 0.0).ToArray();

    /// <summary>
    /// The ids of a sampling key or of strata in the usable rows; null if the option names no column.
    /// </summary>
    public static int[]? ReadGroups(IDataView view, string? name, string role, string option, Outcomes outcomes) =>
        name is null
        ? null
        : GroupIdReader.ReadAll(
            view, Find(view, name, role, option, ColumnKind.Group), role, row => outcomes.IsUsable((int)row));
}
