using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>Finds and reads the columns of the featurizer's output that a comparison's options name.</summary>
internal static class FeaturizedColumns
{
    /// <summary>The column that an option names, if it has the type that is needed.</summary>
    public static DataViewSchema.Column Require(IDataView view, string name, string option, Func<DataViewType, bool> accepts, string needed)
    {
        if (string.IsNullOrEmpty(name) || view.Schema.GetColumnOrNull(name) is not { } column)
            throw new ArgumentException($"There is no column '{name}' after the featurizer. Make it there, or set {nameof(ComparisonOptions)}.{option}.");
        return accepts(column.Type) ? column : throw new ArgumentException($"Column '{name}' is {column.Type} after the featurizer, but must be {needed}.");
    }

    public static double[] ReadNumbers(IDataView view, string name, string option) => view
        .GetColumn<float>(Require(view, name, option, type => type == NumberDataViewType.Single, "Single: use ConvertType"))
        .Select(value => float.IsFinite(value) ? value : double.NaN).ToArray();

    public static double[] ReadFlags(IDataView view, string name, string option) => view
        .GetColumn<bool>(Require(view, name, option, type => type is BooleanDataViewType, "Boolean: use ConvertType or MapValue"))
        .Select(value => value ? 1.0 : 0.0).ToArray();
}
