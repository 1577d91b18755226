using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// What the horizons' stock estimators are fitted on: a <c>Score</c> column, and a row for each stratum if there are
/// any. Unlike a view of objects, it needs no reflection, which a trimmed program would break.
/// </summary>
internal sealed class StrataView : IDataView
{
    private readonly object[] _values;

    public StrataView(StrataColumn? strata)
    {
        _values = strata is null ? [] : Array.ConvertAll(strata.Values, text => Parse(text, strata.ValueType));
        var columns = new DataViewSchema.Builder();
        if (strata is not null)
            columns.AddColumn(strata.Name, TypeOf(strata));
        columns.AddColumn("Score", NumberDataViewType.Single);
        Schema = columns.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _values.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [new Cursor(this)];

    private static object Parse(string text, TypeCode type) =>
        type == TypeCode.String ? text.AsMemory() : Convert.ChangeType(text, type, CultureInfo.InvariantCulture);

    private static DataViewType TypeOf(StrataColumn strata) => strata.ValueType switch
    {
        _ when strata.KeyCount > 0 => new KeyDataViewType(typeof(uint), strata.KeyCount),
        TypeCode.String => TextDataViewType.Instance,
        TypeCode.Boolean => BooleanDataViewType.Instance,
        TypeCode.Single => NumberDataViewType.Single,
        TypeCode.Double => NumberDataViewType.Double,
        TypeCode.SByte => NumberDataViewType.SByte,
        TypeCode.Byte => NumberDataViewType.Byte,
        TypeCode.Int16 => NumberDataViewType.Int16,
        TypeCode.UInt16 => NumberDataViewType.UInt16,
        TypeCode.Int32 => NumberDataViewType.Int32,
        TypeCode.UInt32 => NumberDataViewType.UInt32,
        TypeCode.Int64 => NumberDataViewType.Int64,
        _ => NumberDataViewType.UInt64,
    };

    private sealed class Cursor(StrataView view) : DataViewRowCursor
    {
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ref TValue value) => value = column.Index == 0 ? (TValue)view._values[_position] : default!;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override bool MoveNext()
        {
            _position++;
            return _position < view._values.Length;
        }
    }
}
