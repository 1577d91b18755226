using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>
/// A file as ML.NET data. Each cursor reads the file anew, and parses only the cells that it is asked for.
/// </summary>
internal sealed class TableView : IDataView
{
    private readonly Table _table;
    private readonly IReadOnlyList<ViewColumn> _columns;
    private readonly Func<Rows, bool> _include;
    private readonly long _rowCount;

    public TableView(Survey survey, IReadOnlyList<ViewColumn> columns, Func<Rows, bool> include)
    {
        _table = survey.Table;
        _rowCount = survey.RowCount;
        _columns = columns;
        _include = include;
        Schema = ViewColumn.SchemaOf(columns);
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public long? GetRowCount() => _rowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this, [.. (columnsNeeded ?? []).Select(column => column.Index)]);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(TableView view, HashSet<int> active) : DataViewRowCursor
    {
        private readonly Rows _rows = view._table.ReadRows();
        private long _position = -1;
        private bool _isDone;

        public override long Position => _isDone ? -1 : _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)view._columns[column.Index].MakeGetter(_rows);

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override bool MoveNext()
        {
            while (!_isDone && _rows.MoveNext())
            {
                if (view._include(_rows))
                {
                    _position++;
                    return true;
                }
            }

            _isDone = true;
            return false;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                _rows.Dispose();
            base.Dispose(disposing);
        }
    }
}
