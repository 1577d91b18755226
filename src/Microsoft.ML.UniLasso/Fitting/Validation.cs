using System.Diagnostics;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>A way to get the held-out errors of a path, as that grows.</summary>
internal abstract class Validation : IDisposable
{
    public abstract IEnumerable<FoldErrors?> Errors { get; }

    /// <summary>The fits that it makes beside the full-data one.</summary>
    public abstract IEnumerable<PathRecord> Records { get; }

    /// <summary>Brings the errors up to the end of this grid, which the full-data fit has reached.</summary>
    public abstract void CatchUp(double[] foldLambdas);

    /// <summary>The model that scored a fold's rows at one point, without the offset.</summary>
    public abstract LinearModel Model(int fold, int index);

    /// <summary>Its scores on some padded rows, with the offset.</summary>
    public abstract double[] Scores(int fold, int index, RowRange rows);

    public virtual void Dispose()
    {
    }
}

/// <summary>
/// The paper's cross-validation: the folds share the columns of all rows, and move with the full-data fit.
/// </summary>
internal sealed class SecondStage(StageTwo path) : Validation
{
    public override IEnumerable<FoldErrors?> Errors => path.Folds.Select(fold => fold.HeldOut);

    public override IEnumerable<PathRecord> Records => path.Folds;

    public override void CatchUp(double[] foldLambdas) =>
        Debug.Assert(path.Folds[0].Points.Count == foldLambdas.Length);

    public override LinearModel Model(int fold, int index) => path.FoldModel(fold, index);

    public override double[] Scores(int fold, int index, RowRange rows) => path.FoldScores(fold, index, rows);
}

/// <summary>Scores the held-out rows as new rows would be: from their features, by a collapsed model.</summary>
internal abstract class CollapsedValidation(FeatureMatrix features, Response response) : Validation
{
    public override double[] Scores(int fold, int index, RowRange rows)
    {
        double[] scores = new double[rows.Length];
        response.Score(features, Model(fold, index), rows, scores);
        return scores;
    }
}
