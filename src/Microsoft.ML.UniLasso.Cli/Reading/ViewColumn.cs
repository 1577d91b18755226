using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>An ML.NET column, and how to get its value from the current row of a file.</summary>
internal sealed record ViewColumn(string Name, DataViewType Type, Func<Rows, Delegate> MakeGetter)
{
    public DataViewSchema.Annotations? Annotations { get; init; }

    public static DataViewSchema SchemaOf(IEnumerable<ViewColumn> columns)
    {
        var schema = new DataViewSchema.Builder();
        foreach (var column in columns)
            schema.AddColumn(column.Name, column.Type, column.Annotations);
        return schema.ToSchema();
    }

    public static ViewColumn Scalar<T>(string name, DataViewType type, Func<Rows, T> read) =>
        new(name, type, rows => (ValueGetter<T>)((ref T value) => value = read(rows)));

    public static ViewColumn Number(string name, Func<Rows, float> read) =>
        Scalar(name, NumberDataViewType.Single, read);

    public static ViewColumn Text(string name, Func<Rows, string> read) =>
        Scalar(name, TextDataViewType.Instance, rows => read(rows).AsMemory());

    public static ViewColumn Vector<T>(string name, VectorDataViewType type, Func<Rows, int, T> readSlot) =>
        new(name, type, rows => (ValueGetter<VBuffer<T>>)((ref VBuffer<T> vector) =>
        {
            var editor = VBufferEditor.Create(ref vector, type.Size);
            for (int slot = 0; slot < type.Size; slot++)
                editor.Values[slot] = readSlot(rows, slot);
            vector = editor.Commit();
        }));
}
