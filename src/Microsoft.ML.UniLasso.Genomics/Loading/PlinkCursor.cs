using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>Goes through a cohort's samples in the order of the .fam file.</summary>
internal sealed class PlinkCursor : DataViewRowCursor
{
    private readonly Cohort _cohort;
    private readonly HashSet<int> _active;
    private readonly Lazy<FeatureRows> _features;
    private int _position = -1;
    private bool _isDone;

    public PlinkCursor(
        DataViewSchema schema, IEnumerable<DataViewSchema.Column> active, Cohort cohort, Func<FeatureRows> openFeatures)
    {
        Schema = schema;
        _cohort = cohort;
        _active = [.. active.Select(column => column.Index)];
        _features = new Lazy<FeatureRows>(openFeatures);
    }

    public override DataViewSchema Schema { get; }

    public override long Position => _isDone ? -1 : _position;

    public override long Batch => 0;

    private int Sample => Position >= 0
        ? _cohort.Samples[_position]
        : throw new InvalidOperationException("The cursor is not on a row.");

    public override bool MoveNext()
    {
        _position += _isDone ? 0 : 1;
        _isDone |= _position == _cohort.Samples.Length;
        return !_isDone;
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => _active.Contains(column.Index);

    public override ValueGetter<DataViewRowId> GetIdGetter() =>
        (ref DataViewRowId id) => id = new DataViewRowId((ulong)Sample, 0);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        if (!IsColumnActive(column))
            throw new ArgumentException($"The cursor was not opened for column '{column.Name}'.", nameof(column));
        return CreateGetter(column.Name) as ValueGetter<TValue>
            ?? throw new InvalidOperationException($"Column '{column.Name}' is {column.Type}, not {typeof(TValue)}.");
    }

    protected override void Dispose(bool disposing)
    {
        _isDone = true;
        if (disposing && _features.IsValueCreated)
            _features.Value.Dispose();
        base.Dispose(disposing);
    }

    private static ValueGetter<ReadOnlyMemory<char>> Text(Func<string> get) =>
        (ref ReadOnlyMemory<char> value) => value = get().AsMemory();

    private Delegate CreateGetter(string name) => name switch
    {
        PlinkData.FamilyIdColumn => Text(() => _cohort.Ids[Sample].Family),
        PlinkData.IndividualIdColumn => Text(() => _cohort.Ids[Sample].Individual),
        PlinkData.SampleIndexColumn => new ValueGetter<int>((ref int value) => value = Sample),
        PlinkData.FeatureColumn => new ValueGetter<VBuffer<float>>(GetFeatures),
        _ => _cohort.Phenotypes.First(phenotype => phenotype.Name == name).CreateGetter(() => Sample),
    };

    private void GetFeatures(ref VBuffer<float> row)
    {
        int sample = Sample;
        _features.Value.Get(sample, ref row);
    }
}
