using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.RightAnswer;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Keys with four classes, of which the second has few rows or none.</summary>
public sealed class AwkwardClassTests
{
    private static readonly Dataset s_rows = new Variant("multiclass/unilasso").Simulate();

    public static TheoryData<string> Multiclass => Variant.Of("multiclass");

    [Theory, MemberData(nameof(Multiclass))]
    public void AClassWithoutRowsIsNeverPredicted(string name)
    {
        (IReadOnlyList<UniLassoReport> reports, IDataView scored) = Fit(name, Usual);

        Assert.Empty(reports[1].Coefficients);
        AssertWarns(reports[1], "no training rows");
        Assert.All(scored.GetColumn<float[]>("Score"), probabilities => Assert.InRange(probabilities[1], 0, 1e-4));
        AssertLearnsTheOtherClasses(reports, scored, Usual);
    }

    [Theory, MemberData(nameof(Multiclass))]
    public void AClassWithOneRow(string name)
    {
        static uint Key(int row) => row == 7 ? 2 : Usual(row);

        (IReadOnlyList<UniLassoReport> reports, IDataView scored) = Fit(name, Key);

        Assert.Equal(Math.Log(1.0 / 79), reports[1].Path[0].Intercept, 1e-6);
        AssertWarns(reports[1], "Only 1 row");
        AssertLearnsTheOtherClasses(reports, scored, Key);
    }

    [Theory, MemberData(nameof(Multiclass))]
    public void RowsWithAMissingKeyAreSkippedAndCounted(string name)
    {
        IReadOnlyList<UniLassoReport> reports = Fit(name, row => row < 6 ? 0 : Usual(row)).Reports;

        Assert.All(reports, report => Assert.Equal((74, 6), (report.RowCount, report.SkippedRowCount)));
        AssertOptimal(Against(1, Usual).Take(Enumerable.Range(6, 74)), reports[0]);
        AssertWarns(reports[0], "Skipped 6 row.*'Label' is missing");
    }

    private static uint Usual(int row) => (s_rows.X[row][0] + (0.5 * MathF.Sin(row))) switch { < -0.5 => 1, > 0.5 => 4, _ => 3 };

    private static Dataset Against(uint key, Func<int, uint> keyOf) => s_rows with { Y = [.. s_rows.Y.Select((_, row) => keyOf(row) == key ? 1f : 0)] };

    private static void AssertLearnsTheOtherClasses(IReadOnlyList<UniLassoReport> reports, IDataView scored, Func<int, uint> keyOf)
    {
        Assert.All(new uint[] { 1, 3, 4 }, key => AssertOptimal(Against(key, keyOf), reports[(int)key - 1]));
        Assert.All(scored.GetColumn<float[]>("Score"), probabilities => Assert.Equal(1, probabilities.Sum(), 1e-5));
        Scoring.AssertClose(Scoring.Expected(reports, scored, "PredictedLabel"), Scoring.Values(scored, "PredictedLabel"));
    }

    private static (IReadOnlyList<UniLassoReport> Reports, IDataView Scored) Fit(string name, Func<int, uint> keyOf)
    {
        // The loader counts keys from 0, and reads one that is out of range as missing.
        IDataView view = TrainerCase.Ml.Data.LoadFromEnumerable(s_rows.X.Select((x, row) => new Row(x, unchecked(keyOf(row) - 1))));
        ITransformer model = Scoring.Reload(new Variant(name)
            .Trainer(s_rows with { Folds = null }, options => ((UniLassoMulticlassTrainer.Options)options).UseProbabilities = true).Fit(view));
        return (model.GetUniLassoReports(), model.Transform(view));
    }

    private sealed record Row([property: VectorType(4)] float[] Features, [property: KeyType(4)] uint Label);
}
