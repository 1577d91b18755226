using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.ExampleReports;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class StockTransformerTests
{
    [Theory]
    [InlineData(new int[0], new double[0], 5)]
    [InlineData(new[] { 1 }, new[] { 2.0 }, 25)]
    [InlineData(new[] { 0, 1, 2 }, new[] { 1.0, 2, 3 }, 326)]
    public void EmptySparseAndFullWeightsScore(int[] indices, double[] values, double score) =>
        Assert.Equal([score], Scoring.Values(Scoring.Reload(Transformer(Linear(5, indices, values))).Transform(Rows([1, 10, 100])), "Score"));

    [Fact]
    public void OnlyAMissingFeatureThatWasSelectedSpoilsTheScore()
    {
        ITransformer model = Transformer(Linear(5, [1], [2]));
        IDataView rows = Rows([float.NaN, 1, 0], [0, float.NaN, 0]);

        Assert.Equal([7, double.NaN], Scoring.Values(model.Transform(rows), "Score"));
        Assert.Equal([double.NaN, double.NaN], Scoring.Onnx(model, rows, "Score")["Score"]);
    }

    [Theory]
    [InlineData(0, 1e40, "'age' is too large")]
    [InlineData(0, 1e-50, "'age' is too small")]
    [InlineData(0, 1e-43, "'age' is too small")]
    [InlineData(1e40, 1, "intercept is too large")]
    public void ANumberBeyondFloatIsNamed(double intercept, double coefficient, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidOperationException>(() => Transformer(Linear(intercept, [0], [coefficient]))).Message);

    [Fact]
    public void AnUnderflowThatChangesNoScoreIsAllowed() =>
        Assert.Equal([6], Scoring.Values(Transformer(Linear(0, [0, 1], [1e-50, 2])).Transform(Rows([1, 3, 0])), "Score"));

    [Fact]
    public void FeaturesMayHaveSeveralDimensions()
    {
        var schema = SchemaDefinition.Create(typeof(Patient));
        schema[nameof(Patient.Labs)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, 2, 2);
        IDataView data = TrainerCase.Ml.Data.LoadFromEnumerable(TrainerCase.Rows, schema);

        ITransformer model = Scoring.Reload(TrainerCase.Ml.Regression.Trainers.UniLasso("Response", "Labs").Fit(data));

        Assert.NotNull(model.GetOutputSchema(data.Schema).GetColumnOrNull("Score"));
        Assert.Contains(model.GetUniLassoReport().Coefficients, coefficient => coefficient.Name == "Labs[0]");
    }
}
