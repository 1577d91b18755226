using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>A slot of an input or of the feature vector, and the file column that it comes from.</summary>
internal sealed record Slot(string Name, ColumnDecision Column, DatePart? Part = null);

/// <summary>
/// The input of a model that the tool made: one vector of numbers, one of "column=value" texts, a column for each free
/// text, the offset and the stratum. Few columns keep a wide file fast, and no name in the file can clash with one of
/// ML.NET's.
/// </summary>
internal sealed class ToolInputs : IModelInputs
{
    public const string NumbersColumn = "Numbers";
    public const string CategoriesColumn = "Categories";
    public const string OffsetColumn = nameof(ColumnUse.Offset);
    public const string StrataColumn = nameof(ColumnUse.Strata);

    // The parts of the feature vector that the model's steps make.
    public const string IndicatorsColumn = "Indicators";
    public const string MissingNumbersColumn = "MissingNumbers";
    public const string MissingCategoriesColumn = "MissingCategories";

    public ToolInputs(IReadOnlyList<ColumnDecision> columns)
    {
        Columns = columns;
        Slot[] slots = [.. columns.SelectMany(SlotsOf)];
        NumberSlots = [.. slots.Where(slot => slot.Column.Use == ColumnUse.Number || slot.Part == DatePart.Trend)];
        CategorySlots = [.. slots.Where(slot => slot.Column.Use == ColumnUse.Categories || slot.Part > DatePart.Trend)];
        Texts = [.. columns.Where(column => column.Use == ColumnUse.Text)];
        Offset = slots.FirstOrDefault(slot => slot.Column.Use is ColumnUse.Offset or ColumnUse.Exposure);
        Strata = columns.FirstOrDefault(column => column.Use == ColumnUse.Strata);
    }

    public IReadOnlyList<ColumnDecision> Columns { get; }

    public Slot[] NumberSlots { get; }

    public Slot[] CategorySlots { get; }

    public ColumnDecision[] Texts { get; }

    /// <summary>It is apart from the numbers, so that no mean ever replaces a missing one.</summary>
    public Slot? Offset { get; }

    /// <summary>Only survival probabilities depend on it.</summary>
    public ColumnDecision? Strata { get; }

    public string[] Numeric => [.. NumberSlots.Select(slot => slot.Name)];

    public string[] Categorical => [.. CategorySlots.Select(slot => slot.Name)];

    public static string TextColumn(int index) => $"Text{index + 1}";

    public static string WordsColumn(int index) => $"Words{index + 1}";

    /// <summary>Version 1 of the manifest has no columns, but then each is a slot of its own name.</summary>
    public static ToolInputs Of(DataViewSchema inputSchema, Manifest manifest)
    {
        IEnumerable<ColumnDecision> FromSlots(string input, ColumnUse use) =>
            TextAnnotations.SlotNames(inputSchema.GetColumnOrNull(input)).Select(name => new ColumnDecision(name, use));

        return new(manifest.Version > 1
            ? manifest.Columns
            : [.. FromSlots(NumbersColumn, ColumnUse.Number), .. FromSlots(CategoriesColumn, ColumnUse.Categories)]);
    }

    /// <summary>Whether a slot is the one that stands for its column's missing cells.</summary>
    public static bool HasMissingFeature(Slot slot) =>
        slot is { Column.HasMissingFeature: true, Part: null or DatePart.Trend };

    /// <summary>The slots of the feature vector, in the order in which the featurizer joins its parts.</summary>
    public Slot[] Features(DataViewSchema featurized)
    {
        var byName = CategorySlots.ToLookup(slot => slot.Name);
        string[] NamesIn(string column) => TextAnnotations.SlotNames(featurized.GetColumnOrNull(column));

        // Names and values may themselves contain '=', so each one in the text is tried.
        Slot OfIndicator(string text) => Enumerable.Range(0, text.Length)
            .Where(i => text[i] == '=')
            .SelectMany(i => byName[text[..i]])
            .Last() with
        { Name = text };

        // Where no word is common enough, ML.NET leaves one empty slot.
        IEnumerable<Slot> WordsOf(ColumnDecision text, int index) => NamesIn(WordsColumn(index))
            .DefaultIfEmpty("(no common word)")
            .Select(word => new Slot($"{text.Name}: {word}", text));

        return
        [
            .. NumberSlots,
            .. NamesIn(IndicatorsColumn).Select(OfIndicator),
            .. NumberSlots.Concat(CategorySlots).Where(HasMissingFeature)
                .Select(slot => new Slot($"{slot.Column.Name} is missing", slot.Column)),
            .. Texts.SelectMany(WordsOf),
            .. Offset is null ? [] : new[] { Offset },
        ];
    }

    /// <summary>The schema to save with a model.</summary>
    public DataViewSchema Schema(Manifest manifest) => ViewColumn.SchemaOf(View(manifest, _ => null));

    /// <summary>The input columns. A file column without a reader is missing in every row.</summary>
    public List<ViewColumn> View(Manifest manifest, Func<ColumnDecision, ColumnReader?> readerOf)
    {
        var view = new List<ViewColumn>();
        void Add(ViewColumn column, Slot[] slots)
        {
            var annotations = new DataViewSchema.Annotations.Builder();
            if (slots.Length > 0)
                annotations.AddTexts(TextAnnotations.SlotNamesKind, [.. slots.Select(slot => slot.Name)]);
            if (view.Count == 0)
                manifest.AddTo(annotations);
            view.Add(column with { Annotations = annotations.ToAnnotations() });
        }

        void AddVector<T>(
            string name, PrimitiveDataViewType item, Slot[] slots, Func<Rows, Slot, ColumnReader?, T> read)
        {
            ColumnReader?[] readers = [.. slots.Select(slot => readerOf(slot.Column))];
            var type = new VectorDataViewType(item, slots.Length);
            if (slots.Length > 0)
                Add(ViewColumn.Vector(name, type, (rows, i) => read(rows, slots[i], readers[i])), slots);
        }

        AddVector(
            NumbersColumn, NumberDataViewType.Single, NumberSlots, (rows, _, from) => from?.Number(rows) ?? float.NaN);
        AddVector(CategoriesColumn, TextDataViewType.Instance, CategorySlots, (rows, slot, from) =>
            (from?.Category(rows, slot.Part) is { Length: > 0 } value ? $"{slot.Name}={value}" : "").AsMemory());
        foreach (var (from, index) in Texts.Select((text, index) => (readerOf(text), index)))
            Add(ViewColumn.Text(TextColumn(index), rows => from?.Text(rows) ?? ""), []);
        if (Offset is not null)
        {
            ColumnReader? from = readerOf(Offset.Column);
            Add(ViewColumn.Number(OffsetColumn, rows => from?.Number(rows) ?? float.NaN), []);
        }

        if (Strata is not null)
        {
            ColumnReader? from = readerOf(Strata);
            Add(ViewColumn.Text(StrataColumn, rows => from?.Category(rows, part: null) ?? ""), []);
        }

        return view;
    }

    public ColumnDecision[] Required(SavedModel model)
    {
        Slot[] features = Features(model.OutputSchema);
        IEnumerable<int> used = model.Reports.Count == 0
            ? Enumerable.Range(0, features.Length)
            : model.Reports.SelectMany(report => report.Coefficients).Select(each => each.Index).Order();
        ColumnDecision[] required = [.. used.Select(index => features[index].Column).Distinct()];
        return Strata is not null && model.Horizons.Length > 0 ? [.. required, Strata] : required;
    }

    public IReadOnlyList<ViewColumn> Bind(SavedModel model, ScoringFile file)
    {
        var known = Features(model.OutputSchema)
            .Skip(NumberSlots.Length)
            .Take(TextAnnotations.SlotNames(model.OutputSchema.GetColumnOrNull(IndicatorsColumn)).Length)
            .ToLookup(feature => feature.Column, feature => feature.Name[(feature.Column.Name.Length + 1)..]);
        ColumnReader Matching(ColumnReader reader, IEnumerable<string> values, string whenUnknown) =>
            reader with { Matcher = new CategoryMatcher(file.Survey, reader.Position, values, whenUnknown) };

        // A column that the model does not require is read as missing, whether the file has it or not.
        return View(model.Manifest, column => (column.Use, file.ReaderOf(column.Name)) switch
        {
            (ColumnUse.Categories, { } reader) => Matching(reader, known[column], "adds nothing to the prediction"),
            (ColumnUse.Strata, { } reader) => Matching(reader, model.Reports[0].Strata, "gets no survival probability"),
            var (_, reader) => reader,
        });
    }

    private static IEnumerable<Slot> SlotsOf(ColumnDecision column) => column.Use switch
    {
        ColumnUse.Date => column.DateParts!.Select(part =>
            new Slot($"{column.Name} ({(part == DatePart.Trend ? "days" : Json.Word(part))})", column, part)),
        ColumnUse.Exposure => [new Slot($"log({column.Name})", column)],
        _ => [new Slot(column.Name, column)],
    };
}
