using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Held-out scores that rows can be ordered by, for folds that share stage 1. A leave-one-out fit falls as its row's
/// label rises, so it puts rows with equal features in exactly the wrong order. Here one linear model scores all of a
/// fold's rows: the fold's own, with each slope scaled by how it changes, to first order, without those rows.
/// </summary>
internal sealed class RankingScores
{
    private const int InspectedRows = 256, ProbedRows = 4;
    private const int FewFeatures = 8, RowsPerFeature = 25;

    private readonly LabelProblem _problem;
    private readonly Folds _folds;
    private readonly WorkingResponse _working;
    private readonly double[] _weightOfFold, _residualOfFold, _column;

    /// <param name="problem">The label, with its stage 1.</param>
    /// <param name="baseline">The model that stage 1 starts from, with any offset.</param>
    public RankingScores(LabelProblem problem, LinearModel baseline)
    {
        (_problem, _folds) = (problem, problem.AllRows.Folds);
        _working = WorkingResponse.At(
            problem.AllRows.Family, problem.AllRows.Weights, problem.Features.Score(baseline));
        _column = new double[problem.Features.PaddedRows];
        Array.Fill(_column, 1);
        Sums[] ofOnes = SumByFold(_column);
        _weightOfFold = Array.ConvertAll(ofOnes, sums => sums.Weighted);
        _residualOfFold = Array.ConvertAll(ofOnes, sums => sums.Residual);
    }

    /// <summary>
    /// Whether some feature repeats its values, in which case the features must outlive the fit. A regression only
    /// orders its rows for a plot, which is not worth a second copy of a large matrix.
    /// </summary>
    public static bool MayBeNeeded(LabelProblem problem)
    {
        if (!problem.Settings.LeaveOneOut || problem.AllRows.Folds.Count == 0)
            return false;
        bool comparesPairs = problem.Context.Request.Family is UniLassoFamily.Binomial or UniLassoFamily.Cox;
        return problem.Features is DenseFeatures dense
            ? (comparesPairs || problem.HasRoomForDesigns(2)) && RepeatsValues(dense)
            : problem.Features is SparseFeatures;
    }

    /// <summary>
    /// Whether the model is small. The shared stage 1 also guided each fold's choice of features, which would flatter
    /// these scores in a large one; and that has few ties.
    /// </summary>
    public static bool Suit(LabelProblem problem, FittedPath path) =>
        path.Selected.Indices.Length - problem.Settings.Roles.Covariates.Length
        <= Math.Max(FewFeatures, problem.Response.RowCount / RowsPerFeature);

    /// <summary>The scores of the <see cref="HeldOutRows"/>, with the offset.</summary>
    public double[] Of(FittedPath path, HeldOutRows heldOut)
    {
        var ratios = new Dictionary<int, double[]>();
        double[] means = _problem.Settings.FullData!.Means;
        return heldOut.Gather((fold, rows) =>
        {
            _problem.Context.Workers.ThrowIfCanceled();
            (double intercept, int[] features, double[] shared) = path.FoldModels[fold];
            double[] values = [.. shared], scores = new double[rows.Length];
            for (int k = 0; k < features.Length; k++)
            {
                int feature = features[k];
                if (_problem.Settings.Roles.IsCovariate(feature))
                    continue;
                if (!ratios.ContainsKey(feature))
                    ratios[feature] = SlopeRatios(feature);
                values[k] *= ratios[feature][fold];
                intercept -= (values[k] - shared[k]) * means[feature];
            }

            _problem.AllRows.Score(_problem.Features, new LinearModel(intercept, features, values), rows, scores);
            return scores;
        });
    }

    /// <summary>Whether some feature's first few values recur, more often than those of a measurement would.</summary>
    private static bool RepeatsValues(DenseFeatures features)
    {
        int rows = Math.Min(InspectedRows, features.RowCount), probes = Math.Min(ProbedRows, rows);
        for (int feature = 0; feature < features.FeatureCount; feature++)
        {
            Span<float> column = features.Matrix.Column(feature, features.PaddedRows).Span[..rows];
            Span<int> values = MemoryMarshal.Cast<float, int>(column);
            int repeats = 0;
            foreach (int value in values[..probes])
                repeats += values.Count(value) - 1;
            if (repeats >= probes)
                return true;
        }

        return false;
    }

    /// <summary>For each fold, the slope of the working response without it over that on all rows.</summary>
    private double[] SlopeRatios(int feature)
    {
        Sums[] sums;
        if (_problem.Features is SparseFeatures sparse)
        {
            sums = SumByFold(sparse.Column(feature));
        }
        else
        {
            _problem.Features.CopyColumn(feature, _column);
            sums = SumByFold(_column);
        }

        double all = SlopeWithout(sums, fold: -1);
        double[] ratios = new double[sums.Length];
        for (int fold = 0; fold < ratios.Length; fold++)
            ratios[fold] = all == 0 ? 1 : SlopeWithout(sums, fold) / all;
        return ratios;
    }

    private double SlopeWithout(Sums[] sums, int fold)
    {
        double weight = 0, residual = 0;
        Sums x = default;
        for (int other = 0; other < sums.Length; other++)
        {
            if (other == fold)
                continue;
            weight += _weightOfFold[other];
            residual += _residualOfFold[other];
            x.Weighted += sums[other].Weighted;
            x.Squared += sums[other].Squared;
            x.Residual += sums[other].Residual;
        }

        double mean = x.Weighted / weight, spread = x.Squared - mean * x.Weighted;
        return spread > 1e-13 * x.Squared ? (x.Residual - mean * residual) / spread : 0;
    }

    [MethodImpl(Jit.InnerLoop)]
    private Sums[] SumByFold(double[] column)
    {
        var sums = new Sums[_folds.Count];
        for (int row = 0; row < _problem.Features.RowCount; row++)
            Add(sums, row, column[row]);
        return sums;
    }

    [MethodImpl(Jit.InnerLoop)]
    private Sums[] SumByFold(SparseVector column)
    {
        var sums = new Sums[_folds.Count];
        for (int k = 0; k < column.Count; k++)
            Add(sums, column.Indices[k], column.Values[k]);
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Sums[] sums, int row, double x)
    {
        double weight = _working.Weights[row], residual = _working.Residuals[row];
        if (_folds.Shares is not { } shares)
        {
            sums[_folds.OfRow[row]].Add(x, weight, residual);
            return;
        }

        for (int fold = 0; fold < sums.Length; fold++)
            sums[fold].Add(x, shares[fold][row] * weight, shares[fold][row] * residual);
    }

    /// <summary>Σ v x, Σ v x² and Σ v z x, for working weights v and working residuals z.</summary>
    private struct Sums
    {
        public double Weighted, Squared, Residual;

        public void Add(double x, double weight, double residual)
        {
            Weighted += weight * x;
            Squared += weight * x * x;
            Residual += residual * x;
        }
    }
}
