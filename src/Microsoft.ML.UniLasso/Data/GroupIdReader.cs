using Microsoft.ML.Data;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Numbers the distinct values of a fold, sampling key or strata column from 0, as they appear.</summary>
internal abstract class GroupIdReader
{
    /// <summary>The value of each id so far; text as a string, and a key as its number.</summary>
    public abstract IEnumerable<object> Values { get; }

    /// <param name="row">The cursor.</param>
    /// <param name="column">A column of <see cref="ColumnKind.Group"/>.</param>
    /// <param name="role">What the column is for, such as "sampling key".</param>
    public static GroupIdReader Create(DataViewRow row, DataViewSchema.Column column, string role)
    {
        if (column.Type is TextDataViewType)
        {
            Func<ReadOnlyMemory<char>> getText = LabelReader.Getter<ReadOnlyMemory<char>>(row, column);
            return new Reader<string>(() => getText().ToString(), string.IsNullOrWhiteSpace, Missing);
        }

        bool isKey = column.Type is KeyDataViewType;
        return Try<float>(float.IsNaN) ?? Try<double>(double.IsNaN) ?? Try<uint>() ?? Try<int>() ?? Try<bool>()
            ?? Try<sbyte>() ?? Try<byte>() ?? Try<short>() ?? Try<ushort>() ?? Try<long>() ?? Try<ulong>()
            ?? Try<DateTime>() ?? Try<DateTimeOffset>() ?? Try<TimeSpan>() ?? Try<DataViewRowId>()
            ?? throw new ArgumentException(
                $"The {role} column '{column.Name}' is {column.Type}, but must be {ColumnKind.Group.Description}.");

        GroupIdReader? Try<T>(Func<T, bool>? isMissing = null)
            where T : struct
        {
            if (column.Type.RawType != typeof(T))
                return null;
            isMissing ??= value => isKey && value.Equals(default(T));
            return new Reader<T>(LabelReader.Getter<T>(row, column), isMissing, Missing);
        }

        InvalidOperationException Missing() => new(
            Invariant($"The {role} column '{column.Name}' is missing in row {row.Position} (from 0). ")
            + "Give every row a value, or filter such rows out.");
    }

    /// <summary>The ids of all rows, or of those whose position is wanted.</summary>
    public static int[] ReadAll(
        IDataView data, DataViewSchema.Column column, string role, Func<long, bool>? isWanted = null)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        GroupIdReader reader = Create(cursor, column, role);
        var ids = new List<int>();
        while (cursor.MoveNext())
        {
            if (isWanted?.Invoke(cursor.Position) != false)
                ids.Add(reader.Read());
        }

        return [.. ids];
    }

    /// <summary>The ids renumbered from 0 without gaps, in order of appearance.</summary>
    public static int[] Renumber(IEnumerable<int> ids)
    {
        var numbers = new Dictionary<int, int>();
        return [.. ids.Select(id => IdOf(id, numbers))];
    }

    /// <summary>
    /// The id of the row's current value. A missing one is an error: such rows have nothing in common.
    /// </summary>
    public abstract int Read();

    private static int IdOf<T>(T value, Dictionary<T, int> ids)
        where T : notnull => ids.TryAdd(value, ids.Count) ? ids.Count - 1 : ids[value];

    private sealed class Reader<T>(Func<T> getValue, Func<T, bool> isMissing, Func<Exception> missing) : GroupIdReader
        where T : notnull
    {
        private readonly Dictionary<T, int> _ids = [];

        public override IEnumerable<object> Values => _ids.OrderBy(id => id.Value).Select(id => (object)id.Key);

        public override int Read()
        {
            T value = getValue();
            return isMissing(value) ? throw missing() : IdOf(value, _ids);
        }
    }
}
