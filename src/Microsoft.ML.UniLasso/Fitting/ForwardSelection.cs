using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>A least-squares fit of the working residual on some columns.</summary>
/// <param name="Changes">The change in each row's score, had that row been left out.</param>
/// <param name="Optimism">The deviance that choosing the best of many columns would gain by chance.</param>
/// <param name="ChanceGain">The deviance that one column gains by chance, on average.</param>
internal sealed record FreeFit(double[] Changes, double Optimism, double ChanceGain);

/// <summary>
/// Weighted least squares of a working residual, by forward selection. Each added column is made orthogonal to the
/// earlier ones (Gram and Schmidt), so a feature that matters only given others shows once those are in.
/// </summary>
internal sealed class ForwardSelection : IDisposable
{
    private const int MostStartingColumns = 60, MostAddedColumns = 40;

    // Two columns may matter only together, so the search goes on for this many past the best set.
    private const int Patience = 6;

    // A column of which the added ones leave less than this share is float32 rounding.
    private const double Dependent = 1e-4;

    private readonly Design _design;
    private readonly ColumnStore _store;
    private readonly int[] _candidates;
    private readonly RowScratch _scratch;
    private readonly RowVector _weights, _expanded, _projection;
    private readonly double[] _residuals, _fits, _leverages;
    private readonly double _totalWeight;

    // The orthonormal columns so far, each times the weights, and the residual's coefficient on each.
    private readonly List<RowVector> _basis = [], _weightedBasis = [];
    private readonly List<double> _coefficients = [];

    // For each candidate: its squared length, and of what the basis leaves of it, that and its product with the
    // residual.
    private readonly double[] _squares, _squaresLeft, _products;
    private int _projected;

    /// <param name="design">Standardised columns.</param>
    /// <param name="weights">The working weights v.</param>
    /// <param name="residuals">v times the working residual. It is used up.</param>
    public ForwardSelection(Design design, double[] weights, double[] residuals)
    {
        (_design, _store, _residuals) = (design, design.Columns, residuals);
        _candidates = design.Summary.Where(feature => !design.Penalty.IsLeftOut(feature));
        _scratch = new RowScratch(weights.Length);
        (_weights, _expanded, _projection) = (_scratch.RentCopy(weights), _scratch.Rent(), _scratch.Rent());
        (_fits, _leverages, _totalWeight) = (new double[weights.Length], new double[weights.Length], weights.Sum());
        (_squares, _squaresLeft) = (new double[_candidates.Length], new double[_candidates.Length]);
        _products = new double[_candidates.Length];
    }

    /// <summary>The number of rows that each row stands for.</summary>
    public required double[] CountedRows { get; init; }

    /// <summary>Rows of one group are not independent, so chance gains more among them.</summary>
    public required double RowsPerGroup { get; init; }

    /// <summary>What the likelihood itself says that chance gains. Saturated residuals would say less.</summary>
    public required double LeastChanceGain { get; init; }

    /// <summary>
    /// Whether there are so few rows that the search could fit their noise. Chance is then judged by the residuals that
    /// it started from.
    /// </summary>
    public required bool HasFewRows { get; init; }

    /// <summary>Refits a model's own columns, and then adds the others that gain more than chance would.</summary>
    public (FreeFit Refitted, FreeFit Extended) Run(LinearModel start, Workers workers)
    {
        _store.Moments(_candidates, [_weights], workers)[0].Squares.CopyTo(_squares, 0);
        _squares.CopyTo(_squaresLeft, 0);
        _store.Correlate(_candidates, [_scratch.RentCopy(_residuals)], _store.AllRows, _products);
        Add(_store.Intercept);
        double Effect(int feature) => Math.Abs(start.At(feature)) * _design.Summary.Deviations[feature];
        IEnumerable<int> starting = start.Indices.Where(feature => !_design.Penalty.IsLeftOut(feature));
        foreach (int feature in starting.OrderByDescending(Effect).Take(MostStartingColumns))
            Add(feature);

        // The k-th largest of p chance gains is about 2 log(p / k) units, and fitting any column gains another 2.
        double chance = 0, gain = 0, bestNetGain = 0;
        for (int k = 1; k <= Math.Min(start.Indices.Length, _candidates.Length); k++)
            chance += 2 * Math.Log((double)_candidates.Length / k);
        FreeFit refitted = new(LeaveOneOutChanges(), chance * ChanceGain(), ChanceGain()), best = refitted;
        double addedChance = 0;
        for (int added = 1, sinceBest = 0; added <= MostAddedColumns && sinceBest < Patience; added++, sinceBest++)
        {
            workers.ThrowIfCanceled();
            if (BestCandidate() is not { } feature)
                break;
            gain += Add(feature);
            addedChance += 2 * Math.Log(Math.Max((double)(_candidates.Length - start.Indices.Length) / added, 1));
            double unit = HasFewRows ? refitted.ChanceGain : ChanceGain();
            double netGain = gain - (addedChance + 2 * added) * unit;
            if (netGain > bestNetGain)
            {
                best = new FreeFit(LeaveOneOutChanges(), (chance + addedChance) * unit, unit);
                (bestNetGain, sinceBest) = (netGain, -1);
            }
        }

        return (refitted, best);
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>Fits the residual on one more column, and returns the gain in deviance.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Add(int column)
    {
        RowRange rows = _store.AllRows;
        RowVector x = _store.Expand(column, _expanded), unit = _scratch.Rent(), weighted = _scratch.Rent();
        double[] parts = new double[_basis.Count];
        MatrixKernels.Correlate(CollectionsMarshal.AsSpan(_weightedBasis), [x], rows, parts);
        MatrixKernels.Combine(
            new Selection(CollectionsMarshal.AsSpan(_basis), [], _basis.Count), parts, rows, _projection);
        Span<float> values = x.Span, projection = _projection.Span, q = unit.Span, vq = weighted.Span;
        Span<float> v = _weights.Span;
        double left = 0, product = 0;
        for (int i = 0; i < q.Length; i++)
        {
            q[i] = values[i] - projection[i];
            left += v[i] * q[i] * q[i];
            product += q[i] * _residuals[i];
        }

        if (!(left > Dependent / 2 * (left + VectorKernels.ShortDot(parts, parts))))
            return 0;
        double scale = 1 / Math.Sqrt(left), coefficient = product * scale;
        for (int i = 0; i < q.Length; i++)
        {
            q[i] *= (float)scale;
            vq[i] = v[i] * q[i];
            _fits[i] += coefficient * q[i];
            _residuals[i] -= coefficient * vq[i];
            _leverages[i] += q[i] * q[i];
        }

        _basis.Add(unit);
        _weightedBasis.Add(weighted);
        _coefficients.Add(coefficient);
        return coefficient * coefficient;
    }

    /// <summary>The column that would gain most, after one pass that takes the new basis columns out of all.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private int? BestCandidate()
    {
        const int Batch = 4 * MatrixKernels.VectorsPerTile;
        double[] parts = new double[Math.Min(Batch, _basis.Count - _projected) * _candidates.Length];
        while (_projected < _basis.Count)
        {
            int count = Math.Min(Batch, _basis.Count - _projected);
            Span<RowVector> batch = CollectionsMarshal.AsSpan(_weightedBasis).Slice(_projected, count);
            _store.Correlate(_candidates, batch, _store.AllRows, parts);
            for (int position = 0; position < count * _candidates.Length; position++)
            {
                (int b, int k) = Math.DivRem(position, _candidates.Length);
                _squaresLeft[k] -= parts[position] * parts[position];
                _products[k] -= _coefficients[_projected + b] * parts[position];
            }

            _projected += count;
        }

        (int? best, double bestGain) = (null, 0);
        for (int k = 0; k < _candidates.Length; k++)
        {
            double gain = _products[k] * _products[k] / _squaresLeft[k];
            if (_squaresLeft[k] > Dependent * _squares[k] && gain > bestGain)
                (best, bestGain) = (_candidates[k], gain);
        }

        return best;
    }

    /// <summary>What a column that has nothing to do with the residual gains on average.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double ChanceGain()
    {
        double squares = 0;
        for (int i = 0; i < _residuals.Length; i++)
            squares += CountedRows[i] > 0 ? _residuals[i] * _residuals[i] / CountedRows[i] : 0;
        return RowsPerGroup * Math.Max(squares / _totalWeight, LeastChanceGain);
    }

    [MethodImpl(Jit.InnerLoop)]
    private double[] LeaveOneOutChanges()
    {
        // A row that mostly determines its own fit would decide the result alone, either way, so it keeps its score.
        const double MostLeverage = 0.5;
        double[] changes = new double[_fits.Length];
        Span<float> v = _weights.Span;
        for (int i = 0; i < changes.Length; i++)
        {
            double unitLeverage = CountedRows[i] > 0 ? _leverages[i] / CountedRows[i] : 0;
            double leverage = unitLeverage * v[i];
            changes[i] = leverage > MostLeverage ? 0 : _fits[i] - unitLeverage * _residuals[i] / (1 - leverage);
        }

        return changes;
    }
}
