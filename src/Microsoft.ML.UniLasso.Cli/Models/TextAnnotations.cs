using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>Reads and writes the lists of text that ML.NET attaches to columns.</summary>
internal static class TextAnnotations
{
    public const string SlotNamesKind = "SlotNames";

    public static VectorDataViewType TypeOf(string[] texts) => new(TextDataViewType.Instance, texts.Length);

    public static VBuffer<ReadOnlyMemory<char>> ToVector(string[] texts) =>
        new(texts.Length, [.. texts.Select(text => text.AsMemory())]);

    public static void AddTexts(this DataViewSchema.Annotations.Builder annotations, string kind, string[] texts) =>
        annotations.Add(kind, TypeOf(texts), (ref VBuffer<ReadOnlyMemory<char>> value) => value = ToVector(texts));

    public static DataViewSchema.Annotations KeyValues(string[] texts)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddTexts("KeyValues", texts);
        return annotations.ToAnnotations();
    }

    /// <summary>A column's slot names; empty if there is no such column, or it has none.</summary>
    public static string[] SlotNames(DataViewSchema.Column? column)
    {
        if (column?.HasSlotNames() != true)
            return [];
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.Value.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }
}
