using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Fitting;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Reads labels as numbers, and refuses those that the task cannot learn from.</summary>
internal sealed class LabelReader(TrainingColumns columns, TrainingRequest request)
{
    private string Name => columns.Label.Name;

    /// <summary>A function that gives the row's current label, or NaN if it is missing.</summary>
    public Func<double> Create(DataViewRow row)
    {
        if (request.IsMulticlass)
        {
            Func<uint> key = Getter<uint>(row, columns.Label);
            ulong count = ((KeyDataViewType)columns.Label.Type).Count;
            return () => key() is var value and > 0 && value <= count ? value - 1 : double.NaN;
        }

        if (request.Family == UniLassoFamily.Binomial)
        {
            Func<bool> flag = Getter<bool>(row, columns.Label);
            return () => flag() ? 1 : 0;
        }

        Func<float> number = Getter<float>(row, columns.Label);
        bool mayBeNegative = request.Family == UniLassoFamily.Gaussian;
        return () =>
        {
            float value = number();
            if (value < 0 && !mayBeNegative)
                throw Negative(value, row.Position);
            return float.IsFinite(value) ? value : double.NaN;
        };
    }

    /// <summary>For a column of <see cref="ColumnKind.Number"/>.</summary>
    public static Func<double> NumberGetter(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type == NumberDataViewType.Double)
            return Getter<double>(row, column);
        Func<float> single = Getter<float>(row, column);
        return () => single();
    }

    public static Func<T> Getter<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        return () =>
        {
            T value = default;
            getter(ref value);
            return value;
        };
    }

    public void CheckVariety(List<double> labels, bool[] events)
    {
        if (request.Family == UniLassoFamily.Binomial && labels.TrueForAll(label => label == labels[0]))
        {
            string only = ClassName((int)labels[0]);
            throw new InvalidOperationException(
                $"The label column '{Name}' has only one class, '{only}', in the usable rows. "
                + "Classification needs rows of at least two classes: check how the label is made.");
        }

        if (request.Family == UniLassoFamily.Poisson && labels.TrueForAll(label => label == 0))
            throw new InvalidOperationException(
                $"The label column '{Name}' is 0 in every usable row, so there is no rate to model. "
                + "Check how the counts are loaded.");
        if (request.Family == UniLassoFamily.Cox && !events.Contains(true))
        {
            throw new InvalidOperationException(
                $"There are no events: column '{columns.Event?.Name}' is false in every usable row. "
                + "True (1) means that the event happened, and false (0) that the row is censored.");
        }
    }

    /// <summary>The key's values as text; without values, the keys themselves.</summary>
    public string[] ReadClassNames() => columns.Label.Type is KeyDataViewType key
        ? ReadKeyValues(columns.Label)
            ?? [.. Enumerable.Range(1, checked((int)key.Count)).Select(id => Invariant($"{id}"))]
        : [];

    /// <summary>The name of a binary or multiclass label's value.</summary>
    public string ClassName(int label) =>
        request.IsMulticlass ? ReadClassNames()[label] : label == 1 ? "true" : "false";

    /// <summary>A key column's values as text; null if it has none.</summary>
    public static string[]? ReadKeyValues(DataViewSchema.Column column)
    {
        DataViewType? annotation = column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type;
        Type? type = (annotation as VectorDataViewType)?.ItemType.RawType;
        return Try<ReadOnlyMemory<char>>() ?? Try<float>() ?? Try<double>() ?? Try<bool>() ?? Try<sbyte>()
            ?? Try<byte>()
            ?? Try<short>() ?? Try<ushort>() ?? Try<int>() ?? Try<uint>() ?? Try<long>() ?? Try<ulong>();

        string[]? Try<T>()
        {
            if (type != typeof(T))
                return null;
            VBuffer<T> values = default;
            column.GetKeyValues(ref values);
            return [.. values.DenseValues().Select(value => Invariant($"{value}"))];
        }
    }

    private InvalidOperationException Negative(float value, long row)
    {
        string place = Invariant($"column '{Name}' is {value} in row {row} (from 0)");
        return new(request.Family == UniLassoFamily.Cox
            ? $"The time {place}, but a time cannot be negative. Correct or filter such rows."
            : $"The label {place}, but a Poisson count cannot be negative. Correct it, or use the regression trainer.");
    }
}
