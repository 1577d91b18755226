using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// The columns of stage 2, and the way back from them to the features. For a new row, column j stands for
/// Factors[j] × (x − x̄) + Shifts[j].
/// </summary>
internal sealed class Design(DesignSettings settings, FeatureSummary summary, ColumnStore columns) : IDisposable
{
    public DesignSettings Settings => settings;

    public FeatureSummary Summary => summary;

    public ColumnStore Columns => columns;

    /// <summary>Every column is left out until it is set.</summary>
    public Penalty Penalty { get; } = new(columns.ColumnCount);

    public double[] Factors { get; } = new double[columns.FeatureCount];

    public double[] Shifts { get; } = new double[columns.FeatureCount];

    /// <summary>The one linear model that a point of the path amounts to. Without an intercept, its score is 0 at the means.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public LinearModel Collapse(PathPoint point, Loss loss)
    {
        var features = new List<int>(point.Columns.Length);
        var values = new List<double>(point.Columns.Length);
        double intercept = loss.Centre;
        for (int k = 0; k < point.Columns.Length; k++)
        {
            int column = point.Columns[k];
            double theta = loss.Scale * point.Values[k];
            if (column == columns.Intercept)
            {
                intercept += theta;
                continue;
            }

            double value = theta * Factors[column];
            intercept += (loss.HasIntercept ? theta * Shifts[column] : 0) - value * summary.Means[column];
            if (value == 0)
                continue;
            features.Add(column);
            values.Add(value);
        }

        var model = new LinearModel(intercept, [.. features], [.. values]);
        Array.Sort(model.Indices, model.Values);
        return model;
    }

    public void Dispose() => columns.Dispose();
}
