using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>
/// Some rows of a view, chosen by position, whose cursors throw once a token is cancelled. ML.NET's trainers take no
/// token, so the rows that they read are the one place to stop them.
/// </summary>
/// <param name="source">A view that gives its rows in the same order every time.</param>
/// <param name="keep">Whether to keep the row at a position; null for all rows.</param>
/// <param name="cancellation">Checked at every row.</param>
internal sealed class FilteredView(IDataView source, Func<long, bool>? keep, CancellationToken cancellation) : IDataView
{
    // Positions mean nothing in a shuffled or split cursor.
    public bool CanShuffle => keep is null && source.CanShuffle;

    public DataViewSchema Schema => source.Schema;

    public long? GetRowCount() => keep is null ? source.GetRowCount() : null;

    /// <summary>Other values for a column of Single, one for each kept row. It needs a filter.</summary>
    public (int Column, float[] Values)? Replacement { get; init; }

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        Wrap(source.GetRowCursor(columnsNeeded, CanShuffle ? rand : null));

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        keep is null ? [.. source.GetRowCursorSet(columnsNeeded, n, rand).Select(Wrap)] : [GetRowCursor(columnsNeeded)];

    private Cursor Wrap(DataViewRowCursor input) => new(input, keep, Replacement, cancellation);

    private sealed class Cursor(
        DataViewRowCursor input,
        Func<long, bool>? keep,
        (int Column, float[] Values)? replacement,
        CancellationToken cancellation) : DataViewRowCursor
    {
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => input.Batch;

        public override DataViewSchema Schema => input.Schema;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (replacement?.Column != column.Index)
                return input.GetGetter<TValue>(column);
            ValueGetter<float> getter = (ref float value) => value = replacement.Value.Values[_position];
            return (ValueGetter<TValue>)(Delegate)getter;
        }

        public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => input.IsColumnActive(column);

        public override bool MoveNext()
        {
            cancellation.ThrowIfCancellationRequested();
            while (input.MoveNext())
            {
                if (keep is null || keep(input.Position))
                {
                    _position++;
                    return true;
                }
            }
            _position = -1;
            return false;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                input.Dispose();
            base.Dispose(disposing);
        }
    }
}
