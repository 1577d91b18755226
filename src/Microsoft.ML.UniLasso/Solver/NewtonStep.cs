using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// An active-set Newton step. The factorised Hessian is kept from step to step and from λ to λ. Gradients are always
/// exact, so an old Hessian costs steps but not accuracy.
/// </summary>
internal sealed class NewtonStep(FitState state, Workers workers) : IStep
{
    private readonly ActiveSet _active = new(state, workers);
    private readonly HeldCurvature _curvature = new(state);
    private readonly List<int> _joining = [];
    private readonly List<(double Priority, int Column)> _entrants = [];
    private double[] _slopes = [], _direction = [];

    public StepResult Take(in StepRequest request)
    {
        if (_curvature.RenewIfStale(request, _active.Count))
            _active.Clear(_curvature.Lambda);
        bool isComplete = UpdateActiveSet();
        return new StepResult(Move(), isComplete);
    }

    public void Dispose() => _active.Dispose();

    [MethodImpl(Jit.InnerLoop)]
    private bool UpdateActiveSet()
    {
        for (int slot = _active.Slots.Length - 1; slot >= 0; slot = Math.Min(slot, _active.Slots.Length) - 1)
        {
            int column = _active.Slots[slot];
            if (column != ActiveSet.Empty && !state.IsSmooth(column) && !(state.IsWorking(column) && state.Violation(column) > 0))
                _active.Remove(slot);
        }

        _joining.Clear();
        _entrants.Clear();
        foreach (int column in state.Working)
        {
            if (_active.Contains(column))
                continue;
            if (state.IsSmooth(column))
                _joining.Add(column);
            else if (state.Violation(column) is var violation and > 0)
                _entrants.Add((-violation, column));
        }

        // Among correlated columns many violate at once and few stay, so the strongest go first.
        _entrants.Sort();
        int taken = Math.Min(_entrants.Count, 12 + (_active.Count + _joining.Count) / 4);
        for (int k = 0; k < taken; k++)
            _joining.Add(_entrants[k].Column);
        return _active.Add(CollectionsMarshal.AsSpan(_joining)) && taken == _entrants.Count;
    }

    /// <summary>
    /// Heads for the model's minimum. Where a coefficient reaches 0 it leaves, and the others go on from there.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Move()
    {
        double[] coefficients = state.Coefficients;
        double gain = 0, scale = _curvature.StepScale;
        _active.GetSlopes(ref _slopes);
        while (_active.Count > 0)
        {
            _active.Solve(_slopes, ref _direction);
            double length = 1;
            ReadOnlySpan<int> slots = _active.Slots;
            for (int slot = 0; slot < slots.Length; slot++)
            {
                double reach = Reach(slots[slot], _direction[slot] *= scale);
                length = reach < length ? reach : length;
            }

            gain += length * (1 - length / 2) * VectorKernels.Dot(_slopes, _direction);
            for (int slot = slots.Length - 1; slot >= 0; slot = Math.Min(slot, _active.Slots.Length) - 1)
            {
                int column = slots[slot];
                if (column == ActiveSet.Empty)
                    continue;
                bool leaves = Reach(column, _direction[slot]) <= length;
                coefficients[column] = leaves ? 0 : coefficients[column] + length * _direction[slot];
                _slopes[slot] *= leaves ? 0 : 1 - length;
                if (leaves)
                    _active.Remove(slot);
            }

            if (!(length < 1))
                break;
        }

        return gain;
    }

    /// <summary>The share of a move after which the coefficient would reach 0; infinite if it does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reach(int column, double move)
    {
        if (column == ActiveSet.Empty || state.Penalty.IsFree(column))
            return double.PositiveInfinity;
        double value = state.Coefficients[column], side = value != 0 ? value : state.Gradients[column];
        return Math.Abs(move) >= Math.Abs(value) && side * move < 0 ? Math.Abs(value / move) : double.PositiveInfinity;
    }
}
