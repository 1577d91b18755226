using System.Diagnostics.CodeAnalysis;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Microsoft.ML.Transforms.Text;
using Microsoft.ML.UniLasso.Cli.Models;
using static Microsoft.ML.Transforms.MissingValueReplacingEstimator;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// Makes the feature vector with stock transforms. The lists of categories and words, which use no label, come from all
/// rows, so that every fold has the same features; the means that replace missing numbers come from the fitted rows.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The chain's steps hold no resource, and live on in the model.")]
internal sealed class Featurizer : IEstimator<ITransformer>
{
    /// <summary>A word, or a column's missing cells, must be in this many rows to be a feature.</summary>
    public const int FewestRowsOfAFeature = 3;

    private const string FeaturesColumn = "Features";

    private readonly MLContext _ml;
    private readonly IDataView _data;
    private readonly List<string> _parts = [];
    private readonly EstimatorChain<ITransformer> _lastSteps = new();
    private EstimatorChain<ITransformer> _firstSteps = new();
    private TransformerChain<ITransformer> _fittedFirstSteps = new();

    public Featurizer(MLContext ml, ToolInputs inputs, IDataView data)
    {
        _ml = ml;
        _data = data;
        if (inputs.NumberSlots.Length > 0)
        {
            _parts.Add(ToolInputs.NumbersColumn);
            _lastSteps = _lastSteps.Append<ITransformer>(ml.Transforms.ReplaceMissingValues(
                ToolInputs.NumbersColumn, replacementMode: ReplacementMode.Mean));
        }

        if (inputs.CategorySlots.Length > 0)
            AddIndicators();
        if (inputs.NumberSlots.Any(ToolInputs.HasMissingFeature))
            AddMissingNumbers(inputs.NumberSlots);
        if (inputs.CategorySlots.Any(ToolInputs.HasMissingFeature))
            AddMissingCategories(inputs.CategorySlots);
        for (int i = 0; i < inputs.Texts.Length; i++)
            AddWords(ToolInputs.TextColumn(i), ToolInputs.WordsColumn(i));
        if (inputs.Offset is not null)
            _parts.Add(ToolInputs.OffsetColumn);
        _lastSteps = _lastSteps.Append<ITransformer>(ml.Transforms.Concatenate(FeaturesColumn, [.. _parts]));
        Features = inputs.Features(_fittedFirstSteps.GetOutputSchema(data.Schema));
    }

    public Slot[] Features { get; }

    /// <summary>The steps of a fitted pipeline that starts with this featurizer, but for the one that names.</summary>
    public static IEnumerable<ITransformer> StockSteps(ITransformer model) => model switch
    {
        CustomMappingTransformer<Row, Row> => [],
        IEnumerable<ITransformer> chain => chain.SelectMany(StockSteps),
        _ => [model],
    };

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        _lastSteps.GetOutputSchema(_firstSteps.GetOutputSchema(inputSchema));

    public ITransformer Fit(IDataView input)
    {
        var stock = _fittedFirstSteps.Append(_lastSteps.Fit(_fittedFirstSteps.Transform(input)));

        // Concatenation names a feature "Numbers.width". This unsaved step gives the trainer the user's names.
        string[] names = [.. Features.Select(feature => feature.Name)];
        SchemaDefinition named = Row.Definition(FeaturesColumn, names.Length);
        named[0].AddAnnotation(
            TextAnnotations.SlotNamesKind, TextAnnotations.ToVector(names), TextAnnotations.TypeOf(names));
        var naming = _ml.Transforms.CustomMapping<Row, Row>(
            (from, to) => from.Features.CopyTo(ref to.Features), null, outputSchemaDefinition: named);
        return stock.Append(naming.Fit(stock.Transform(input)));
    }

    private void Add(IEstimator<ITransformer> step, IDataView? rows = null)
    {
        _firstSteps = _firstSteps.Append(step);
        _fittedFirstSteps = _fittedFirstSteps.Append(step.Fit(rows ?? _fittedFirstSteps.Transform(_data)));
    }

    private void AddIndicators()
    {
        const string Part = ToolInputs.IndicatorsColumn;
        _parts.Add(Part);
        Add(_ml.Transforms.Conversion.MapValueToKey(
            Part, ToolInputs.CategoriesColumn, int.MaxValue, ValueToKeyMappingEstimator.KeyOrdinality.ByValue));
        Add(_ml.Transforms.Conversion.MapKeyToVector(Part, outputCountVector: true));
    }

    private void AddMissingNumbers(Slot[] slots)
    {
        const string Part = ToolInputs.MissingNumbersColumn;
        Add(_ml.Transforms.IndicateMissingValues(Part, ToolInputs.NumbersColumn));
        Add(_ml.Transforms.Conversion.ConvertType(Part));
        KeepMissingFeatures(Part, slots);
    }

    /// <summary>
    /// ML.NET has no step that marks empty text. But as a number it is 0, and "column=value" is NaN; so NaN becomes -1,
    /// and both are raised by 1.
    /// </summary>
    private void AddMissingCategories(Slot[] slots)
    {
        const string Part = ToolInputs.MissingCategoriesColumn;
        IDataView range = MadeUpRows(Part, [.. slots.Select(_ => -1f)], new float[slots.Length]);
        Add(_ml.Transforms.Conversion.ConvertType(Part, ToolInputs.CategoriesColumn));
        Add(_ml.Transforms.ReplaceMissingValues(Part, replacementMode: ReplacementMode.Minimum), range);
        Add(_ml.Transforms.NormalizeMinMax(Part, fixZero: false), range);
        KeepMissingFeatures(Part, slots);
    }

    /// <summary>
    /// ML.NET drops slots only by their counts, so it is shown a row that fills just the wanted ones.
    /// </summary>
    private void KeepMissingFeatures(string part, Slot[] slots)
    {
        _parts.Add(part);
        float[] wanted = [.. slots.Select(slot => ToolInputs.HasMissingFeature(slot) ? 1f : 0f)];
        Add(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnCount(part), MadeUpRows(part, wanted));
    }

    private IDataView MadeUpRows(string column, params float[][] rows) => _ml.Data.LoadFromEnumerable(
        rows.Select(values => new Row { Features = new VBuffer<float>(values.Length, values) }),
        Row.Definition(column, rows[0].Length));

    private void AddWords(string text, string part)
    {
        _parts.Add(part);
        var counts = new TextFeaturizingEstimator.Options
        {
            CharFeatureExtractor = null,
            WordFeatureExtractor = new WordBagEstimator.Options { NgramLength = 1 },
            KeepDiacritics = true,
            KeepPunctuations = false,
            Norm = TextFeaturizingEstimator.NormFunction.None,
        };
        Add(_ml.Transforms.Text.FeaturizeText(part, counts, text));
        Add(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnCount(part, count: FewestRowsOfAFeature));
    }

    private sealed class Row
    {
        public VBuffer<float> Features;

        public static SchemaDefinition Definition(string name, int length)
        {
            var definition = SchemaDefinition.Create(typeof(Row));
            definition[0].ColumnName = name;
            definition[0].ColumnType = new VectorDataViewType(NumberDataViewType.Single, length);
            return definition;
        }
    }
}
