using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// An active-set Newton step. The factorised Hessian is kept from step to step and from λ to λ. Gradients are always
/// exact, so an old Hessian costs steps but not accuracy. Invariant: every move lowers the quadratic model, and only a
/// free coefficient changes its sign.
/// </summary>
internal sealed class NewtonStep(FitState state, Workers workers) : IStep
{
    // A move that passes a coefficient's 0 is tried at full length, and then halved this often.
    private const int MostHalvings = 3;

    private readonly ActiveSet _active = new(state, workers);
    private readonly HeldCurvature _curvature = new(state);
    private readonly List<int> _joining = [], _crossing = [], _leaving = [];
    private readonly List<double> _extras = [];

    // The bits of a float32 violation, then the column. They sort as the violations do.
    private readonly List<long> _violators = [];

    // By slot: the best move, the coefficient, and the sign that it must keep, or 0 for none.
    private float[] _move = [];
    private double[] _values = [], _sides = [];

    public StepResult Take(in StepRequest request)
    {
        if (_curvature.RenewIfStale(request, _active.Count))
            _active.Clear(state.Lambda);
        return Take(admitsViolators: true);
    }

    /// <summary>A step with the Hessian that is held already.</summary>
    public StepResult Take(bool admitsViolators)
    {
        double scale = _curvature.StepScale;
        RemoveZeros();
        _active.SetSlopes(scale);
        bool tookAll = ChooseJoining(admitsViolators);
        tookAll &= _active.Add(CollectionsMarshal.AsSpan(_joining));
        return new StepResult(Move() / scale, tookAll);
    }

    public void Dispose() => _active.Dispose();

    [MethodImpl(Jit.InnerLoop)]
    private void RemoveZeros()
    {
        _leaving.Clear();
        ReadOnlySpan<int> slots = _active.Slots;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            int column = slots[slot];
            if (column == ActiveSet.Empty || state.IsSmooth(column))
                continue;
            if (!(state.IsWorking(column) && state.Violation(column) > 0))
                _leaving.Add(slot);
        }

        _active.Remove(CollectionsMarshal.AsSpan(_leaving));
    }

    /// <summary>Returns false if some violators must wait.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private bool ChooseJoining(bool admitsViolators)
    {
        _joining.Clear();
        _violators.Clear();
        foreach (int column in state.Working)
        {
            if (_active.Contains(column))
                continue;
            if (state.IsSmooth(column))
                _joining.Add(column);
            else if (state.Violation(column) is var violation and > 0)
                _violators.Add(((long)BitConverter.SingleToInt32Bits((float)violation) << 32) + ~(uint)column);
        }

        // Among correlated columns many violate at once and few stay, so the strongest go first.
        _violators.Sort();
        int taken = admitsViolators ? Math.Min(_violators.Count, 12 + (_active.Count + _joining.Count) / 4) : 0;
        for (int k = 1; k <= taken; k++)
            _joining.Add(~(int)_violators[^k]);
        return taken == _violators.Count;
    }

    /// <summary>Heads for the model's minimum. Coefficients that reach 0 leave, and the others go on.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Move()
    {
        GatherValues();
        double gain = 0;
        while (_active.Count > 0)
        {
            _active.Model.GetBestMove(_move);
            gain += ChooseShare(out double share);
            _active.Model.KeepMove();
            Span<double> values = _values.AsSpan(0, _active.Slots.Length);
            for (int slot = 0; slot < values.Length; slot++)
                values[slot] += share * _move[slot];
            if (_leaving.Count == 0)
                break;
            foreach (int slot in CollectionsMarshal.AsSpan(_leaving))
                (state.Coefficients[_active.Slots[slot]], _sides[slot]) = (0, 0);
            _active.Remove(CollectionsMarshal.AsSpan(_leaving));
        }

        ReadOnlySpan<int> slots = _active.Slots;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            if (slots[slot] != ActiveSet.Empty)
                state.Coefficients[slots[slot]] = _values[slot];
        }

        return gain;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void GatherValues()
    {
        int capacity = _active.Model.Capacity;
        if (_move.Length < capacity)
            (_move, _values, _sides) = (new float[capacity], new double[capacity], new double[capacity]);
        ReadOnlySpan<int> slots = _active.Slots;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            int column = slots[slot];
            _values[slot] = column == ActiveSet.Empty ? 0 : state.Coefficients[column];
            _sides[slot] = column == ActiveSet.Empty || state.Penalty.IsFree(column) ? 0 : state.Side(column);
        }
    }

    /// <summary>
    /// A projected search, which returns the gain. Stopping at the first coefficient that reaches 0 is always safe, but
    /// costs a solve for each. So it takes a longer share, with all such coefficients held at 0, if that gains more.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private double ChooseShare(out double share)
    {
        double safeShare = 1;
        _crossing.Clear();
        ReadOnlySpan<double> sides = _sides.AsSpan(0, _active.Slots.Length);
        for (int slot = 0; slot < sides.Length; slot++)
        {
            if ((_values[slot] + _move[slot]) * sides[slot] < 0)
            {
                _crossing.Add(slot);
                safeShare = Math.Min(safeShare, Reach(slot));
            }
        }

        double safeGain = TryShare(safeShare);
        share = 1;
        for (int halvings = 0; halvings <= MostHalvings && _crossing.Count > 1 && share > safeShare; halvings++)
        {
            double gain = TryShare(share);
            if (gain > safeGain)
                return gain;
            share /= 2;
        }

        share = safeShare;
        return _crossing.Count > 1 ? TryShare(share) : safeGain;
    }

    /// <summary>
    /// The gain of a share of the move. The slots that it would take past 0 are held there, to leave.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private double TryShare(double share)
    {
        _leaving.Clear();
        _extras.Clear();
        foreach (int slot in CollectionsMarshal.AsSpan(_crossing))
        {
            if (Reach(slot) > share)
                continue;
            _leaving.Add(slot);
            _extras.Add(-_values[slot] - share * _move[slot]);
        }

        return _active.Model.TryMove(share, CollectionsMarshal.AsSpan(_leaving), CollectionsMarshal.AsSpan(_extras));
    }

    /// <summary>The share of the move at which a crossing coefficient is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reach(int slot) => _values[slot] * _sides[slot] > 0 ? -_values[slot] / _move[slot] : 0;
}
