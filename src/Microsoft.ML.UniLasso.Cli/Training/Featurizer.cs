using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// Imputes the numbers and one-hot encodes the categories with stock transforms. Concatenation would name a feature
/// "Numbers.width", so a last step gives the trainer the user's own names. It changes no value, and is not saved.
/// </summary>
internal sealed class Featurizer : IEstimator<ITransformer>
{
    private const string Features = "Features";

    private readonly MLContext _ml;
    private readonly ToolInputs _inputs;
    private readonly EstimatorChain<ITransformer> _stock = new();

    public Featurizer(MLContext ml, ToolInputs inputs)
    {
        _ml = ml;
        _inputs = inputs;
        var parts = new List<string>();
        if (inputs.Numeric.Length > 0)
        {
            parts.Add(ToolInputs.NumbersColumn);
            _stock = _stock.Append<ITransformer>(
                ml.Transforms.ReplaceMissingValues(ToolInputs.NumbersColumn, replacementMode: MissingValueReplacingEstimator.ReplacementMode.Mean));
        }

        if (inputs.Categorical.Length > 0)
        {
            parts.Add(ToolInputs.IndicatorsColumn);
            _stock = _stock
                .Append(ml.Transforms.Conversion.MapValueToKey(
                    ToolInputs.IndicatorsColumn, ToolInputs.CategoriesColumn, int.MaxValue, ValueToKeyMappingEstimator.KeyOrdinality.ByValue))
                .Append<ITransformer>(ml.Transforms.Conversion.MapKeyToVector(ToolInputs.IndicatorsColumn, outputCountVector: true));
        }

        _stock = _stock.Append<ITransformer>(ml.Transforms.Concatenate(Features, [.. parts]));
    }

    /// <summary>The steps of a fitted pipeline that starts with this featurizer, without the one that only gives names.</summary>
    public static IEnumerable<ITransformer> StockSteps(ITransformer model) => model switch
    {
        CustomMappingTransformer<Row, Row> => [],
        IEnumerable<ITransformer> chain => chain.SelectMany(StockSteps),
        _ => [model],
    };

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _stock.GetOutputSchema(inputSchema);

    public ITransformer Fit(IDataView input)
    {
        var stock = _stock.Fit(input);
        var featurized = stock.Transform(input);
        string[] names = [.. _inputs.Numeric, .. ToolInputs.KnownCategories(featurized.Schema)];

        var named = SchemaDefinition.Create(typeof(Row));
        named[Features].ColumnType = new VectorDataViewType(NumberDataViewType.Single, names.Length);
        named[Features].AddAnnotation(TextAnnotations.SlotNamesKind, TextAnnotations.ToVector(names), TextAnnotations.TypeOf(names));
        var naming = _ml.Transforms.CustomMapping<Row, Row>((from, to) => from.Features.CopyTo(ref to.Features), null, outputSchemaDefinition: named);
        return stock.Append(naming.Fit(featurized));
    }

    private sealed class Row
    {
        public VBuffer<float> Features;
    }
}
