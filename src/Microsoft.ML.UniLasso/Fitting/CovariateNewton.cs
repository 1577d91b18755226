using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families.Glm;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Fits the covariates by Newton's method with step halving. Unlike a path, this keeps the whole Hessian, which also
/// shows which covariates are redundant and which the data do not bound.
/// </summary>
internal sealed class CovariateNewton : IDisposable
{
    private const int MostSteps = 100, MostHalvings = 40;

    // Shares of the first loss: a gain that ends the fit, and the rounding of a float32 loss.
    private const double SmallestGain = 1e-13, LossNoise = 1e-6;

    // Shares of the Hessian's largest eigenvalue and of its diagonal, both a little above float32 rounding.
    private const double RankTolerance = 3e-7, Damping = 1e-6;

    // A coefficient whose variance has grown this much during the fit rests on rows that the fit has saturated.
    private const double UnboundedVariance = 1e4;

    private const int Ones = -1;

    private readonly Loss _loss;
    private readonly Workers _workers;
    private readonly RowScratch _scratch;
    private readonly RowVector _eta, _residual;
    private readonly RowVector[] _products;
    private readonly RowRange _rows;
    private readonly int[] _covariates;
    private List<Term> _terms = [];

    public CovariateNewton(FeatureMatrix features, int[] covariates, Response response, Workers workers)
    {
        (_covariates, _workers, _rows) = (covariates, workers, new RowRange(0, features.PaddedRows));
        _loss = response.Family.CreateLoss(response.Weights, response.Offsets);
        _scratch = new RowScratch(features.PaddedRows);
        (_eta, _residual, _products) = (_scratch.Rent(), _scratch.Rent(), _scratch.Rent(MatrixKernels.VectorsPerTile));
        if (_loss.HasIntercept)
        {
            _terms.Add(new Term(Ones, _scratch.Rent(), Mean: 0, Deviation: 1));
            _terms[0].Column.Span.Fill(1);
        }

        double[] values = new double[features.PaddedRows];
        foreach (int slot in covariates)
        {
            features.CopyColumn(slot, values);
            AddStandardised(slot, values, response.Weights);
        }
    }

    private RowVector[] Columns => [.. _terms.Select(term => term.Column)];

    public CovariateFit Fit()
    {
        if (_loss.IsDegenerate || _terms.Count == 0)
            return new CovariateFit(new LinearModel(_loss.Centre, [], []), [], []);

        double loss = Evaluate(Vector<double>.Build.Dense(_terms.Count)), firstLoss = loss;
        Matrix<double> first = DropRedundantTerms(Hessian()), hessian = first;
        Vector<double> coefficients = Vector<double>.Build.Dense(Math.Max(_terms.Count, 1));
        for (int iteration = 0; iteration < MostSteps && _terms.Count > 0; iteration++)
        {
            Vector<double> gradient = Gradient(), step = Factorise(hessian).Solve(gradient);
            double gain = gradient * step / 2, trial = Evaluate(coefficients + step);
            for (int halving = 0; halving < MostHalvings && !(trial <= loss + LossNoise * firstLoss); halving++)
            {
                step /= 2;
                trial = Evaluate(coefficients + step);
            }

            (coefficients, loss) = (coefficients + step, trial);
            if (!(gain > SmallestGain * firstLoss))
                break;
            hessian = _loss.IsQuadratic ? hessian : Hessian();
        }

        int[] redundant = [.. _covariates.Except(_terms.Select(term => term.Slot))];
        return new CovariateFit(ToModel(coefficients), redundant, Unbounded(first, hessian));
    }

    public void Dispose()
    {
        _loss.Dispose();
        _scratch.Dispose();
    }

    private Cholesky<double> Factorise(Matrix<double> hessian)
    {
        for (double damping = Damping; ; damping *= 10)
        {
            try
            {
                Vector<double> raise = damping * hessian.Diagonal() + _loss.UnpenalisedDamping + 1e-30;
                return (hessian + Matrix<double>.Build.DenseOfDiagonalVector(raise)).Cholesky();
            }
            catch (ArgumentException) when (damping < 1)
            {
                // Rounding left it indefinite. More damping slows the steps, but does not move their end.
            }
        }
    }

    private void AddStandardised(int slot, double[] values, double[] weights)
    {
        double mean = Gaussian.Mean(values, weights);
        VectorKernels.Affine(values, 1, -mean, values);
        double deviation = Math.Sqrt(VectorKernels.WeightedSquares(values, weights));
        if (deviation == 0)
            return;
        _terms.Add(new Term(slot, _scratch.Rent(), mean, deviation));
        VectorKernels.Narrow(values, 0, 1 / deviation, weights, _terms[^1].Column.Span);
    }

    /// <summary>
    /// For each direction in which the loss is flat, drops the last term that plays a clear part in it.
    /// </summary>
    private Matrix<double> DropRedundantTerms(Matrix<double> hessian)
    {
        Evd<double> eigen = hessian.Evd(Symmetricity.Symmetric);
        Vector<double> values = eigen.D.Diagonal();
        double least = RankTolerance * Math.Max(values.Maximum(), _loss.TotalCurvature);
        List<Vector<double>> flat = [.. eigen.EigenVectors.EnumerateColumns().Where((_, k) => values[k] < least)];
        var kept = Enumerable.Range(0, _terms.Count).ToList();
        while (flat.Count > 0)
        {
            double Part(int term) => flat.Max(direction => Math.Abs(direction[term]));
            double largest = kept.Max(Part);
            int dropped = kept.FindLast(term => Part(term) >= 0.1 * largest);
            Vector<double> pivot = flat.MaxBy(direction => Math.Abs(direction[dropped]))!;
            flat = [.. flat.Where(direction => !ReferenceEquals(direction, pivot))
                .Select(direction => direction - direction[dropped] / pivot[dropped] * pivot)];
            kept.Remove(dropped);
        }

        _terms = [.. kept.Select(term => _terms[term])];
        return Matrix<double>.Build.Dense(kept.Count, kept.Count, (row, column) => hessian[kept[row], kept[column]]);
    }

    private double Evaluate(Vector<double> coefficients)
    {
        _workers.ThrowIfCanceled();
        MatrixKernels.Combine(new Selection(Columns, [], _terms.Count), coefficients.AsArray(), _rows, _eta);
        return _loss.Evaluate(_eta, _residual, _rows);
    }

    /// <summary>Minus the gradient, at the last evaluation.</summary>
    private Vector<double> Gradient()
    {
        double[] gradient = new double[_terms.Count];
        MatrixKernels.Correlate(Columns, [_residual], _rows, gradient);
        return Vector<double>.Build.Dense(gradient);
    }

    private Matrix<double> Hessian()
    {
        _loss.HoldCurvature(_eta);
        RowVector[] columns = Columns;
        double[] entries = new double[columns.Length * columns.Length];
        for (int first = 0; first < columns.Length; first += _products.Length)
        {
            _workers.ThrowIfCanceled();
            int count = Math.Min(_products.Length, columns.Length - first);
            for (int k = 0; k < count; k++)
                _loss.ApplyCurvature(columns[first + k], _products[k]);
            MatrixKernels.Correlate(columns, _products.AsSpan(0, count), _rows, entries.AsSpan(first * columns.Length));
        }

        Matrix<double> hessian = Matrix<double>.Build.Dense(columns.Length, columns.Length, entries);
        return (hessian + hessian.Transpose()) / 2;
    }

    private int[] Unbounded(Matrix<double> first, Matrix<double> last)
    {
        if (ReferenceEquals(first, last))
            return [];
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(_terms.Count);
        Matrix<double> before = Factorise(first).Solve(identity), after = Factorise(last).Solve(identity);
        return [.. _terms.Select(term => term.Slot)
            .Where((slot, k) => slot != Ones && after[k, k] > UnboundedVariance * before[k, k])];
    }

    private LinearModel ToModel(Vector<double> coefficients)
    {
        double intercept = _loss.Centre;
        var slopes = new SortedList<int, double>();
        for (int k = 0; k < _terms.Count; k++)
        {
            double value = _loss.Scale * coefficients[k] / _terms[k].Deviation;
            intercept += _terms[k].Slot == Ones ? value : -value * _terms[k].Mean;
            if (_terms[k].Slot != Ones && value != 0)
                slopes.Add(_terms[k].Slot, value);
        }

        return new LinearModel(intercept, [.. slopes.Keys], [.. slopes.Values]);
    }

    /// <summary>A standardised covariate, or the column of ones.</summary>
    private sealed record Term(int Slot, RowVector Column, double Mean, double Deviation);
}
