using System.Numerics;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>
/// The input of a model that a program made. A scalar column is read from the file column of its name, and a vector
/// from those that its slots are named after. A slot without a name is called as the report calls it: Features[3].
/// </summary>
internal sealed class LibraryInputs : IModelInputs
{
    private readonly DataViewSchema _schema;
    private readonly Dictionary<int, string[]> _sources;

    public LibraryInputs(DataViewSchema schema, IEnumerable<DataViewSchema.Column> needed)
    {
        _schema = schema;
        _sources = needed.OrderBy(column => column.Index).ToDictionary(column => column.Index, SourcesOf);
        var byKind = _sources.SelectMany(
            each => each.Value.Select(name => (name, ItemOf(schema[each.Key].Type) is NumberDataViewType)))
            .Distinct().ToLookup(each => each.Item2, each => each.name);
        Numeric = [.. byKind[true]];
        Categorical = [.. byKind[false]];
        Columns =
        [
            .. Numeric.Select(name => new ColumnDecision(name, ColumnUse.Number)),
            .. Categorical.Except(Numeric).Select(name => new ColumnDecision(name, ColumnUse.Categories)),
        ];
    }

    public IReadOnlyList<ColumnDecision> Columns { get; }

    public string[] Numeric { get; }

    public string[] Categorical { get; }

    public bool IsNameless => _sources.Keys.ToList() is [int only] && _schema[only].Type is VectorDataViewType
        && !_schema[only].HasSlotNames();

    public ColumnDecision[] Required(SavedModel model) => [.. Columns];

    public IReadOnlyList<ViewColumn> Bind(SavedModel model, ScoringFile file) => [.. _schema.Select(column =>
        (_sources.TryGetValue(column.Index, out string[]? names)
            ? Bind(column, [.. names.Select(name => file.ReaderOf(name)!.Position)], file.DecimalMark)
            : new ViewColumn(column.Name, column.Type, _ => throw new InvalidOperationException(
                $"The model reads column '{column.Name}' without declaring it.")))
        with { Annotations = column.Annotations })];

    private static DataViewType ItemOf(DataViewType type) => type is VectorDataViewType vector ? vector.ItemType : type;

    private static string[] SourcesOf(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector)
            return [column.Name];
        string[] names = TextAnnotations.SlotNames(column);
        return [.. Enumerable.Range(0, vector.Size).Select(slot =>
            names.ElementAtOrDefault(slot) is { Length: > 0 } name ? name : $"{column.Name}[{slot}]")];
    }

    private static ViewColumn Bind(DataViewSchema.Column column, int[] positions, char decimalMark)
    {
        ViewColumn Of<T>(Func<Rows, int, T> read) => column.Type is VectorDataViewType vector
            ? ViewColumn.Vector(column.Name, vector, (rows, slot) => read(rows, positions[slot]))
            : ViewColumn.Scalar(column.Name, column.Type, rows => read(rows, positions[0]));

        ViewColumn Whole<T>()
            where T : IBinaryInteger<T> => Of((rows, position) =>
                rows.Number(position, decimalMark) is var number
                    && double.CreateChecked(T.CreateSaturating(number)) == number
                    ? T.CreateChecked(number)
                    : throw rows.Refuse(
                        position, $"is not a whole number of the type {typeof(T).Name}, which the model expects"));

        var item = ItemOf(column.Type);
        return (positions.Length == 0 || item is KeyDataViewType
            ? TypeCode.Empty
            : Type.GetTypeCode(item.RawType)) switch
        {
            TypeCode.Single => Of((rows, position) => (float)rows.Number(position, decimalMark)),
            TypeCode.Double => Of((rows, position) => rows.Number(position, decimalMark)),
            TypeCode.Byte => Whole<byte>(),
            TypeCode.Int16 => Whole<short>(),
            TypeCode.Int32 => Whole<int>(),
            TypeCode.UInt32 => Whole<uint>(),
            TypeCode.Int64 => Whole<long>(),
            TypeCode.Boolean => Of((rows, position) =>
                Spelling.AsBoolean(rows.Text(position))
                    ?? throw rows.Refuse(position, "is not 0/1, true/false or yes/no")),
            // The program that trained the model may have had "NA" as a category.
            TypeCode.Object when item is TextDataViewType =>
                Of((rows, position) => rows[position].ToString().AsMemory()),
            _ => throw new ToolException(
                $"The model's input {Quote(column.Name)} has the type {column.Type}, which cannot be read from a file. "
                + "Score it from a program."),
        };
    }
}
