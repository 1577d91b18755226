using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>The columns that are free to move, each in a slot of the factorised Hessian that the loss holds.</summary>
internal sealed class ActiveSet : IDisposable
{
    public const int Empty = -1;

    // Above the rounding of a float32 Gram entry, so that dependent columns leave the factor positive definite.
    private const double Damping = 1e-6;

    // A column of which the others leave less than this share unexplained counts as dependent.
    private const double Dependent = 1e-4;

    private readonly FitState _state;
    private readonly Workers _workers;
    private readonly LdlFactor _factor = new();
    private RowVector[] _products = [];
    private double _ridgeLambda;
    private readonly List<int> _slots = [], _partners = [], _partnerSlots = [];
    private readonly bool[] _contains;
    private double[] _gram = [], _row = [], _slopes = [];

    public ActiveSet(FitState state, Workers workers)
    {
        (_state, _workers) = (state, workers);
        _contains = new bool[state.Coefficients.Length];
    }

    /// <summary>The column in each slot, or <see cref="Empty"/>.</summary>
    public ReadOnlySpan<int> Slots => CollectionsMarshal.AsSpan(_slots);

    public int Count { get; private set; }

    public bool Contains(int column) => _contains[column];

    /// <summary>
    /// Minus the objective's slope along each slot's column, on the side of 0 that it is on or is pulled to.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetSlopes(ref double[] slopes)
    {
        Fit(ref slopes);
        Array.Clear(slopes);
        ReadOnlySpan<int> slots = Slots;
        for (int slot = 0; slot < slots.Length; slot++)
            slopes[slot] = slots[slot] == Empty ? 0 : Slope(slots[slot]);
    }

    public void Solve(double[] slopes, ref double[] direction)
    {
        Fit(ref direction);
        slopes.CopyTo(direction, 0);
        _factor.Solve(direction);
    }

    /// <summary>
    /// Adds the columns in order. Of those at 0 that depend on the active ones, only one is taken, because the step
    /// must first trade it for another. Returns false if that left one waiting.
    /// </summary>
    public bool Add(ReadOnlySpan<int> columns)
    {
        if (_slots.Count > Count + Count / 8 + 4)
        {
            _factor.Compact();
            _slots.RemoveAll(column => column == Empty);
        }

        if (_products.Length == 0)
            _products = _state.Scratch.Rent(MatrixKernels.VectorsPerTile * (_state.Problem.Columns.AllRows.Length <= 1 << 17 ? 4 : 1));
        _factor.Reserve(_slots.Count + columns.Length);
        Fit(ref _row);
        int dependents = 0;
        for (int first = 0; first < columns.Length; first += _products.Length)
        {
            _workers.ThrowIfCanceled();
            ReadOnlySpan<int> batch = columns.Slice(first, Math.Min(_products.Length, columns.Length - first));
            ComputeGram(batch);
            for (int k = 0; k < batch.Length; k++)
                Admit(batch[k], _gram.AsSpan(k * _partners.Count, _partnerSlots.Count + 1), ref dependents);
        }

        return dependents <= 1;
    }

    public void Remove(int slot)
    {
        _contains[_slots[slot]] = false;
        _slots[slot] = Empty;
        Count--;
        _factor.Remove(slot);
        CollectionsMarshal.SetCount(_slots, _factor.Size);
    }

    [MethodImpl(Jit.InnerLoop)]
    public void Clear(double ridgeLambda)
    {
        _ridgeLambda = ridgeLambda;
        foreach (int column in Slots)
        {
            if (column != Empty)
                _contains[column] = false;
        }

        _slots.Clear();
        _factor.Clear();
        Count = 0;
    }

    public void Dispose()
    {
        _factor.Dispose();
    }

    private void Fit(ref double[] vector)
    {
        if (vector.Length != _factor.Capacity)
            vector = new double[_factor.Capacity];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slope(int column)
    {
        double gradient = _state.Gradients[column], value = _state.Coefficients[column];
        return gradient - _state.Lambda * _state.Penalty.Slope(column, value, value != 0 ? value : gradient);
    }

    /// <summary>
    /// The Hessian's entries between the batch and its partners: the active columns, then the batch itself.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ComputeGram(ReadOnlySpan<int> batch)
    {
        (ColumnStore columns, Loss loss) = (_state.Problem.Columns, _state.Problem.Loss);
        for (int k = 0; k < batch.Length; k++)
            loss.ApplyCurvature(columns.Expand(batch[k], _products[k]), _products[k]);

        _partners.Clear();
        _partnerSlots.Clear();
        for (int slot = 0; slot < _slots.Count; slot++)
        {
            if (_slots[slot] == Empty)
                continue;
            _partners.Add(_slots[slot]);
            _partnerSlots.Add(slot);
        }

        _partners.AddRange(batch);
        if (_gram.Length < _partners.Count * batch.Length)
            _gram = new double[2 * _partners.Count * _products.Length];
        columns.Correlate(CollectionsMarshal.AsSpan(_partners), _products.AsSpan(0, batch.Length), columns.AllRows, _gram);
    }

    /// <summary>Adds a column if it is wanted. The last of its <paramref name="entries"/> is its diagonal.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void Admit(int column, ReadOnlySpan<double> entries, ref int dependents)
    {
        Array.Clear(_row);
        ReadOnlySpan<int> slots = CollectionsMarshal.AsSpan(_partnerSlots);
        for (int partner = 0; partner < slots.Length; partner++)
        {
            if (slots[partner] != Empty)
                _row[slots[partner]] = entries[partner];
        }

        double diagonal = Math.Max(entries[^1] + _ridgeLambda * _state.Penalty.Ridge[column], 1e-100), pivot = _factor.Eliminate(_row, diagonal);
        if (!_state.IsSmooth(column) && pivot < Dependent * diagonal && (!WouldStillViolate(column) || ++dependents > 1))
        {
            _partnerSlots.Add(Empty);
            return;
        }

        _partnerSlots.Add(_slots.Count);
        _factor.Append(_row, Math.Max(pivot, 0) + Damping * diagonal);
        _slots.Add(column);
        _contains[column] = true;
        Count++;
    }

    /// <summary>
    /// Whether the column just eliminated would violate its bound after the active ones have moved. A duplicate would
    /// not.
    /// </summary>
    private bool WouldStillViolate(int column)
    {
        GetSlopes(ref _slopes);
        _factor.Forward(_slopes);
        double gradient = _state.Gradients[column], remaining = gradient - VectorKernels.Dot(_row, _slopes);
        return remaining * gradient > 0 && _state.Violation(column, remaining, _state.Lambda) > 0;
    }
}
