using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Persistence;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>Schema propagation, which a pipeline runs before it fits anything.</summary>
internal static class TrainerSchema
{
    /// <summary>
    /// Checks the input as a fit would, and borrows the output from a stock trainer: a column's shape has no public
    /// constructor.
    /// </summary>
    public static SchemaShape Propagate(SchemaShape inputSchema, TrainingRequest request, MLContext ml)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        var example = new DataViewSchema.Builder();
        foreach (SchemaShape.Column column in inputSchema)
            example.AddColumn(column.Name, ExampleType(column));
        var columns = new TrainingColumns(example.ToSchema(), request);

        string label = columns.Label.Name, features = columns.Features.Name;
        IEstimator<ITransformer> stock = request switch
        {
            { IsMulticlass: true } => ml.MulticlassClassification.Trainers.SdcaMaximumEntropy(label, features),
            { Family: UniLassoFamily.Binomial } =>
                ml.BinaryClassification.Trainers.SdcaLogisticRegression(label, features),
            _ => ml.Regression.Trainers.Sdca(label, features),
        };
        SchemaShape output = stock.GetOutputSchema(inputSchema);
        return request.Horizons.Length == 0
            ? output
            : ml.Transforms.Concatenate(HorizonSteps.OutputColumn, "Score").GetOutputSchema(output);
    }

    /// <summary>A shape has no sizes. All that counts is whether a vector of Single has one.</summary>
    private static DataViewType ExampleType(SchemaShape.Column column)
    {
        DataViewType item = column.IsKey ? new KeyDataViewType(column.ItemType.RawType, 1) : column.ItemType;
        return column.Kind == VectorKind.Scalar
            ? item
            : new VectorDataViewType((PrimitiveDataViewType)item,
                column.Kind == VectorKind.Vector && item == NumberDataViewType.Single ? 1 : 0);
    }
}
