using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// The columns that a Newton step moves. Invariant: each has a slot in <see cref="Model"/>, whose H is the Hessian that
/// the loss holds, plus the ridge and a little damping.
/// </summary>
internal sealed class ActiveSet(FitState state, Workers workers) : IDisposable
{
    public const int Empty = -1;

    /// <summary>Above the rounding of a float32 entry, so that dependent columns leave H positive definite.</summary>
    public const double Damping = 1e-6;

    // A column of which the others leave less than this share unexplained counts as dependent.
    private const double Dependent = 1e-4;
    private const double LeastDiagonal = 1e-20;

    private readonly List<int> _slots = [], _partners = [], _partnerSlots = [];
    private readonly bool[] _contains = new bool[state.Coefficients.Length];
    private readonly RowVector[] _products = new RowVector[QuadraticModel.MostCandidates];
    private double[] _entries = [], _slopes = [];
    private double _ridgeLambda, _scale = 1;

    public QuadraticModel Model { get; } = new();

    /// <summary>The column in each slot, or <see cref="Empty"/>.</summary>
    public ReadOnlySpan<int> Slots => CollectionsMarshal.AsSpan(_slots);

    public int Count { get; private set; }

    public bool Contains(int column) => _contains[column];

    /// <summary>Gives the model the objective's slopes at the state's coefficients, times a scale.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void SetSlopes(double scale)
    {
        if (_slots.Count > Count + Count / 16 + 8)
        {
            Model.Compact();
            _slots.RemoveAll(column => column == Empty);
        }

        _scale = scale;
        if (_slopes.Length < Model.Capacity)
            _slopes = new double[Model.Capacity];
        ReadOnlySpan<int> slots = Slots;
        for (int slot = 0; slot < slots.Length; slot++)
            _slopes[slot] = slots[slot] == Empty ? 0 : scale * state.Slope(slots[slot]);
        Model.SetSlopes(_slopes.AsSpan(0, slots.Length));
    }

    /// <summary>
    /// Adds the columns in order, after <see cref="SetSlopes"/>, but for those at 0 that the earlier ones would
    /// satisfy. Of those at 0 that depend on the active ones, only one is taken, because the step must first trade it
    /// for another. Returns false if that left one waiting.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public bool Add(ReadOnlySpan<int> columns)
    {
        int groupSize = GroupSize(), dependents = 0;
        Model.Reserve(_slots.Count + columns.Length);
        for (int first = 0; first < columns.Length; first += groupSize)
        {
            workers.ThrowIfCanceled();
            ReadOnlySpan<int> group = columns.Slice(first, Math.Min(groupSize, columns.Length - first));
            ComputeEntries(group);
            AddGroup(group, ref dependents);
        }

        return dependents <= 1;
    }

    /// <summary>Empties some slots, ascending.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Remove(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            _contains[_slots[slot]] = false;
            _slots[slot] = Empty;
        }

        Count -= slots.Length;
        Model.Remove(slots);
        CollectionsMarshal.SetCount(_slots, Model.Size);
    }

    /// <summary>Starts anew, with the ridge of this λ.</summary>
    public void Clear(double lambda)
    {
        Array.Clear(_contains);
        _slots.Clear();
        Model.Clear();
        (Count, _ridgeLambda) = (0, lambda);
    }

    public void Dispose() => Model.Dispose();

    /// <summary>
    /// One reading of the active columns serves a group, but each of the group needs a row vector. Long vectors are
    /// afforded only beside many active columns.
    /// </summary>
    private int GroupSize()
    {
        int rows = state.Problem.Columns.AllRows.Length;
        return MatrixKernels.VectorsPerTile * (Count >= 512 || rows <= 1 << 12 ? 10 : rows <= 1 << 17 ? 4 : 1);
    }

    /// <summary>The Hessian's entries between a group and its partners: the active columns, then the group.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ComputeEntries(ReadOnlySpan<int> group)
    {
        _partners.Clear();
        _partnerSlots.Clear();
        for (int slot = 0; slot < _slots.Count; slot++)
        {
            if (_slots[slot] == Empty)
                continue;
            _partners.Add(_slots[slot]);
            _partnerSlots.Add(slot);
        }

        for (int k = 0; k < group.Length; k++)
        {
            _partners.Add(group[k]);
            _partnerSlots.Add(_slots.Count + k);
        }

        if (_entries.Length < _partners.Count * group.Length)
            _entries = new double[2 * _partners.Count * group.Length];
        for (int k = 0; k < group.Length; k++)
            _products[k] = _products[k].Length > 0 ? _products[k] : state.Scratch.Rent();

        ReadOnlySpan<int> partners = CollectionsMarshal.AsSpan(_partners);
        if (state.Gram is { } gram)
        {
            gram.GetEntries(partners, group, _products, _entries);
            return;
        }

        ColumnStore columns = state.Problem.Columns;
        for (int k = 0; k < group.Length; k++)
            state.Problem.Loss.ApplyCurvature(columns.Expand(group[k], _products[k]), _products[k]);
        columns.Correlate(partners, _products.AsSpan(0, group.Length), columns.AllRows, _entries);
    }

    [MethodImpl(Jit.InnerLoop)]
    private void AddGroup(ReadOnlySpan<int> group, ref int dependents)
    {
        ReadOnlySpan<int> slots = CollectionsMarshal.AsSpan(_partnerSlots);
        ReadOnlySpan<RowVector> room = Model.OpenBatch(group.Length);
        for (int c = 0; c < group.Length; c++)
        {
            ReadOnlySpan<double> own = _entries.AsSpan(c * slots.Length, slots.Length);
            Span<float> bySlot = room[c].Span;
            for (int partner = 0; partner < slots.Length; partner++)
                bySlot[slots[partner]] = (float)own[partner];
        }

        Model.EliminateBatch();
        for (int c = 0; c < group.Length; c++)
        {
            int column = group[c];
            double diagonal = _entries[(c + 1) * slots.Length - group.Length + c];
            diagonal += _ridgeLambda * state.Penalty.Ridge[column];
            diagonal += state.Penalty.IsUnpenalised(column) ? state.Problem.Loss.UnpenalisedDamping : 0;
            diagonal = Math.Max(diagonal, LeastDiagonal);
            Model.Explain(c, out double explainedCurvature, out double explainedSlope);
            double pivot = diagonal - explainedCurvature;
            if (!state.IsSmooth(column))
            {
                bool isWanted = WouldStillViolate(column, explainedSlope / _scale);
                bool isDependent = pivot < Dependent * diagonal;
                dependents += isWanted && isDependent ? 1 : 0;
                if (!isWanted || (isDependent && dependents > 1))
                    continue;
            }

            pivot = (pivot > 0 ? pivot : 0) + Damping * diagonal;
            Model.Append(c, pivot, _scale * state.Slope(column) - explainedSlope);
            _slots.Add(column);
            _contains[column] = true;
            Count++;
        }
    }

    /// <summary>
    /// Whether a column would fail its KKT check after the active ones have moved. A duplicate would not.
    /// </summary>
    private bool WouldStillViolate(int column, double explainedSlope)
    {
        double gradient = state.Gradients[column], remaining = gradient - explainedSlope;
        return remaining * gradient > 0 && state.Violation(column, remaining, state.Lambda) > 0;
    }
}
