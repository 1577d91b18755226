using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Numbers the distinct values of a column from 0, in the order in which they are asked for.</summary>
internal static class GroupIdReader
{
    /// <summary>A function that gives the id of the row's current value.</summary>
    public static Func<int> Create(DataViewRow row, DataViewSchema.Column column)
    {
        Type type = column.Type.RawType;
        if (type == typeof(ReadOnlyMemory<char>))
            return Create<ReadOnlyMemory<char>, string>(row, column, text => text.ToString());

        return Try<float>() ?? Try<double>() ?? Try<bool>() ?? Try<sbyte>() ?? Try<byte>() ?? Try<short>() ?? Try<ushort>() ?? Try<int>()
            ?? Try<uint>() ?? Try<long>() ?? Try<ulong>() ?? Try<DateTime>() ?? Try<DateTimeOffset>() ?? Try<TimeSpan>() ?? Try<DataViewRowId>()
            ?? throw new ArgumentException(
                $"Column '{column.Name}' has type {column.Type}, which cannot name a fold or group. Use a column with one number, key or text per row.");

        Func<int>? Try<T>()
            where T : struct => type == typeof(T) ? Create<T, T>(row, column, value => value) : null;
    }

    private static Func<int> Create<T, TKey>(DataViewRow row, DataViewSchema.Column column, Func<T, TKey> toKey)
        where T : struct
        where TKey : notnull
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        var ids = new Dictionary<TKey, int>();
        return () =>
        {
            T value = default;
            getter(ref value);
            TKey key = toKey(value);
            if (!ids.TryGetValue(key, out int id))
                ids[key] = id = ids.Count;
            return id;
        };
    }
}
