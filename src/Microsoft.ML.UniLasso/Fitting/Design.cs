using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// The columns of stage 2 with their penalty, and the way back from them to the features. For a new row, column j
/// stands for Factors[j] × (x − x̄) + Shifts[j].
/// </summary>
internal sealed class Design : IDisposable
{
    public Design(DesignSettings settings, FeatureSummary summary, ColumnStore columns)
    {
        (Settings, Summary, Columns) = (settings, summary, columns);
        (Factors, Shifts) = (new double[columns.FeatureCount], new double[columns.FeatureCount]);
        Penalty = new Penalty(columns.ColumnCount);
        Penalty.SetFree(columns.Intercept);
    }

    public DesignSettings Settings { get; }

    public FeatureSummary Summary { get; }

    public ColumnStore Columns { get; }

    /// <summary>Every feature is left out until its column is set. See also <see cref="PenaltyFor"/>.</summary>
    public Penalty Penalty { get; }

    public double[] Factors { get; }

    public double[] Shifts { get; }

    /// <summary>Whether a feature's column is its leave-one-out fits, rather than a multiple of the feature.</summary>
    public bool HoldsLeaveOneOutFits(int feature) => Settings.LeaveOneOut && !IsCovariate(feature);

    /// <summary>
    /// A column's slope in its feature, before it is scaled. Plain fits leave its size to the penalty.
    /// </summary>
    public double ColumnSlope(int feature) => Settings.IsLasso || IsCovariate(feature) ? 1
        : Settings.LeaveOneOut ? Summary.Slopes[feature]
        : Math.Sign(Summary.Slopes[feature]);

    /// <summary>
    /// Notes that a column is stored as (values − centre) / spread, and sets its penalty. Returns false if it has
    /// nothing to fit with, and so need not be stored. Threads may set different columns at once.
    /// </summary>
    public bool SetColumn(int feature, double centre, double spread)
    {
        double slope = ColumnSlope(feature);
        double unit = !Settings.UseMagnitude || IsCovariate(feature) ? Math.Abs(slope) * Summary.Deviations[feature]
            : Settings.LeaveOneOut ? 1
            : 1 / Math.Abs(Summary.Slopes[feature]);
        double weight = unit / spread;
        if (!(weight is > 0 and < double.PositiveInfinity))
            return false;

        (Factors[feature], Shifts[feature]) = (slope / spread, -centre / spread);
        if (IsCovariate(feature))
        {
            Penalty.SetFree(feature);
            return true;
        }

        double factor = Settings.Roles.PenaltyFactor(feature), ratio = Settings.L1Ratio;
        Penalty.Set(feature, factor * ratio * weight, Settings.NonNegative, factor * (1 - ratio) * weight * weight);
        return true;
    }

    /// <summary>This design's penalty, or a fold's version of it, as it applies to a loss.</summary>
    public Penalty PenaltyFor(Loss loss, Penalty penalty)
    {
        // The weights θ of one-feature fits have no unit, so standardising the label must leave their ridge as it is.
        bool rescalesRidge = Settings.L1Ratio < 1 && Settings.UseMagnitude;
        if (loss.HasIntercept && !rescalesRidge)
            return penalty;

        penalty = penalty.Copy();
        if (!loss.HasIntercept)
            penalty.LeaveOut(Columns.Intercept);
        if (rescalesRidge)
            TensorPrimitives.Multiply(penalty.Ridge, loss.Scale, penalty.Ridge);
        return penalty;
    }

    /// <summary>
    /// The one linear model that a point amounts to. Without an intercept, its score is 0 at the means.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public LinearModel Collapse(PathPoint point, PathRecord record)
    {
        var features = new List<int>(point.Columns.Length);
        var values = new List<double>(point.Columns.Length);
        double intercept = record.Centre;
        for (int k = 0; k < point.Columns.Length; k++)
        {
            int column = point.Columns[k];
            double theta = record.Scale * point.Values[k];
            if (column == Columns.Intercept)
            {
                intercept += theta;
                continue;
            }

            double value = theta * Factors[column];
            intercept += (record.HasIntercept ? theta * Shifts[column] : 0) - value * Summary.Means[column];
            if (value == 0)
                continue;
            features.Add(column);
            values.Add(value);
        }

        var model = new LinearModel(intercept, [.. features], [.. values]);
        Array.Sort(model.Indices, model.Values);
        return model;
    }

    public void Dispose() => Columns.Dispose();

    private bool IsCovariate(int feature) => Summary.Statuses[feature] == FeatureStatus.Covariate;
}
