using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>
/// The input of a model that the tool made: one vector of numbers, and one of "column=value" texts. Two columns keep a wide file
/// fast, and no name in the user's file can clash with one of ML.NET's.
/// </summary>
internal sealed record ToolInputs(string[] Numeric, string[] Categorical) : IModelInputs
{
    public const string NumbersColumn = "Numbers";
    public const string CategoriesColumn = "Categories";
    public const string IndicatorsColumn = "Indicators";

    public static ToolInputs Of(DataViewSchema inputSchema) => new(
        TextAnnotations.SlotNames(inputSchema.GetColumnOrNull(NumbersColumn)), TextAnnotations.SlotNames(inputSchema.GetColumnOrNull(CategoriesColumn)));

    /// <summary>Every "column=value" that the fitted steps have an indicator for.</summary>
    public static string[] KnownCategories(DataViewSchema outputSchema) => TextAnnotations.SlotNames(outputSchema.GetColumnOrNull(IndicatorsColumn));

    /// <summary>The schema to save with a model.</summary>
    public DataViewSchema Schema(Manifest manifest) => ViewColumn.SchemaOf(Columns(manifest, (_, _) => 0, (_, _) => ""));

    public ViewColumn[] Columns(Manifest manifest, Func<CsvRows, int, float> readNumber, Func<CsvRows, int, string> readText)
    {
        var columns = new List<ViewColumn>();
        void Add<T>(string name, PrimitiveDataViewType item, string[] slots, Func<CsvRows, int, T> read)
        {
            if (slots.Length == 0)
                return;
            var annotations = new DataViewSchema.Annotations.Builder();
            annotations.AddTexts(TextAnnotations.SlotNamesKind, slots);
            if (columns.Count == 0)
                manifest.AddTo(annotations);
            columns.Add(ViewColumn.Vector(name, new VectorDataViewType(item, slots.Length), read) with { Annotations = annotations.ToAnnotations() });
        }

        Add(NumbersColumn, NumberDataViewType.Single, Numeric, readNumber);
        Add(CategoriesColumn, TextDataViewType.Instance, Categorical, (rows, slot) =>
            (readText(rows, slot) is { Length: > 0 } value ? $"{Categorical[slot]}={value}" : "").AsMemory());
        return [.. columns];
    }

    public string[] Required(SavedModel model)
    {
        if (model.Reports.Count == 0)
            return [.. Numeric, .. Categorical];
        var selected = model.Reports.SelectMany(report => report.Coefficients).DistinctBy(each => each.Index).OrderBy(each => each.Index).ToList();
        var categories = ValuesByColumn(selected.Where(each => each.Index >= Numeric.Length).Select(each => each.Name));
        return [.. selected.Where(each => each.Index < Numeric.Length).Select(each => Numeric[each.Index]), .. Categorical.Where(categories.Contains)];
    }

    public IReadOnlyList<ViewColumn> Bind(SavedModel model, ScoringFile file)
    {
        // A column that the model does not require is read as missing, whether the file has it or not.
        int?[] numbers = [.. Numeric.Select(file.PositionOf)];
        var known = ValuesByColumn(KnownCategories(model.OutputSchema));
        CategoryMatcher?[] matchers = [.. Categorical.Select(name => file.PositionOf(name) is { } column ? new CategoryMatcher(file, column, known[name]) : null)];
        return Columns(
            model.Manifest,
            (rows, slot) => numbers[slot] is { } column ? (float)rows.Number(column, file.DecimalMark) : float.NaN,
            (rows, slot) => matchers[slot]?.Read(rows) ?? "");
    }

    // Names and values may themselves contain '=', so each one in the text is tried.
    private static ILookup<string, string> ValuesByColumn(IEnumerable<string> categories) => categories
        .SelectMany(text => Enumerable.Range(0, text.Length).Where(i => text[i] == '=').Select(i => (Column: text[..i], Value: text[(i + 1)..])))
        .ToLookup(each => each.Column, each => each.Value);
}
