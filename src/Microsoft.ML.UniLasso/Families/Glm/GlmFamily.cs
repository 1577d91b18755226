using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>A family whose loss is a sum over rows, with the canonical link.</summary>
internal abstract class GlmFamily(double[] labels) : Family
{
    public double[] Labels => labels;

    public abstract double Link(double mean);

    /// <summary>The mean at each η, and its derivative.</summary>
    public abstract void Moments(ReadOnlySpan<double> eta, Span<double> means, Span<double> variances);

    public override FoldScorer CreateScorer(Folds folds, int fold, double[] weights, CrossValidationMetric metric)
    {
        RowRange rows = folds.Extent(fold).Padded;
        double[] w = folds.Only(fold, weights, rows), y = labels[rows.Start..rows.End];
        double[] scratch = new double[rows.Length];
        double total = VectorKernels.Sum(w);
        if (metric == CrossValidationMetric.AreaUnderRocCurve)
        {
            // The area is the concordance of a survival study in which the positive rows fail first.
            double[] times = Array.ConvertAll(y, label => 1 - label);
            bool[] events = Array.ConvertAll(y, label => label == 1);
            bool isDefined = !double.IsNaN(Concordance.Harrell(times, events, y, w));
            return new FoldScorer(
                rows, isDefined ? total : 0, scores => 1 - Concordance.Harrell(times, events, scores, w));
        }

        return new FoldScorer(rows, total, scores =>
        {
            RowErrors(metric, scores, y, scratch);
            return VectorKernels.Dot(scores, w) / total;
        });
    }

    /// <summary>Replaces each score by its row's deviance.</summary>
    protected abstract void Deviances(Span<double> scores, ReadOnlySpan<double> y, Span<double> scratch);

    private void RowErrors(CrossValidationMetric metric, double[] scores, double[] y, double[] scratch)
    {
        if (metric == CrossValidationMetric.Deviance)
        {
            Deviances(scores, y, scratch);
        }
        else if (metric == CrossValidationMetric.AbsoluteError)
        {
            Moments(scores, scores, scratch);
            for (int i = 0; i < scores.Length; i++)
                scores[i] = Math.Abs(scores[i] - y[i]);
        }
        else
        {
            for (int i = 0; i < scores.Length; i++)
                scores[i] = (scores[i] > 0) == (y[i] == 1) ? 0 : 1;
        }
    }
}
