using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Families.Glm;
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
        return () => number() switch
        {
            < 0 and var count when request.Family == UniLassoFamily.Poisson => throw new InvalidOperationException(Invariant(
                $"The label column '{Name}' is {count} in row {row.Position} (from 0), but a Poisson count cannot be negative. Correct it, or use the regression trainer.")),
            < 0 and var time when request.Family == UniLassoFamily.Cox => throw new InvalidOperationException(Invariant(
                $"The time column '{Name}' is {time} in row {row.Position} (from 0), but a time cannot be negative. Correct or filter such rows.")),
            var value => float.IsFinite(value) ? value : double.NaN,
        };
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

    public void CheckVariety(List<double> labels, List<bool> events)
    {
        if (request.Family == UniLassoFamily.Binomial && labels.TrueForAll(label => label == labels[0]))
        {
            string only = request.IsMulticlass ? ReadClassNames()[(int)labels[0]] : labels[0] == 1 ? "true" : "false";
            throw new InvalidOperationException(
                $"The label column '{Name}' has only one class, '{only}', in the usable rows. Classification needs rows of at least two classes: check how the label is made.");
        }

        if (request.Family == UniLassoFamily.Poisson && labels.TrueForAll(label => label == 0))
            throw new InvalidOperationException(
                $"The label column '{Name}' is 0 in every usable row, so there is no rate to model. Check how the counts are loaded.");
        if (request.Family == UniLassoFamily.Cox && !events.Contains(true))
        {
            throw new InvalidOperationException(
                $"There are no events: column '{columns.Event?.Name}' is false in every usable row. True (1) means that the event happened, and false (0) that the row is censored.");
        }
    }

    /// <summary>The key's values as text; without values, the keys themselves.</summary>
    public string[] ReadClassNames()
    {
        if (columns.Label.Type is not KeyDataViewType key)
            return [];
        Type? type = (columns.Label.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type as VectorDataViewType)?.ItemType.RawType;
        return Try<ReadOnlyMemory<char>>() ?? Try<float>() ?? Try<double>() ?? Try<bool>() ?? Try<sbyte>() ?? Try<byte>() ?? Try<short>()
            ?? Try<ushort>() ?? Try<int>() ?? Try<uint>() ?? Try<long>() ?? Try<ulong>()
            ?? [.. Enumerable.Range(1, checked((int)key.Count)).Select(value => value.ToString(CultureInfo.InvariantCulture))];

        string[]? Try<T>()
        {
            if (type != typeof(T))
                return null;
            VBuffer<T> values = default;
            columns.Label.GetKeyValues(ref values);
            return [.. values.DenseValues().Select(value => Invariant($"{value}"))];
        }
    }
}
