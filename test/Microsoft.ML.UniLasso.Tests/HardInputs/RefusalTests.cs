using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Data that cannot be fitted gets an error with the column, the cause and the remedy.</summary>
public sealed class RefusalTests
{
    public static TheoryData<string> All => Variant.Of();

    public static TheoryData<string> Classifiers => Variant.Of("binary", "multiclass");

    public static TheoryData<string> Counts => Variant.Of("poisson");

    public static TheoryData<string> Survival => Variant.Of("survival");

    public static TheoryData<string> NumericLabels => Variant.Of("regression", "poisson", "survival");

    [Theory, MemberData(nameof(All))]
    public void NoRows(string name)
    {
        AssertRefused(name, data => data.Take([]), "no usable rows.*'Features'.*is empty");
        AssertRefused(name, data => data with { Weights = new float[data.RowCount] }, "no usable rows.*'Weight' is 0 in every row");
    }

    [Theory, MemberData(nameof(NumericLabels))]
    public void NoLabels(string name) =>
        AssertRefused(name, data => data with { Y = [.. data.Y.Select(_ => float.NaN)] }, "no usable rows.*'Y' is missing in every row");

    [Theory, MemberData(nameof(Classifiers))]
    public void OneClass(string name)
    {
        string message = $"'{new Variant(name).LabelColumn}' has only one class.*at least two";
        AssertRefused(name, data => data with { Y = new float[data.RowCount] }, message);
        AssertRefused(name, data => data with { Weights = data.Y }, message);
    }

    [Theory, MemberData(nameof(All))]
    public void ANegativeOrNonFiniteWeight(string name) => Assert.All([-1, float.NaN, float.PositiveInfinity], weight =>
        AssertRefused(name, data => data with { Weights = [.. data.Y.Select((_, row) => row == 7 ? weight : 1)] },
            "'Weight' is .* in row 7.*finite and not negative"));

    [Theory, MemberData(nameof(All))]
    public void MoreThanHalfTheRowsLostToMissingFeatures(string name) => AssertRefused(name,
        data => data.WithFeatures((x, row) => [x[0], row < 5 ? float.NaN : x[1], x[2], row < 41 ? float.NaN : x[3]]),
        @"41 of 80 rows, more than half.*'Features\[3\]' \(41\), 'Features\[1\]' \(5\).*ReplaceMissingValues");

    [Theory, MemberData(nameof(All))]
    public void OneFoldAlone(string name) => AssertRefused(name, data => data.WithFolds(1), "'Fold' has the same value in every usable row.*CrossValidation");

    [Theory, InlineData(1e25f, "small"), InlineData(1e-25f, "large")]
    public void UnitsThatPutACoefficientBeyondFloat32(float scale, string size) => AssertRefused("regression/unilasso",
        data => data.WithFeature(0, row => data.X[row][0] * scale) with { Y = [.. data.Y.Select(y => y / scale)] },
        $@"'Features\[0\]' is too {size}.*Rescale");

    [Theory, MemberData(nameof(Counts))]
    public void ANegativeCountOrNoneAboveZero(string name)
    {
        AssertRefused(name, data => data with { Y = [.. data.Y[..7], -2, .. data.Y[8..]] }, "'Y' is -2 in row 7.*count cannot be negative");
        AssertRefused(name, data => data with { Y = new float[data.RowCount] }, "'Y' is 0 in every usable row");
    }

    [Theory, MemberData(nameof(Survival))]
    public void ANegativeTimeOrNoEvents(string name)
    {
        AssertRefused(name, data => data with { Y = [.. data.Y[..7], -0.5f, .. data.Y[8..]] }, "'Y' is -0.5 in row 7.*time cannot be negative");
        AssertRefused(name, data => data with { Events = new bool[data.RowCount] }, "no events.*'Flag'.*True .* means that the event happened");
    }

    [Theory, MemberData(nameof(All))]
    public void AFeatureColumnOfTheWrongShape(string name)
    {
        AssertMistyped(name, options => options.FeatureColumnName = "Ragged", "'Ragged'.*known size.*VectorType");
        AssertMistyped(name, options => options.FeatureColumnName = "Doubles", "'Doubles'.*vector of Single.*ConvertType");
        AssertMistyped(name, options => options.FeatureColumnName = "Y", "'Y'.*vector of Single.*Concatenate");
        AssertRefused(name, data => data with { X = [.. data.X[..7], [1, 2], .. data.X[8..]] }, "'Features' has 2 values in row 7");
    }

    [Theory]
    [InlineData("regression", "Y", "must be Single.*ConvertType")]
    [InlineData("poisson", "Y", "must be Single.*ConvertType")]
    [InlineData("binary", "Flag", "must be Boolean.*ConvertType")]
    [InlineData("multiclass", "Label", "must be a key.*MapValueToKey")]
    [InlineData("survival", "Y", "must be Single.*ConvertType")]
    [InlineData("survival", "Flag", "must be Boolean.*ConvertType")]
    public void ALabelOfTheWrongType(string task, string column, string remedy) =>
        AssertMistyped(task + "/unilasso", configure: null, $"'{column}' is String.*{remedy}", textColumn: column);

    private static void AssertRefused(string name, Func<Dataset, Dataset> spoil, string message)
    {
        var variant = new Variant(name);
        Dataset data = spoil(variant.Simulate());
        Assert.Matches(message, Assert.Throws<InvalidOperationException>(() => variant.Fit(data)).Message);
    }

    /// <summary>A pipeline must refuse before it reads a row, as the trainer alone does.</summary>
    private static void AssertMistyped(string name, Action<UniLassoOptions>? configure, string message, string textColumn = "Unused")
    {
        MLContext ml = TrainerCase.Ml;
        IDataView rows = ml.Data.LoadFromEnumerable(Array.Empty<Row>());
        var variant = new Variant(name);
        var copy = ml.Transforms.CopyColumns(textColumn, nameof(Row.Text));
        IEstimator<ITransformer> trainer = variant.Trainer(new Dataset(variant.Family, [], []), configure);

        Assert.Matches(message, Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Fit(copy.Fit(rows).Transform(rows))).Message);
        Assert.Matches(message, Assert.Throws<ArgumentOutOfRangeException>(() => copy.Append(trainer).Fit(rows)).Message);
    }

    private sealed record Row([property: VectorType(2)] float[] Features, float[] Ragged, [property: VectorType(2)] double[] Doubles, string Text,
        float Y, bool Flag, [property: KeyType(2)] uint Label);
}
